// A generator cannot be copied, so a thread's local state is a node in a trie of the responses that it has seen.
// The generator runs again only to add an edge.
import { OutOfBudget } from '../../spec/deciders/budget.js';
import { type Interner, show } from './data.js';
import { ModelError, modelCode, NONDETERMINISTIC } from './errors.js';
import type { Instruction, Steps } from './instructions.js';
import type { Memories, Memory, Write } from './memory.js';
import { type Block, cellsOf, type Local, Node, type Outcome, operandsOf, repeats, type Start } from './node.js';
import { joined, MAX_BRANCHES, MAX_CHOICES } from './system.js';

/** An operation that takes more steps than this is taken to spin. */
export const MAX_STEPS = 1000;

export interface ThreadOptions<E> {
  /** Keep every node usable, for a search that comes back to states. Otherwise each is left for good, as in real life. */
  readonly revisits: boolean;
  /** Take an event in the same step as the instruction beside it. Otherwise each event is a step of its own. */
  readonly fused: boolean;
  /** May a step that has shown only these events, and has taken no instruction, go on into the next operation? */
  runsOn?(events: readonly E[]): boolean;
  /** Nodes that get the same name are one node. */
  identify?(node: Node<E>, thread: Thread<E>): string | undefined;
}

const NO_EVENTS: readonly never[] = [];

const summary = ({ kind, locations, operands }: Node<unknown>): string =>
  [kind, ...locations.map(({ name }) => show(name)), ...operands.map(show)].join(' ');

export class Thread<E> {
  readonly nodes: Node<E>[] = [];
  private readonly named = new Map<string, Node<E>>();
  private readonly end = new Node<E>('end', undefined, [], [], undefined, undefined, 0, undefined);

  constructor(
    readonly name: string,
    private readonly body: () => Steps,
    private readonly memories: Memories,
    private readonly data: Interner,
    private readonly options: ThreadOptions<E>,
  ) {
    this.numbered(this.resume(body(), undefined, undefined));
  }

  /** The ways in which the next step can begin: one, unless the program branches. */
  starts(node: Node<E>): readonly Start<E>[] {
    node.starts ??= this.startsAfter(node, NO_EVENTS);
    return node.starts;
  }

  private startsAfter(node: Node<E>, before: readonly E[]): Start<E>[] {
    const starts: Start<E>[] = [];
    for (const { node: at, executes, events: own } of this.local(node)) {
      const events = joined(before, own);
      if (at.kind === 'checkpoint' && this.options.runsOn?.(events)) starts.push(...this.startsAfter(at, events));
      else starts.push({ events, node: at, executes, outcomes: new Map() });
    }
    if (starts.length > MAX_BRANCHES) throw new OutOfBudget('branching');
    return starts;
  }

  /** The whole of a step: the outcome of its instruction, with the events of its start in front. */
  take(start: Start<E>, seen: unknown): Outcome<E> {
    let outcome = start.outcomes.get(seen);
    if (!outcome) {
      const { write, events, node } = this.outcome(start.node, seen);
      outcome = { write, events: joined(start.events, events), node };
      start.outcomes.set(seen, outcome);
    }
    return outcome;
  }

  /** Would the `await` at `node` be satisfied by `seen`? */
  ready(node: Node<E>, seen: unknown): boolean {
    let ready = node.ready?.get(seen);
    if (ready === undefined) {
      const { instruction } = node;
      const values = (node.locations.length === 1 ? [seen] : seen) as never[];
      ready = instruction?.kind === 'await' && Boolean(modelCode(this.name, () => instruction.ready(...values)));
      node.ready ??= new Map();
      node.ready.set(seen, ready);
    }
    return ready;
  }

  /** `undefined` while the block's guard is false. */
  block(node: Node<E>, memory: Memory): Block | undefined {
    const { instruction } = node;
    node.blocks ??= new Map();
    if (instruction?.kind === 'atomic' && !node.blocks.has(memory)) {
      const { guard = () => true, body } = instruction;
      const draft = modelCode(this.name, () => (memory.draft(guard).result ? memory.draft(body) : undefined));
      node.blocks.set(
        memory,
        draft && { ...draft, memory: memory.writeAll(draft.writes), result: this.data.of(draft.result) },
      );
    }
    return node.blocks.get(memory);
  }

  /** What the instruction at `node` writes when it finds `seen`. For a `cas`, that is whether it succeeds. */
  effect(node: Node<E>, seen: unknown): Write | undefined {
    const { instruction, locations, operands } = node;
    if (instruction?.kind === 'rmw') {
      return this.memories.write(
        locations[0],
        modelCode(this.name, () => instruction.update(seen as never)),
      );
    }
    return node.kind === 'store' || (node.kind === 'cas' && seen)
      ? this.memories.write(locations[0], operands[0])
      : undefined;
  }

  /** What follows when the instruction at `node` finds `seen`. */
  outcome(node: Node<E>, seen: unknown): Outcome<E> {
    node.outcomes ??= new Map();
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

  private local(node: Node<E>): readonly Local<E>[] {
    if (node.kind === 'loop') node.local ??= this.expand(this.child(node, this.loopEntry(node)), NO_EVENTS);
    node.local ??= node === this.end ? [] : this.expand(node, NO_EVENTS);
    return node.local;
  }

  /** A loop is known by the node at which it was entered, which stands for all of its callers' variables. */
  loopEntry(node: Node<E>): unknown {
    return (node.instruction?.kind === 'loop' ? node.instruction.entry : undefined) ?? this.numbered(node).id;
  }

  private expand(node: Node<E>, events: readonly E[]): Local<E>[] {
    const rest = (at: Node<E>, seen: readonly E[], executes: boolean): Local<E>[] => [
      { events: seen, node: this.numbered(at), executes },
    ];
    switch (node.kind) {
      case 'emit': {
        const [next, seen] = [this.child(node, undefined), [...events, node.operands[0] as E]];
        return this.options.fused ? this.expand(next, seen) : rest(next, seen, false);
      }
      case 'branch':
        return Array.from({ length: node.operands[0] as number }, (_, way) =>
          this.expand(this.child(node, way), events),
        ).flat();
      case 'loop':
        return this.local(node).map((local) => ({ ...local, events: joined(events, local.events) }));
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
    const pinned = this.options.revisits && ['rmw', 'await', 'atomic'].includes(node.kind);
    const generator = (!pinned && node.generator) || this.rerun(node);
    node.generator = undefined;
    const next = this.resume(generator, node, response);
    const name = this.options.revisits ? this.options.identify?.(next, this) : undefined;
    if (name === undefined) return next;
    if (!this.named.has(name)) this.named.set(name, next);
    return this.named.get(name) as Node<E>;
  }

  /** A new generator, brought to `node` by the responses that first led there. */
  private rerun(node: Node<E>): Steps {
    const path: Node<E>[] = [];
    for (let at: Node<E> | undefined = node; at; at = at.parent) path.push(at);
    const generator = this.body();
    modelCode(this.name, () => {
      for (const first of path.reverse()) {
        const { done, value } = generator.next(first.response);
        if (!done && repeats(value, first)) continue;
        const again = done ? this.end : this.nodeAt(value);
        throw new ModelError(
          `given the same responses, ${this.name} did '${summary(first)}' once and '${summary(again)}' the next time. ${NONDETERMINISTIC}`,
        );
      }
    });
    return generator;
  }

  private resume(generator: Steps, parent: Node<E> | undefined, response: unknown): Node<E> {
    const { done, value: instruction } = modelCode(this.name, () => generator.next(response));
    return done ? this.end : this.nodeAt(instruction, parent, response, generator);
  }

  private nodeAt(instruction: Instruction, parent?: Node<E>, response?: unknown, generator?: Steps): Node<E> {
    if (instruction?.kind === 'loop' && instruction.entry !== undefined && parent?.kind === 'loop') {
      throw new ModelError(`${this.name} spins: a round of repeat() took no step`);
    }
    const steps =
      instruction?.kind === 'checkpoint' || instruction?.kind === 'loop' ? 0 : (parent?.sinceCheckpoint ?? 0) + 1;
    // Only a monitor needs equal events to be one object.
    const asGiven = instruction?.kind === 'emit' && !this.options.revisits;
    const operands = asGiven ? operandsOf(instruction) : operandsOf(instruction)?.map(this.data.of);
    if (!operands)
      throw new ModelError(`${this.name} yielded something that is no instruction: write yield*, not yield`);
    if (instruction.kind === 'choose' && (operands.length === 0 || operands.length > MAX_CHOICES))
      throw new ModelError(`choose() takes from 1 to ${MAX_CHOICES} options`);
    const locations = cellsOf(instruction).map((cell) => this.memories.locate(cell));
    const node = new Node(instruction.kind, instruction, locations, operands, parent, response, steps, generator);
    if (steps > MAX_STEPS) {
      throw new ModelError(
        `${this.name} spins: it took ${MAX_STEPS} steps in one operation, the last being '${summary(node)}'. ` +
          'To wait for another thread, block in until(); write a loop that may go on for ever with repeat().',
      );
    }
    return node;
  }
}
