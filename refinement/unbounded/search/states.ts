// The states of a search. Each stands for all that differ from it only in ways that no step can tell: values are named in
// the order in which they occur, and timestamps keep their order, their residues, and the gaps within the sort's reach.
import type { Sort } from '../automaton.js';
import type { Machine, State } from './machine.js';
import { SequenceSet } from './sequences.js';

/** The least gap that no step can tell from this one. */
const narrowed = (gap: number, { reach, modulus }: Sort): number =>
  gap <= reach ? gap : reach + 1 + ((gap - reach - 1) % modulus);

export class States {
  readonly set = new SequenceSet();
  /** The slots that are in use, in order, and the sort of each, or -1 if it holds no number. */
  private readonly slots: Int32Array;
  private readonly sortAt: Int32Array;
  private used = 0;
  /** For each sort, the different numbers of the state that was last added: in the order of their new names, or of size. */
  readonly numbers: Int32Array[];
  readonly counts: Int32Array;
  private readonly names: Int32Array[];
  private readonly isTime: boolean[];

  constructor(private readonly machine: Machine) {
    const [{ length }, { sorts }] = [machine.initial, machine.network];
    [this.slots, this.sortAt, this.counts] = [length, length, sorts.length].map((size) => new Int32Array(size));
    this.numbers = sorts.map(() => new Int32Array(length));
    this.names = sorts.map(() => new Int32Array(length));
    this.isTime = sorts.map(({ kind }) => kind === 'timestamp');
  }

  /** Finds the slots of a state that are in use, with its threads in this order. If `reading`, fills them from the set. */
  private survey(state: State, order: readonly number[], reading = false): void {
    const { machine } = this;
    const { cells } = machine.network;
    this.used = 0;
    for (let cell = 0; cell < cells.length; cell++) {
      const at = machine.cellAt[cell];
      this.rest(state, at, cells[cell].shapes[this.head(state, at, reading)], reading);
    }
    for (const thread of order) {
      this.head(state, machine.threadAt[thread], reading);
      this.rest(state, machine.threadAt[thread], machine.nodeOf(state, thread).sorts, reading);
      if (machine.bufferAt.length === 0) continue;
      for (
        let left = this.head(state, machine.bufferAt[thread], reading), at = machine.bufferAt[thread] + 1;
        left > 0;
        left--, at += machine.storeWidth
      ) {
        const { shapes } = cells[this.head(state, at, reading)];
        this.rest(state, at + 1, shapes[this.head(state, at + 1, reading)], reading);
      }
    }
  }

  private head(state: State, at: number, reading: boolean, sort = -1): number {
    if (reading) state[at] = this.set.read();
    this.slots[this.used] = at;
    this.sortAt[this.used++] = sort;
    return state[at];
  }

  private rest(state: State, at: number, sorts: readonly number[], reading: boolean): void {
    for (let i = 0; i < sorts.length; i++) this.head(state, at + 1 + i, reading, sorts[i]);
  }

  /** Fills `numbers`. */
  private collect(state: State): void {
    const { slots, sortAt, counts } = this;
    counts.fill(0);
    for (let i = 0; i < this.used; i++) {
      const sort = sortAt[i];
      if (sort < 0) continue;
      const [list, number] = [this.numbers[sort], state[slots[i]]];
      let at = 0;
      while (at < counts[sort] && list[at] !== number) at++;
      if (at < counts[sort]) continue;
      for (counts[sort]++; this.isTime[sort] && at > 0 && list[at - 1] > number; at--) list[at] = list[at - 1];
      list[at] = number;
    }
  }

  /** The number of the state that stands for this one. */
  add(state: State, order: readonly number[], kept = true): number {
    const { slots, sortAt, set, numbers, names } = this;
    const { sorts } = this.machine.network;
    this.survey(state, order);
    this.collect(state);
    for (let sort = 0; sort < sorts.length; sort++) {
      if (!this.isTime[sort]) continue;
      const [list, { modulus }] = [numbers[sort], sorts[sort]];
      names[sort][0] = ((list[0] % modulus) + modulus) % modulus;
      for (let i = 1; i < this.counts[sort]; i++)
        names[sort][i] = names[sort][i - 1] + narrowed(list[i] - list[i - 1], sorts[sort]);
    }
    for (let i = 0; i < this.used; i++) {
      const [sort, number] = [sortAt[i], state[slots[i]]];
      let at = 0;
      while (sort >= 0 && numbers[sort][at] !== number) at++;
      set.write(sort < 0 ? number : this.isTime[sort] ? names[sort][at] : at);
    }
    return set.finish(kept);
  }

  get(id: number, into: State, order: readonly number[]): void {
    this.set.open(id);
    this.survey(into, order, true);
    this.collect(into);
  }

  /** Each slot of a state that holds a timestamp, with its sort. */
  timestamps(state: State, order: readonly number[]): [slot: number, sort: number][] {
    this.survey(state, order);
    const all: [number, number][] = [];
    for (let i = 0; i < this.used; i++) if (this.isTime[this.sortAt[i]]) all.push([this.slots[i], this.sortAt[i]]);
    return all;
  }

  /**
   * Every result of adding `offsets` to a state. A gap beyond reach may be of any width, which matters if a timestamp
   * moves into it. So such a gap is widened step by step, until it is still beyond reach afterwards.
   */
  moved(state: State, offsets: Int32Array, order: readonly number[]): State[] {
    const stamps = this.timestamps(state, order);
    let results = [state.map((number, slot) => number + offsets[slot])];
    for (const [low, sort] of stamps) {
      const { reach, modulus } = this.machine.network.sorts[sort];
      const above = stamps.filter(([slot, its]) => its === sort && state[slot] > state[low]).map(([slot]) => slot);
      const below = stamps.filter(([slot, its]) => its === sort && state[slot] <= state[low]).map(([slot]) => slot);
      const gap = (numbers: (slot: number) => number): number =>
        Math.min(...above.map(numbers)) - Math.max(...below.map(numbers));
      const isFirst = below.find((slot) => state[slot] === state[low]) === low;
      if (!isFirst || gap((slot) => state[slot]) <= reach) continue;
      const after = gap((slot) => state[slot] + offsets[slot]);
      const widths = [0];
      while (after + widths[widths.length - 1] <= reach) widths.push(widths.length * modulus);
      results = results.flatMap((result) =>
        widths.map((width) =>
          width === 0 ? result : result.map((number, slot) => (above.includes(slot) ? number + width : number)),
        ),
      );
    }
    return results;
  }
}
