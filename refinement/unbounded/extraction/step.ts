// Takes one step of a thread, symbolically. Whatever the thread cannot know by itself becomes a branch of the step's tree,
// and each run follows one way through it.
import type { Leaf, Note, Term } from '../automaton.js';
import { copy, describe } from '../interpreter/heap.js';
import { Interpreter } from '../interpreter/interpreter.js';
import { END } from '../interpreter/iteration.js';
import { INSTRUCTIONS, SHARED } from '../interpreter/library.js';
import { equal, truthy } from '../interpreter/operators.js';
import {
  type Frame,
  type Gap,
  hasGap,
  type Op,
  Refusal,
  refuse,
  Symbolic,
  Thrown,
  type World,
} from '../interpreter/state.js';
import { type Place, shared } from './cells.js';
import * as clients from './client.js';
import type { Knowledge } from './knowledge.js';
import { postponedKey } from './postponed.js';
import { Registers } from './registers.js';
import { Ended, type Path } from './tree.js';

const MAX_REPEATS = 8;

/** A thread between two steps. */
export interface Paused {
  readonly frames: Frame[];
  readonly sorts: readonly string[];
}

type Request = Readonly<Record<string, unknown>>;

/** Only these make requests, so no model can speak for its client. */
const YIELDERS = new Set<unknown>([...Object.values(INSTRUCTIONS), ...Object.values(clients)]);

export class Run implements World {
  readonly numbers: Registers;
  private readonly vm: Interpreter;
  private readonly rounds = new Set<string>();
  private readonly flags: { choice?: number; buffered: boolean; opens?: boolean; repeats?: boolean } = {
    buffered: false,
  };
  private atomic = false;

  constructor(
    private readonly knowledge: Knowledge,
    from: Paused,
    private readonly path: Path,
    private readonly number: number,
  ) {
    this.vm = new Interpreter(knowledge.host, this, copy(knowledge.host, from.frames));
    this.numbers = new Registers(knowledge, this.vm, path, from.sorts.length);
  }

  /** `rest` gives the node at which the thread pauses, and its registers. */
  take(rest: (frames: Frame[]) => { node: number; registers: Term[] }): Leaf {
    const { vm, flags } = this;
    const { notes } = this.numbers;
    try {
      if ((vm.request as Request)?.kind === 'start') vm.resume(undefined);
      for (let first = true; ; first = false) {
        const request = (vm.request ?? {}) as Request;
        const isLocal = ['note', 'refuse'].includes(request.kind as string);
        if (!YIELDERS.has(vm.frames[vm.frames.length - 1].code.source.value))
          refuse('yields by itself, not through an instruction');
        if (!isLocal && (flags.choice !== undefined || (request.kind === 'ask' && !first))) break;
        vm.resume(isLocal || request.kind === 'ask' ? this.answer(request) : this.execute(request));
      }
      return { op: 'move', ...flags, writes: [...this.numbers.writes.values()], notes, ...rest(vm.frames) };
    } catch (error) {
      if (error instanceof Ended) return error.leaf;
      // JavaScript's own errors come of what the model would fail at too, such as assigning to a frozen property.
      if (!(error instanceof Error || error instanceof Thrown)) throw error;
      const cause = error instanceof Thrown ? 'something other than by abort()' : error;
      const reason = error instanceof Refusal ? error.message : `throws ${cause}`;
      return {
        op: 'refuse',
        notes,
        reason: this.knowledge.reasons.add(reason, error instanceof Thrown ? error.frames : vm.frames),
      };
    }
  }

  private answer({ kind, options, type, key, value, readOnly, reason }: Request): unknown {
    const { knowledge } = this;
    const { postponed, notes } = this.numbers;
    if (kind === 'refuse') refuse(reason as string);
    if (kind === 'ask') return (options as unknown[])[this.path.choose((options as unknown[]).length)];
    if (type === 'committed' || type === 'aborted') postponed.end();
    const note = { type, readOnly, key } as Note;
    if (type !== 'write' && type !== 'value') return void notes.push(note);
    const sort = knowledge.sortOfKey(key as number);
    if (type === 'write' && value === undefined) {
      notes.push(note);
      const written = postponed.write(key as number, sort);
      return knowledge.task.precision === 'coarse' ? written : this.numbers.settled(written);
    }
    if (!(value instanceof Symbolic || Number.isSafeInteger(value)))
      refuse('returns from a read something that no client has written');
    const isOwn = value instanceof Symbolic && postponedKey(postponed.current(value)) === key;
    notes.push(isOwn ? note : { ...note, register: this.numbers.term(value as Symbolic, sort)[0] });
    return value;
  }

  private execute(request: Request): unknown {
    const { vm, flags } = this;
    const { kind, cell, value } = request;
    flags.choice = 0;
    if (kind === 'fence' || kind === 'cas' || kind === 'atomic' || (kind === 'rmw' && !request.unfenced))
      this.path.decide({ op: 'fence' }, [0]);
    switch (kind) {
      case 'fence':
        return undefined;
      case 'load':
        return this.numbers.load(this.locate(cell));
      case 'store':
        flags.buffered = true;
        return this.numbers.store(this.locate(cell), value);
      case 'cas': {
        const found = equal(vm, this.numbers.load(this.locate(cell)), shared(vm, request.expected));
        if (found) this.numbers.store(this.locate(cell), value);
        return found;
      }
      case 'rmw': {
        const old = this.numbers.load(this.locate(cell), Boolean(request.unfenced));
        this.numbers.store(this.locate(cell), this.callBack(request.update, [old]));
        return old;
      }
      case 'await': {
        const seen = (request.cells as unknown[]).map((each) => this.numbers.load(this.locate(each)));
        this.blockUnless(request.ready, seen);
        return seen.length === 1 ? seen[0] : shared(vm, seen);
      }
      case 'atomic': {
        const memory = vm.host.adopt(SHARED);
        this.atomic = true;
        if (request.guard) this.blockUnless(request.guard, [memory]);
        if (this.numbers.writes.size > 0) refuse('changes a cell in a guard');
        const result = shared(vm, this.callBack(request.body, [memory]));
        this.atomic = false;
        return result;
      }
      case 'choose':
        if (!Array.isArray(request.options) || hasGap(request.options))
          refuse('chooses from something that is no fixed list');
        flags.choice = this.path.choose(request.options.length);
        return flags.choice;
      default:
        return refuse('yields something that a proof cannot follow');
    }
  }

  private callBack(code: unknown, args: unknown[]): unknown {
    try {
      return this.vm.call(code, undefined, args);
    } catch (error) {
      throw error instanceof Thrown ? new Refusal('aborts or throws in the callback of an instruction') : error;
    }
  }

  /** The machine may try a condition any number of times, so it must leave the thread as it is. */
  private blockUnless(condition: unknown, args: unknown[]): void {
    const { vm } = this;
    const before = describe(vm.host, vm.frames);
    const ready = this.callBack(condition, args);
    if (describe(vm.host, vm.frames) !== before) refuse('changes its own state in a condition that it waits for');
    if (!truthy(vm, ready)) throw new Ended({ op: 'block', notes: this.numbers.notes });
  }

  private locate(cell: unknown): Place {
    return this.knowledge.cells.locate(this.vm, cell);
  }

  within({ like }: Gap): unknown {
    const { vm, rounds } = this;
    // A round that has changed nothing leads to nothing that the run without it does not.
    const round = describe(vm.host, [
      vm.activation,
      this.flags.choice,
      this.numbers.notes.length,
      [...this.numbers.writes.values()],
      vm.frames,
    ]);
    if (rounds.has(round)) throw new Ended({ op: 'stop' });
    if (rounds.add(round).size > MAX_REPEATS * (1 + like.length))
      refuse('counts or copies the entries of a log that may be of any length');
    const way = this.path.choose(1 + like.length);
    if (way > 0) this.flags.repeats = true;
    return way === 0 ? END : copy(vm.host, like[way - 1]);
  }

  opened(): void {
    this.flags.opens = true;
  }

  thread(): number {
    this.knowledge.facts.require('knows its thread');
    return this.number;
  }

  read(cell: unknown): unknown {
    return this.atomic ? this.numbers.load(this.locate(cell)) : refuse('uses shared memory outside its atomic block');
  }

  write(cell: unknown, value: unknown): void {
    if (!this.atomic) refuse('uses shared memory outside its atomic block');
    this.numbers.store(this.locate(cell), value);
  }

  counted(where: Op, result: number): void {
    this.knowledge.reasons.count(where, result, this.vm.frames);
  }
}
