// Takes one step of a thread, symbolically. Whatever the thread cannot know by itself becomes a branch of the step's tree,
// and each run follows one way through it.
import type { Branch, Leaf, Note, Step, Term, Write } from '../automaton.js';
import { copy, describe } from '../interpreter/heap.js';
import { Interpreter, type World } from '../interpreter/interpreter.js';
import { END } from '../interpreter/iteration.js';
import { INSTRUCTIONS, SHARED } from '../interpreter/library.js';
import { equal, truthy } from '../interpreter/operators.js';
import {
  FORGOTTEN,
  type Frame,
  type Gap,
  hasGap,
  NOUNS,
  type Op,
  Refusal,
  refuse,
  Symbolic,
  Thrown,
} from '../interpreter/state.js';
import { type Place, shared } from './cells.js';
import * as clients from './client.js';
import type { Extraction } from './extraction.js';
import { kindOf } from './facts.js';
import { Postponed, postponedKey } from './postponed.js';

/** No constant or modulus on a timestamp may be larger. */
export const MAX_REACH = 256;
const MAX_BRANCHES = 200;
const MAX_REPEATS = 8;

/** A thread between two steps. */
export interface Paused {
  readonly frames: Frame[];
  readonly sorts: readonly string[];
}

export interface Decision {
  readonly branch: Branch;
  readonly ways: readonly number[];
  readonly taken: number;
}

type Request = Readonly<Record<string, unknown>>;

/** Only these make requests, so no model can speak for its client. */
const YIELDERS = new Set<unknown>([...Object.values(INSTRUCTIONS), ...Object.values(clients)]);

const waysUpTo = (count: number): number[] => Array.from({ length: count }, (_, way) => way);

/** Ends a run early. */
class Ended {
  constructor(readonly leaf: Leaf) {}
}

export class Run implements World {
  readonly decisions: Decision[] = [];
  readonly postponed = new Postponed();
  private readonly vm: Interpreter;
  private registers: number;
  private readonly notes: Note[] = [];
  private readonly writes = new Map<Place, Write>();
  /** What each cell is known to hold during this step. */
  private readonly known = new Map<Place, unknown>();
  private readonly rounds = new Set<string>();
  private readonly flags: { choice?: number; buffered: boolean; opens?: boolean; repeats?: boolean } = {
    buffered: false,
  };
  private atomic = false;

  constructor(
    private readonly extraction: Extraction,
    from: Paused,
    private readonly script: readonly number[],
    private readonly number: number,
  ) {
    this.vm = new Interpreter(extraction.host, this, copy(extraction.host, from.frames));
    this.registers = from.sorts.length;
  }

  /** `rest` gives the node at which the thread pauses, and its registers. */
  take(rest: (frames: Frame[]) => { node: number; registers: Term[] }): Leaf {
    const { vm, flags, notes } = this;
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
      return { op: 'move', ...flags, writes: [...this.writes.values()], notes, ...rest(vm.frames) };
    } catch (error) {
      if (error instanceof Ended) return error.leaf;
      if (!(error instanceof Refusal || error instanceof Thrown)) throw error;
      const reason = error instanceof Refusal ? error.message : 'throws something other than by abort()';
      return {
        op: 'refuse',
        notes,
        reason: this.extraction.reasons.add(reason, error instanceof Thrown ? error.frames : vm.frames),
      };
    }
  }

  private answer({ kind, options, type, key, value, readOnly, reason }: Request): unknown {
    const { extraction, postponed, notes } = this;
    if (kind === 'refuse') refuse(reason as string);
    if (kind === 'ask') return (options as unknown[])[this.choose((options as unknown[]).length)];
    if (type === 'committed' || type === 'aborted') postponed.end();
    const note = { type, readOnly, key } as Note;
    if (type !== 'write' && type !== 'value') return void notes.push(note);
    const sort = extraction.sortOfKey(key as number);
    if (type === 'write' && value === undefined) {
      notes.push(note);
      const written = postponed.write(key as number, sort);
      return extraction.task.precision === 'coarse' ? written : this.settled(written);
    }
    if (!(value instanceof Symbolic || Number.isSafeInteger(value)))
      refuse('returns from a read something that no client has written');
    const isOwn = value instanceof Symbolic && postponedKey(postponed.current(value)) === key;
    notes.push(isOwn ? note : { ...note, register: this.term(value as Symbolic, sort)[0] });
    return value;
  }

  /** Chooses a value that has been postponed. */
  private settled<A>(number: A | Symbolic): A | Symbolic {
    if (!(number instanceof Symbolic)) return number;
    const symbol = this.postponed.current(number);
    const key = postponedKey(symbol);
    if (key === undefined) return symbol;
    const value = this.postponed.choose(key, this.any(symbol.sort));
    this.notes.push({ type: 'chosen', key, register: value.register });
    return value;
  }

  private execute(request: Request): unknown {
    const { vm, flags } = this;
    const { kind, cell, value } = request;
    flags.choice = 0;
    if (kind === 'fence' || kind === 'cas' || kind === 'atomic' || (kind === 'rmw' && !request.unfenced))
      this.decide({ op: 'fence' }, [0]);
    switch (kind) {
      case 'fence':
        return undefined;
      case 'load':
        return this.load(this.locate(cell));
      case 'store':
        flags.buffered = true;
        return this.store(this.locate(cell), value);
      case 'cas': {
        const found = equal(vm, this.load(this.locate(cell)), shared(vm, request.expected));
        if (found) this.store(this.locate(cell), value);
        return found;
      }
      case 'rmw': {
        const old = this.load(this.locate(cell), Boolean(request.unfenced));
        this.store(this.locate(cell), this.callBack(request.update, [old]));
        return old;
      }
      case 'await': {
        const seen = (request.cells as unknown[]).map((each) => this.load(this.locate(each)));
        this.blockUnless(this.callBack(request.ready, seen));
        return seen.length === 1 ? seen[0] : shared(vm, seen);
      }
      case 'atomic': {
        const memory = vm.host.adopt(SHARED);
        this.atomic = true;
        if (request.guard) this.blockUnless(this.callBack(request.guard, [memory]));
        if (this.writes.size > 0) refuse('changes a cell in a guard');
        const result = shared(vm, this.callBack(request.body, [memory]));
        this.atomic = false;
        return result;
      }
      case 'choose':
        if (!Array.isArray(request.options) || hasGap(request.options))
          refuse('chooses from something that is no fixed list');
        flags.choice = this.choose(request.options.length);
        return flags.choice;
      default:
        return refuse('yields something that a proof cannot follow');
    }
  }

  /** The machine may call it any number of times, so it must leave the thread as it is. */
  private callBack(code: unknown, args: unknown[]): unknown {
    const { vm } = this;
    const before = describe(vm.host, vm.frames);
    const depth = vm.frames.length;
    try {
      const result = vm.call(code, undefined, args);
      return describe(vm.host, vm.frames) === before
        ? result
        : refuse('changes its own state in the callback of an instruction');
    } catch (error) {
      vm.frames.length = error instanceof Thrown ? depth : vm.frames.length;
      throw error instanceof Thrown ? new Refusal('aborts or throws in the callback of an instruction') : error;
    }
  }

  private blockUnless(ready: unknown): void {
    if (!truthy(this.vm, ready)) throw new Ended({ op: 'block', notes: this.notes });
  }

  private decide(branch: Branch, ways: readonly number[]): number {
    if (ways.length === 0) throw new Ended({ op: 'stop' });
    if (this.decisions.length > MAX_BRANCHES) refuse('compares on and on without taking a step');
    const taken = this.script[this.decisions.length] ?? ways[0];
    this.decisions.push({ branch, ways, taken });
    return taken;
  }

  private choose(count: number): number {
    return count === 1 ? 0 : this.decide({ op: 'choice' }, waysUpTo(count));
  }

  private any(sort: string): Symbolic {
    this.decide({ op: 'any', sort: this.extraction.sortNumber(sort) }, [0]);
    return new Symbolic('value', sort, this.registers++);
  }

  private locate(cell: unknown): Place {
    return this.extraction.cells.locate(this.vm, cell);
  }

  private load(place: Place, direct = false): unknown {
    if (!this.known.has(place)) {
      const ways = waysUpTo(place.shapes.length).filter((shape) => place.shapes[shape].needed);
      const shape = place.shapes[this.decide({ op: 'load', cell: place.index, direct }, ways)];
      this.known.set(place, this.extraction.cells.filled(this.vm, shape, this.registers));
      this.registers += shape.sorts.length;
    }
    return this.known.get(place);
  }

  private store(place: Place, contents: unknown): void {
    const { vm, extraction } = this;
    // From here on, the commit may have taken effect.
    describe(vm.host, vm.frames, (symbol) => this.settled(symbol));
    const { shape, holes } = extraction.cells.split(vm, place, contents);
    place.shapes[shape].writer ??= extraction.reasons.trace(vm.frames);
    const terms = holes.map((hole, i) => this.term(hole, place.shapes[shape].sorts[i]));
    for (const term of terms) this.kept(term);
    this.writes.set(place, { cell: place.index, shape, terms });
    this.known.set(place, shared(vm, contents));
  }

  /** A term that outlives the step. */
  kept([, offset]: Term): void {
    if (offset < 0) this.extraction.facts.require('descends');
    if (Math.abs(offset) > MAX_REACH) refuse(`moves a timestamp by more than ${MAX_REACH}`);
  }

  private term(given: Symbolic | number, sort: string): Term {
    const number = this.settled(given);
    const { facts, cells } = this.extraction;
    const isTime = kindOf(sort) === 'timestamp';
    if (typeof number === 'number') {
      if (!Number.isSafeInteger(number)) refuse(`mixes ${NOUNS[kindOf(sort)]} with ${number}`);
      const { register } = this.load(cells.constant(this.vm, sort, isTime ? 0 : number)) as Symbolic;
      return [register, isTime ? number : 0];
    }
    facts.join(number, sort);
    if (number.register !== FORGOTTEN) return [number.register, number.offset];
    return isTime ? refuse('stores a timestamp from the middle of a log') : [this.any(sort).register, 0];
  }

  test(op: 'less' | 'equal', left: Symbolic | number, right: Symbolic | number): boolean {
    const symbols = [left, right].map((each) => this.settled(each)).filter((each) => each instanceof Symbolic);
    const [{ sort }] = symbols;
    for (const { kind } of symbols) if (kind === 'id' || kind === 'count') refuse(`compares ${NOUNS[kind]}`);
    for (const symbol of symbols) this.extraction.facts.join(symbol, sort);
    if (symbols.some(({ register }) => register === FORGOTTEN)) return this.choose(2) === 1;
    const [a, b] = [this.term(left, sort), this.term(right, sort)];
    if (a[0] === b[0]) return op === 'less' ? a[1] < b[1] : a[1] === b[1];
    if (Math.abs(a[1] - b[1]) > MAX_REACH) refuse(`compares a timestamp with a constant above ${MAX_REACH}`);
    return this.decide({ op, a, b, sort: this.extraction.sortNumber(sort) }, [0, 1]) === 1;
  }

  residue({ sort, register, offset }: Symbolic, modulus: number): number {
    if (modulus > MAX_REACH) refuse(`takes a timestamp modulo more than ${MAX_REACH}`);
    if (register === FORGOTTEN) return this.choose(modulus);
    return this.decide(
      { op: 'residue', a: [register, offset], sort: this.extraction.sortNumber(sort) },
      waysUpTo(modulus),
    );
  }

  remainder(timestamp: Symbolic, modulus: number): number {
    const residue = this.residue(timestamp, modulus);
    const mayBeNegative = timestamp.offset < 0 || this.extraction.facts.traits.has('descends');
    return mayBeNegative && this.test('less', timestamp, 0) ? (residue - modulus) % modulus : residue;
  }

  within({ like }: Gap): unknown {
    const { vm, rounds } = this;
    // A round that has changed nothing leads to nothing that the run without it does not.
    const round = describe(vm.host, [
      vm.activation,
      this.flags.choice,
      this.notes.length,
      [...this.writes.values()],
      vm.frames,
    ]);
    if (rounds.has(round)) throw new Ended({ op: 'stop' });
    if (rounds.add(round).size > MAX_REPEATS * (1 + like.length))
      refuse('counts or copies the entries of a log that may be of any length');
    const way = this.choose(1 + like.length);
    if (way > 0) this.flags.repeats = true;
    return way === 0 ? END : copy(vm.host, like[way - 1]);
  }

  opened(): void {
    this.flags.opens = true;
  }

  thread(): number {
    this.extraction.facts.require('knows its thread');
    return this.number;
  }

  read(cell: unknown): unknown {
    return this.atomic ? this.load(this.locate(cell)) : refuse('uses shared memory outside its atomic block');
  }

  write(cell: unknown, value: unknown): void {
    if (!this.atomic) refuse('uses shared memory outside its atomic block');
    this.store(this.locate(cell), value);
  }

  counted(where: Op, result: number): void {
    this.extraction.reasons.count(where, result, this.vm.frames);
  }
}

const MAX_WAYS = 5000;

/** The whole tree of a step, from a run for each of its leaves. */
export function treeOf(run: (script: readonly number[]) => [readonly Decision[], Leaf], overflow: () => Leaf): Step {
  const root: (Step | null)[] = [null];
  const scripts: number[][] = [[]];
  for (let count = 0, script = scripts.pop(); script; script = scripts.pop()) {
    if (count++ > MAX_WAYS) return overflow();
    const [decisions, leaf] = run(script);
    let [ways, way] = [root, 0];
    for (const [depth, { branch, ways: all, taken }] of decisions.entries()) {
      if (depth >= script.length) {
        ways[way] = { ...branch, next: Array(all[all.length - 1] + 1).fill(null) };
        const before = decisions.slice(0, depth).map((each) => each.taken);
        for (const other of all.slice(1).reverse()) scripts.push([...before, other]);
      }
      [ways, way] = [(ways[way] as Extract<Step, Branch>).next, taken];
    }
    ways[way] = leaf;
  }
  return root[0] as Step;
}
