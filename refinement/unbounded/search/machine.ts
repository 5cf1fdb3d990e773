// Runs the automata on memory, with real numbers in their registers.
import { type Leaf, MAX_REGISTERS, type Move, type Network, type Node, type Step, type Term } from '../automaton.js';
import { Unprovable } from '../extraction/reasons.js';

/**
 * For each cell its shape and numbers; for each thread its node and registers; and under TSO, for each thread how many
 * stores it has buffered, and the cell, shape and numbers of each.
 */
export type State = Int32Array;

/** What a step is told to do at its ends. */
export interface Visitor {
  /** The values that a client might write. The step has `chosen` so many already. */
  values(sort: number, chosen: number): readonly number[];
  leaf(leaf: Leaf, registers: Int32Array): void;
  missing(cell: number, shape: number): void;
}

const longest = (lists: readonly (readonly unknown[])[]): number =>
  lists.reduce((most, { length }) => Math.max(most, length), 0);

export class Machine {
  readonly cellAt: number[] = [];
  readonly threadAt: number[] = [];
  /** Empty under SC. */
  readonly bufferAt: number[] = [];
  readonly storeWidth: number;
  readonly initial: State;
  private readonly maxStores: number;
  private readonly registers = new Int32Array(MAX_REGISTERS);
  private chosen = 0;

  constructor(readonly network: Network) {
    const { cells, threads, automata, memory, keys } = network;
    let width = 0;
    const reserve = (slots: number): number => {
      width += slots;
      return width - slots;
    };
    this.maxStores = 4 + 4 * keys.length;
    this.storeWidth = 2 + longest(cells.flatMap(({ shapes }) => shapes));
    for (const { shapes } of cells) this.cellAt.push(reserve(1 + longest(shapes)));
    for (const own of threads) this.threadAt.push(reserve(1 + longest(automata[own].map(({ sorts }) => sorts))));
    if (memory === 'tso') for (const _ of threads) this.bufferAt.push(reserve(1 + this.maxStores * this.storeWidth));
    this.initial = new Int32Array(width);
    for (const [cell, { initial }] of cells.entries()) {
      if (initial.some((number) => Math.abs(number) >= 2 ** 30))
        throw new Unprovable('the model has a timestamp or a value beyond 2^30');
      this.initial.set(initial, this.cellAt[cell] + 1);
    }
  }

  nodeOf(state: State, thread: number): Node {
    return this.network.automata[this.network.threads[thread]][state[this.threadAt[thread]]];
  }

  buffered(state: State, thread: number): number {
    return this.bufferAt.length > 0 ? state[this.bufferAt[thread]] : 0;
  }

  /** Shows the visitor each way in which the thread's next step can end. */
  step(state: State, thread: number, visitor: Visitor): void {
    const { sorts, step } = this.nodeOf(state, thread);
    const first = this.threadAt[thread] + 1;
    for (let i = 0; i < sorts.length; i++) this.registers[i] = state[first + i];
    this.follow(state, thread, visitor, step, sorts.length);
  }

  private follow(state: State, thread: number, visitor: Visitor, step: Step, count: number): unknown {
    const { registers } = this;
    switch (step.op) {
      case 'load': {
        const at = this.visible(state, step.direct ? -1 : thread, step.cell);
        const [next, { length }] = [step.next[state[at]], this.network.cells[step.cell].shapes[state[at]]];
        for (let i = 0; i < length; i++) registers[count + i] = state[at + 1 + i];
        return next ? this.follow(state, thread, visitor, next, count + length) : visitor.missing(step.cell, state[at]);
      }
      case 'less':
      case 'equal': {
        const difference = this.valueOf(step.a) - this.valueOf(step.b);
        const holds = step.op === 'less' ? difference < 0 : difference === 0;
        return this.follow(state, thread, visitor, step.next[holds ? 1 : 0] as Step, count);
      }
      case 'residue': {
        const { length } = step.next;
        return this.follow(
          state,
          thread,
          visitor,
          step.next[((this.valueOf(step.a) % length) + length) % length] as Step,
          count,
        );
      }
      case 'any':
        for (const value of visitor.values(step.sort, this.chosen++)) {
          registers[count] = value;
          this.follow(state, thread, visitor, step.next[0] as Step, count + 1);
        }
        this.chosen--;
        return;
      case 'fence':
        return this.buffered(state, thread) === 0 && this.follow(state, thread, visitor, step.next[0] as Step, count);
      case 'choice':
        for (const way of step.next) this.follow(state, thread, visitor, way as Step, count);
        return;
      default:
        return visitor.leaf(step, registers);
    }
  }

  private valueOf(term: Term): number {
    return this.registers[term[0]] + term[1];
  }

  /** Where the contents of a cell are that a thread sees: its own newest buffered store, and otherwise memory. */
  private visible(state: State, thread: number, cell: number): number {
    for (let i = thread < 0 ? -1 : this.buffered(state, thread) - 1; i >= 0; i--) {
      const at = this.bufferAt[thread] + 1 + i * this.storeWidth;
      if (state[at] === cell) return at + 1;
    }
    return this.cellAt[cell];
  }

  /** Makes a move that has just been visited. The constants that it adds go to `offsets`, which may be `next` itself. */
  apply(state: State, thread: number, move: Move, next: State, offsets: Int32Array): void {
    next.set(state);
    for (const { cell, shape, terms } of move.writes) {
      let at = this.cellAt[cell];
      if (move.buffered && this.bufferAt.length > 0) {
        const count = next[this.bufferAt[thread]]++;
        if (count === this.maxStores)
          throw new Unprovable(
            `a thread can have more than ${count} stores in its buffer, since it need not pass a fence`,
          );
        at = this.bufferAt[thread] + 2 + count * this.storeWidth;
        next[at - 1] = cell;
      }
      this.put(at, shape, terms, next, offsets);
    }
    this.put(this.threadAt[thread], move.node, move.registers, next, offsets);
  }

  private put(at: number, head: number, terms: readonly Term[], next: State, offsets: Int32Array): void {
    next[at] = head;
    for (let i = 0; i < terms.length; i++) {
      next[at + 1 + i] = this.registers[terms[i][0]];
      offsets[at + 1 + i] += terms[i][1];
    }
  }

  /** The oldest buffered store of the thread reaches memory. */
  flush(state: State, thread: number, next: State): void {
    const at = this.bufferAt[thread] + 1;
    const [cell, shape] = [state[at], state[at + 1]];
    next.set(state);
    for (let i = 0; i <= this.network.cells[cell].shapes[shape].length; i++)
      next[this.cellAt[cell] + i] = state[at + 1 + i];
    next.copyWithin(at, at + this.storeWidth, at + next[at - 1]-- * this.storeWidth);
  }
}
