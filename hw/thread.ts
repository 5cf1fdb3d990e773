// A generator cannot be copied, so a thread's local state is a node in a trie of the responses that it has seen.
// The generator runs again only to add an edge, and nodes merge at checkpoints.
import { fingerprint, type Interner, show } from './data.js';
import { ModelError, NONDETERMINISTIC, thrown } from './errors.js';
import type { Instruction, Steps } from './instructions.js';
import type { Location, Memories, Write } from './memory.js';
import { MAX_BRANCHES, MAX_CHOICES } from './system.js';

/** An operation that takes more steps than this is taken to spin. */
export const MAX_STEPS = 1000;

export interface ThreadOptions {
  /** Keep every node usable, for a search that comes back to states. Otherwise each is left for good, as in real life. */
  readonly revisits: boolean;
  /** Take an event in the same step as the instruction beside it. Otherwise each event is a step of its own. */
  readonly fused: boolean;
}

/** Local steps up to `node`. If `executes`, the instruction there belongs to the same step. */
export interface Start<E> {
  readonly events: readonly E[];
  readonly node: Node<E>;
  readonly executes: boolean;
}

/** What follows when an instruction finds a given value. */
export interface Outcome<E> {
  readonly write?: Write;
  readonly events: readonly E[];
  readonly node: Node<E>;
}

/** A thread, paused at an instruction; or without one, at its end. */
export class Node<E> {
  /** Only a node at which the thread rests between steps gets a number. */
  id = -1;
  starts?: readonly Start<E>[] = undefined;
  readonly outcomes = new Map<unknown, Outcome<E>>();
  readonly ready = new Map<unknown, boolean>();

  constructor(
    readonly kind: Instruction['kind'] | 'end',
    readonly instruction: Instruction | undefined,
    readonly locations: readonly Location[],
    /** The instruction's data, interned: a rerun must come to the same. */
    readonly operands: readonly unknown[],
    readonly parent: Node<E> | undefined,
    readonly response: unknown,
    readonly sinceCheckpoint: number,
    public generator: Steps | undefined,
  ) {}
}

const NO_EVENTS: readonly never[] = [];

const same = (a: readonly unknown[], b: readonly unknown[]): boolean =>
  a.length === b.length && a.every((item, i) => Object.is(item, b[i]));

const summary = ({ kind, locations, operands }: Node<unknown>): string =>
  [kind, ...locations.map(({ name }) => show(name)), ...operands.map(show)].join(' ');

export class Thread<E> {
  readonly nodes: Node<E>[] = [];
  private readonly checkpoints = new Map<string, Node<E>>();
  private readonly end = new Node<E>('end', undefined, [], [], undefined, undefined, 0, undefined);

  constructor(
    readonly name: string,
    private readonly body: () => Steps,
    private readonly memories: Memories,
    private readonly data: Interner,
    private readonly options: ThreadOptions,
  ) {
    this.numbered(this.resume(body(), undefined, undefined));
  }

  /** The ways in which the next step can begin: one, unless the program branches. */
  starts(node: Node<E>): readonly Start<E>[] {
    node.starts ??= node === this.end ? [] : this.expand(node, NO_EVENTS);
    return node.starts;
  }

  /** Would the `await` at `node` be satisfied by `seen`? */
  ready(node: Node<E>, seen: unknown): boolean {
    let ready = node.ready.get(seen);
    if (ready === undefined) {
      const { instruction } = node;
      const values = (node.locations.length === 1 ? [seen] : seen) as never[];
      ready = instruction?.kind === 'await' && Boolean(this.guarded(() => instruction.ready(...values)));
      node.ready.set(seen, ready);
    }
    return ready;
  }

  /** What the instruction at `node` writes when it finds `seen`. For a `cas`, that is whether it succeeds. */
  effect(node: Node<E>, seen: unknown): Write | undefined {
    const { instruction, locations, operands } = node;
    if (instruction?.kind === 'rmw') {
      return this.memories.write(
        locations[0],
        this.guarded(() => instruction.update(seen as never)),
      );
    }
    return node.kind === 'store' || (node.kind === 'cas' && seen)
      ? this.memories.write(locations[0], operands[0])
      : undefined;
  }

  outcome(node: Node<E>, seen: unknown): Outcome<E> {
    let outcome = node.outcomes.get(seen);
    if (!outcome) {
      const write = this.effect(node, seen);
      const events: E[] = [];
      let next = this.child(node, seen);
      for (; this.options.fused && next.kind === 'emit'; next = this.child(next, undefined))
        events.push(next.operands[0] as E);
      outcome = { write, events, node: this.numbered(next) };
      node.outcomes.set(seen, outcome);
    }
    return outcome;
  }

  private expand(node: Node<E>, events: readonly E[]): Start<E>[] {
    const rest = (at: Node<E>, seen: readonly E[], executes: boolean): Start<E>[] => [
      { events: seen, node: this.numbered(at), executes },
    ];
    switch (node.kind) {
      case 'emit': {
        const [next, seen] = [this.child(node, undefined), [...events, node.operands[0] as E]];
        return this.options.fused ? this.expand(next, seen) : rest(next, seen, false);
      }
      case 'branch': {
        const ways = Array.from({ length: node.operands[0] as number }, (_, way) => way);
        const starts = ways.flatMap((way) => this.expand(this.child(node, way), events));
        if (starts.length > MAX_BRANCHES)
          throw new ModelError(`${this.name} has more than ${MAX_BRANCHES} ways to go on`);
        return starts;
      }
      case 'checkpoint':
        return events.length > 0 ? rest(node, events, false) : this.expand(this.child(node, undefined), events);
      default:
        return rest(node, events, node !== this.end);
    }
  }

  private numbered(node: Node<E>): Node<E> {
    if (node.id < 0) node.id = this.nodes.push(node) - 1;
    return node;
  }

  private child(node: Node<E>, response: unknown): Node<E> {
    // A closure reads the generator's variables, so its generator must stay where it is for as long as we may call it.
    const pinned = this.options.revisits && (node.kind === 'rmw' || node.kind === 'await');
    const generator = (!pinned && node.generator) || this.rerun(node);
    node.generator = undefined;
    const next = this.resume(generator, node, response);
    const { instruction } = next;
    const key = this.options.revisits && instruction?.kind === 'checkpoint' && fingerprint(instruction.state());
    if (!key) return next;
    if (!this.checkpoints.has(key)) this.checkpoints.set(key, next);
    return this.checkpoints.get(key) as Node<E>;
  }

  /** A new generator, brought to `node` by the responses that first led there. */
  private rerun(node: Node<E>): Steps {
    const path: Node<E>[] = [];
    for (let at: Node<E> | undefined = node; at; at = at.parent) path.push(at);
    const generator = this.body();
    for (const first of path.reverse()) {
      const again = this.resume(generator, first.parent, first.response);
      if (
        again.kind !== first.kind ||
        !same(again.locations, first.locations) ||
        !same(again.operands, first.operands)
      ) {
        throw new ModelError(
          `given the same responses, ${this.name} did '${summary(first)}' once and '${summary(again)}' the next time. ${NONDETERMINISTIC}`,
        );
      }
    }
    return generator;
  }

  private resume(generator: Steps, parent: Node<E> | undefined, response: unknown): Node<E> {
    const { done, value: instruction } = this.guarded(() => generator.next(response));
    if (done) return this.end;
    const steps = instruction?.kind === 'checkpoint' ? 0 : (parent?.sinceCheckpoint ?? 0) + 1;
    const [locations, operands] = this.resolve(instruction);
    const node = new Node(instruction.kind, instruction, locations, operands, parent, response, steps, generator);
    if (steps > MAX_STEPS) {
      throw new ModelError(
        `${this.name} spins: it took ${MAX_STEPS} steps in one operation, the last being '${summary(node)}'. ` +
          'To wait for another thread, block in until() instead of looping.',
      );
    }
    return node;
  }

  private resolve(instruction: Instruction): [readonly Location[], readonly unknown[]] {
    const { memories, data } = this;
    switch (instruction?.kind) {
      case 'load':
      case 'rmw':
        return [[memories.locate(instruction.cell)], []];
      case 'store':
        return [[memories.locate(instruction.cell)], [data.of(instruction.value)]];
      case 'cas':
        return [[memories.locate(instruction.cell)], [data.of(instruction.value), data.of(instruction.expected)]];
      case 'await':
        return [instruction.cells.map((cell) => memories.locate(cell)), []];
      case 'choose':
        if (instruction.options.length > 0 && instruction.options.length <= MAX_CHOICES)
          return [[], instruction.options.map(data.of)];
        throw new ModelError(`choose() takes from 1 to ${MAX_CHOICES} options`);
      case 'emit':
        return [[], [data.of(instruction.event)]];
      case 'branch':
        return [[], [instruction.ways]];
      case 'fence':
      case 'checkpoint':
        return [[], []];
      default:
        throw new ModelError(`${this.name} yielded something that is no instruction: write yield*, not yield`);
    }
  }

  private guarded<A>(code: () => A): A {
    try {
      return code();
    } catch (error) {
      throw thrown(this.name, error);
    }
  }
}
