// The graph of the renamed states, built as far as a search asks for it.
import { IntList } from '../../search/vectors.js';
import { isSymmetric, type Leaf, type Move, type Network, type Note } from '../automaton.js';
import { Machine, type State, type Visitor } from './machine.js';
import { SequenceSet } from './sequences.js';
import { States } from './states.js';

export type Event = Omit<Note, 'register'> & { readonly value?: number };

/** What an edge does. Its values have the names that they had before it. */
export interface Label {
  readonly thread: number;
  /** Absent where a store leaves the thread's buffer. */
  readonly move?: Move;
  /** It is no edge: the thread gets no further than these events. */
  readonly stuck?: boolean;
  readonly events: readonly Event[];
  /** The old place of each thread. */
  readonly order: readonly number[];
  /** For each variable, the old name of each value of its sort. */
  readonly names: readonly (readonly number[])[];
}

export const eventsOf = (notes: readonly Note[], registers: ArrayLike<number>): Event[] =>
  notes.map(({ register, ...event }) => (register === undefined ? event : { ...event, value: registers[register] }));

/** Bits of a state's flags, for each thread. */
export const MAY_BLOCK = 1;
export const IDLE = 2;
export const BUFFERS = 4;
/** So many have room for their flags in one number. */
export const MAX_THREADS = 10;

const NAMES = Array.from({ length: 64 }, (_, count) => Array.from({ length: count + 1 }, (_, name) => name));

export class Graph implements Visitor {
  readonly machine: Machine;
  readonly states: States;
  readonly labels: Label[] = [];
  /** Pairs of a target and a label. A state's edges lie together, and end with -1. */
  readonly edges = new IntList();
  /** The shapes that were loaded where the automata have no way for them. While there are any, edges are missing. */
  readonly lacking = new Map<string, [cell: number, shape: number]>();

  /** The first refusal that was reached. */
  refusal?: number;
  /** A timestamp has moved into a gap whose width was not known. */
  guessed = false;
  readonly inOrder: readonly number[];
  readonly symmetric: boolean;
  private readonly firstEdge = new IntList();
  private readonly flags = new IntList();
  private readonly labelSet = new SequenceSet();
  private readonly moves = new Map<Move, { readonly id: number; readonly shifts: boolean }>();
  private readonly state: State;
  private readonly next: State;
  private readonly offsets: Int32Array;
  private readonly counts: Int32Array;
  private readonly order: number[];
  private thread = 0;
  private blocks = false;

  constructor(
    readonly network: Network,
    symmetry: boolean,
  ) {
    this.machine = new Machine(network);
    this.states = new States(this.machine);
    [this.state, this.next, this.offsets] = [0, 1, 2].map(() => new Int32Array(this.machine.initial.length));
    this.counts = new Int32Array(network.sorts.length);
    this.inOrder = [...network.threads.keys()];
    this.order = [...this.inOrder];
    this.symmetric = symmetry && isSymmetric(network);
    this.edges.push(-1);
    this.states.add(this.machine.initial, this.inOrder);
    this.labels.push(this.label(-1, undefined, []));
    this.labelSet.finish();
  }

  get size(): number {
    return this.states.set.size;
  }

  is(flag: number, id: number, thread: number): boolean {
    return ((this.flags.data[id] >> (3 * thread)) & flag) !== 0;
  }

  /** Some client waits, and so may all the others, unless they have nothing more to do. */
  isDeadlock(id: number): boolean {
    const { inOrder, network } = this;
    return (
      inOrder.every((thread) => this.is(MAY_BLOCK | IDLE, id, thread) && !this.is(BUFFERS, id, thread)) &&
      inOrder.some((thread) => thread < network.clients && this.is(MAY_BLOCK, id, thread))
    );
  }

  /** Where in `edges` those of a state begin. */
  edgesOf(id: number): number {
    const { machine, state, edges, firstEdge } = this;
    if (id < firstEdge.length && firstEdge.data[id] > 0) return firstEdge.data[id];
    for (const list of [firstEdge, this.flags]) list.extendTo(id + 1);
    firstEdge.data[id] = edges.length;
    this.states.get(id, state, this.inOrder);
    this.counts.set(this.states.counts);
    for (this.thread = 0; this.thread < this.inOrder.length; this.thread++) {
      const { thread } = this;
      const [{ idle, step }, buffers] = [machine.nodeOf(state, thread), machine.buffered(state, thread) > 0];
      this.blocks = false;
      machine.step(state, thread, this);
      const flags = (this.blocks ? MAY_BLOCK : 0) | (idle || step.op === 'stop' ? IDLE : 0) | (buffers ? BUFFERS : 0);
      this.flags.data[id] |= flags << (3 * thread);
      if (!buffers) continue;
      machine.flush(state, thread, this.next);
      this.link(this.next, undefined, 0, state);
    }
    edges.push(-1);
    return firstEdge.data[id];
  }

  /** The calls that lead each thread of a state to block, or else to be refused. */
  deadEnds(id: number, op: 'block' | 'refuse'): Label[] {
    const { machine, state, inOrder } = this;
    this.states.get(id, state, inOrder);
    this.counts.set(this.states.counts);
    return inOrder.flatMap((thread) => {
      const found: Label[] = [];
      machine.step(state, thread, {
        values: (sort, chosen) => this.values(sort, chosen),
        missing() {},
        leaf: (leaf, registers) => {
          if (leaf.op === op)
            found.push({
              ...this.label(thread, undefined, eventsOf(leaf.notes, registers)),
              order: inOrder,
              stuck: true,
            });
        },
      });
      return found.slice(0, 1);
    });
  }

  /** A fresh value; and where values are compared, each that is in use. One that was chosen in this step is, too. */
  values(sort: number, chosen: number): readonly number[] {
    const fresh = this.counts[sort] + chosen;
    return this.network.sorts[sort].compared ? (NAMES[fresh] ?? [...Array(fresh + 1).keys()]) : [fresh];
  }

  missing(cell: number, shape: number): void {
    this.lacking.set(`${cell} ${shape}`, [cell, shape]);
  }

  leaf(leaf: Leaf, registers: Int32Array): void {
    if (leaf.op === 'block') this.blocks = true;
    if (leaf.op === 'refuse') this.refusal ??= leaf.reason;
    if (leaf.op !== 'move') return;
    const { machine, next, offsets, moves } = this;
    let known = moves.get(leaf);
    if (!known) {
      const shifts = [...leaf.registers, ...leaf.writes.flatMap(({ terms }) => terms)].some(
        ([, offset]) => offset !== 0,
      );
      known = { id: moves.size + 1, shifts };
      moves.set(leaf, known);
    }
    machine.apply(this.state, this.thread, leaf, next, offsets);
    if (!known.shifts) return void this.link(next, leaf, known.id, registers);
    const results = this.states.moved(next, offsets, this.inOrder);
    this.guessed ||= results.length > 1;
    for (const result of results) this.link(result, leaf, known.id, registers);
    offsets.fill(0);
  }

  private link(next: State, move: Move | undefined, id: number, registers: Int32Array): void {
    const { order, labelSet, states, network } = this;
    if (this.symmetric) {
      // The clients go in the order of their nodes.
      const { threadAt } = this.machine;
      for (let i = 0; i < network.clients; i++) {
        let at = i;
        for (; at > 0 && next[threadAt[order[at - 1]]] > next[threadAt[i]]; at--) order[at] = order[at - 1];
        order[at] = i;
      }
    }
    this.edges.push(states.add(next, order));
    labelSet.write(id);
    labelSet.write(this.thread);
    for (const thread of order) labelSet.write(thread);
    if (move) for (const { register } of move.notes) if (register !== undefined) labelSet.write(registers[register]);
    for (const sort of network.keys) {
      labelSet.write(states.counts[sort]);
      for (let i = 0; i < states.counts[sort]; i++) labelSet.write(states.numbers[sort][i]);
    }
    const label = labelSet.finish();
    if (label === this.labels.length)
      this.labels.push(this.label(this.thread, move, eventsOf(move?.notes ?? [], registers)));
    this.edges.push(label);
  }

  private label(thread: number, move: Move | undefined, events: readonly Event[]): Label {
    const { numbers, counts } = this.states;
    const names = this.network.keys.map((sort) => [...numbers[sort].subarray(0, counts[sort])]);
    return { thread, move, events, order: [...this.order], names };
  }
}
