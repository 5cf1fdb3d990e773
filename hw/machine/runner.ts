// Runs the code of one thread. A generator cannot be copied, so to go on from a node a second time, a new generator is
// brought there by the same responses. Its callbacks run again too, since they may assign to its variables.

import { type Interner, show } from './data.js';
import { type Fault, faultOf, ModelError, modelCode, NONDETERMINISTIC, watched } from './errors.js';
import type { Instruction, Steps } from './instructions.js';
import type { Location, Memories, Write } from './memory.js';
import { cellsOf, Node, operandsOf, type Paused, repeats, showNode, type Trial } from './node.js';
import { MAX_CHOICES } from './system.js';
import { type Site, tracer } from './tracer.js';

/** An operation that takes more steps than this is taken to spin. */
export const MAX_STEPS = 1000;

const NO_READS: ReadonlyMap<Location, unknown> = new Map();

const IN_CALLBACK = 'in the callback of atomically(), when(), rmw() or until(); return a result, and act on it outside';

export interface RunnerOptions {
  /** Keep every node usable, for a search that comes back to states. Otherwise each is left for good, as in real life. */
  readonly revisits: boolean;
  /** The thread keeps state that all its generators share, so one that has been paused cannot be trusted to go on. */
  leaks?(): boolean;
  /** Makes the `unchanged` of a generator that is paused at a block. */
  observe?(paused: Paused, data: Interner): (() => boolean) | undefined;
}

export class Runner<E> {
  readonly end = new Node<E>('end');
  /** The nodes that it has made; and a fraction of those that it has passed again, which costs less. */
  work = 0;

  constructor(
    private readonly name: string,
    private readonly body: () => Steps,
    private readonly memories: Memories,
    private readonly data: Interner,
    private readonly options: RunnerOptions,
  ) {}

  start(): Node<E> {
    return this.resume({ generator: this.body() });
  }

  /** The node after `node`. An instruction with callbacks is answered by their trial. */
  next(node: Node<E>, response: unknown, trial?: Trial): Node<E> {
    if (trial?.fault) return this.failed({ ...trial.fault, site: trial.fault.site ?? node.instruction?.site });
    // One that is being observed stays where it is, for the next trial.
    const paused = node.paused?.unchanged && !node.paused.tried ? this.rerun(node) : this.pausedAt(node, trial);
    if (paused === node.paused) node.paused = undefined;
    const effects = trial?.pure ? undefined : trial;
    if (effects && paused.tried !== effects) this.repeat(paused.instruction, effects);
    return this.resume(paused, node, response, effects);
  }

  /** Runs the callback of an `await` or an `rmw` on a value, or those of a block on the memory that `peek` shows. */
  attempt(node: Node<E>, seen: unknown, peek?: (location: Location) => unknown): Trial {
    const paused = this.pausedAt(node);
    if (peek && this.options.revisits && paused.unchanged === undefined)
      paused.unchanged = this.options.observe?.(paused, this.data) ?? null;
    const trial = this.callbacks(paused.instruction, seen, peek);
    if (!trial.fault && paused.unchanged?.()) return { ...trial, pure: true };
    // A thread that waits looks again and again, and in real life it is the same generator that does.
    if (trial.passed || this.options.revisits) paused.tried = trial;
    return trial;
  }

  /** Whether a block may run, without running it. */
  guard({ instruction }: Node<E>, peek: (location: Location) => unknown): boolean {
    if (instruction?.kind !== 'atomic' || !instruction.guard) return true;
    return this.callbacks({ ...instruction, body: () => undefined }, undefined, peek).passed;
  }

  /** A generator at `node` on which no callbacks have run, unless those of `trial`. */
  pausedAt(node: Node<E>, trial?: Trial): Paused {
    const { paused } = node;
    if (paused && (paused.tried ?? trial) === trial && !this.options.leaks?.()) return paused;
    node.paused = this.rerun(node);
    return node.paused;
  }

  private callbacks(instruction: Instruction, seen: unknown, peek?: (location: Location) => unknown): Trial {
    const { memories } = this;
    const reads = peek && new Map<Location, unknown>();
    const noted = (location: Location): unknown => reads?.set(location, peek?.(location)).get(location);
    const trial = { reads: reads ?? NO_READS, passed: true, writes: [] as Write[], result: seen };
    try {
      watched(this.name, () => {
        if (instruction.kind === 'await') {
          trial.passed = Boolean(instruction.ready(...((instruction.cells.length === 1 ? [seen] : seen) as never[])));
        } else if (instruction.kind === 'rmw') {
          trial.writes = [memories.write(memories.locate(instruction.cell), instruction.update(seen as never))];
        } else if (instruction.kind === 'atomic') {
          trial.passed = !instruction.guard || Boolean(memories.draft(noted, instruction.guard).result);
          if (!trial.passed) return;
          const { result, writes } = memories.draft(noted, instruction.body);
          [trial.result, trial.writes] = [this.data.of(result), writes];
        }
      });
      return trial;
    } catch (error) {
      return { ...trial, passed: true, fault: faultOf(this.name, error, IN_CALLBACK) };
    }
  }

  private repeat(instruction: Instruction, first: Trial): void {
    const peek = instruction.kind === 'atomic' ? (location: Location) => first.reads.get(location) : undefined;
    const { passed, result, writes, fault } = this.callbacks(instruction, first.result, peek);
    const alike = writes.length === first.writes.length && writes.every((write, i) => write === first.writes[i]);
    if (!passed || fault || !alike || !Object.is(result, first.result))
      throw new ModelError(
        `given the same values, a callback of ${this.name} did two different things. ${NONDETERMINISTIC}`,
      );
  }

  /** A new generator, brought to `node` by the responses that first led there. */
  private rerun(node: Node<E>): Paused {
    const path: Node<E>[] = [];
    for (let at: Node<E> | undefined = node; at; at = at.parent) path.push(at);
    this.work += path.length / 8;
    const generator = this.body();
    let [instruction, checkpoint]: (Instruction | undefined)[] = [];
    modelCode(this.name, () => {
      for (const first of path.reverse()) {
        if (first.trial) this.repeat(instruction as Instruction, first.trial);
        const { done, value } = generator.next(first.response);
        instruction = value as Instruction;
        if (first.kind === 'checkpoint') checkpoint = instruction;
        if (!done && repeats(value, first)) continue;
        const again = done ? this.end : this.nodeAt(value);
        throw new ModelError(
          `given the same responses, ${this.name} did '${showNode(first)}' once and '${showNode(again)}' the next time. ${NONDETERMINISTIC}`,
        );
      }
    });
    return { generator, instruction: instruction as Instruction, checkpoint };
  }

  private resume(
    { generator, checkpoint }: Omit<Paused, 'instruction'>,
    parent?: Node<E>,
    response?: unknown,
    trial?: Trial,
  ): Node<E> {
    this.work++;
    let node: Node<E>;
    let site: Site | undefined;
    [tracer.unrun.length, tracer.late] = [0, 0];
    try {
      const { done, value } = watched(this.name, () => generator.next(response));
      site = value?.site;
      node = done ? this.end : this.nodeAt(value, parent, response, trial);
      if (!done)
        node.paused = { generator, instruction: value, checkpoint: node.kind === 'checkpoint' ? value : checkpoint };
    } catch (error) {
      return this.forgotten(this.unrunAfter(parent)) ?? this.failed({ site, ...faultOf(this.name, error) });
    }
    const unrun = this.unrunAfter(parent);
    if (node.kind === 'end' || node.kind === 'checkpoint') return this.forgotten(unrun) ?? node;
    node.unrun = unrun;
    if (node.kind !== 'loop') node.sinceCheckpoint = (parent?.sinceCheckpoint ?? 0) + 1;
    if (node.sinceCheckpoint > MAX_STEPS) {
      throw new ModelError(
        `${this.name} spins: it took ${MAX_STEPS} steps in one operation, the last being '${showNode(node)}'. ` +
          'To wait for another thread, block in until(); write a loop that may go on for ever with repeat().',
      );
    }
    return node;
  }

  private unrunAfter(parent?: Node<E>): readonly Instruction[] {
    const before = parent?.unrun ?? this.end.unrun;
    if (tracer.unrun.length + tracer.late === 0) return before;
    return [...before.slice(tracer.late), ...(tracer.unrun as Instruction[])];
  }

  private forgotten([instruction]: readonly Instruction[]): Node<E> | undefined {
    if (!instruction) return undefined;
    const name = { await: 'until', atomic: 'atomically' }[instruction.kind as string] ?? instruction.kind;
    const call = `${name}(${cellsOf(instruction).map((cell) => show(cell?.name))})`;
    const message = `${this.name} made ${call} and never ran it: the yield* before it is missing`;
    return this.failed({ property: 'exception', message, site: instruction.site });
  }

  private failed(fault: Fault): Node<E> {
    return Object.assign(new Node<E>('fault'), { fault });
  }

  private nodeAt(instruction: Instruction, parent?: Node<E>, response?: unknown, trial?: Trial): Node<E> {
    if (instruction?.kind === 'loop' && instruction.entry !== undefined && parent?.kind === 'loop')
      throw new ModelError(`${this.name} spins: a round of repeat() took no step`);
    const { data, options } = this;
    // Only a monitor needs equal events to be one object.
    const interned =
      instruction?.kind !== 'emit' ? data.of : (event: unknown) => (options.revisits ? data.event(event) : event);
    const operands = operandsOf(instruction)?.map(interned);
    if (!operands) {
      tracer.unrun.length = 0;
      throw new ModelError(`${this.name} yielded something that is no instruction: write yield*, not yield`);
    }
    if (instruction.kind === 'choose' && (operands.length === 0 || operands.length > MAX_CHOICES))
      throw new ModelError(`choose() takes from 1 to ${MAX_CHOICES} options`);
    const locations = cellsOf(instruction).map((cell) => this.memories.locate(cell));
    // A value that no cell may hold is the fault of this step.
    if (instruction.kind === 'store' || instruction.kind === 'cas') this.memories.write(locations[0], operands[0]);
    return new Node(instruction.kind, instruction, locations, operands, parent, response, trial);
  }
}
