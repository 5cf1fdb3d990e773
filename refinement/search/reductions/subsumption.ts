// Subsumption: a pair is dropped if another has the same state of the system, and a state of the monitor that covers its
// own, since whatever violates the property from the one does so from the other.

import { ModelError } from '../../../hw/machine/errors.js';
import { OutOfBudget } from '../../../spec/deciders/budget.js';
import type { Frontier } from '../frontier.js';
import type { Transitions } from '../transitions.js';
import { IntList } from '../vectors.js';
import type { Reduction } from './reduction.js';

const [FIRST_WAVE, GROWTH] = [256, 4];
/** A pair is compared with only so many others, which bounds its cost. */
const MAX_RIVALS = 48;
const NONE = -1;

/**
 * Dropping pairs pays only if those of a state all arrive before any is expanded. So the system's graph grows in waves,
 * and after each the pairs are taken in its topological order, in as many passes as its cycles need.
 */
class Antichains<E> implements Frontier {
  /** For each pair: the monitor's state, and the next older pair at the same state of the system. */
  private readonly watched = new IntList();
  private readonly older = new IntList();
  /** For each state of the system, one more than its newest pair, and than its newest pair that has been taken. */
  private readonly newest = new IntList();
  private readonly taken = new IntList();
  private readonly due: number[] = [];
  private waiting = 0;
  private wave = FIRST_WAVE;
  private expanded = 0;
  private order?: Int32Array;
  private place = 0;
  private idle = true;
  /** A model may break only after a violation, which is then the better answer. */
  private broken?: Error;

  constructor(
    private readonly graph: Transitions<E>,
    private readonly covers: (strict: number, weak: number) => boolean,
  ) {}

  get open(): boolean {
    return this.waiting > 0 || this.due.length > 0;
  }

  add(system: number, state: number): boolean {
    const { covers, newest, taken, older, watched } = this;
    const id = watched.length;
    watched.push(state);
    older.push(NONE);
    newest.extendTo(system + 1);
    taken.extendTo(system + 1);
    const first = newest.data[system] - 1;
    let rival = first;
    for (let i = 0; rival !== NONE && i < MAX_RIVALS; i++, rival = older.data[rival])
      if (covers(watched.data[rival], state)) return false;
    older.data[id] = first;
    for (let i = 0, kept = id; older.data[kept] !== NONE && i < MAX_RIVALS; i++) {
      rival = older.data[kept];
      if (covers(state, watched.data[rival])) older.data[kept] = older.data[rival];
      else kept = rival;
    }
    if (newest.data[system] === taken.data[system]) this.waiting++;
    newest.data[system] = id + 1;
    return true;
  }

  next(): number | undefined {
    const { due, newest, taken, older, order } = this;
    if (!order) return this.grow();
    while (due.length === 0 && this.place < order.length) {
      const system = order[this.place++];
      if (system >= newest.length || newest.data[system] === taken.data[system]) continue;
      for (let id = newest.data[system] - 1; id >= taken.data[system]; id = older.data[id]) due.push(id);
      taken.data[system] = newest.data[system];
      this.waiting--;
      this.idle = false;
    }
    if (due.length > 0) return due.pop();
    if (this.idle && this.broken) throw this.broken;
    if (this.idle) [this.order, this.wave] = [undefined, this.wave * GROWTH];
    [this.place, this.idle] = [0, true];
    return undefined;
  }

  private grow(): undefined {
    const { graph } = this;
    try {
      graph.first(this.expanded);
      this.expanded++;
    } catch (error) {
      if (!(error instanceof ModelError || error instanceof OutOfBudget)) throw error;
      this.broken = error;
    }
    if (this.broken || this.expanded === Math.min(this.wave, graph.size)) this.order = graph.sorted(this.expanded);
  }
}

export const subsumption: Reduction = {
  search({ monitor }) {
    const covers = monitor?.covers?.bind(monitor);
    return covers ? { frontier: (graph) => new Antichains(graph, covers) } : {};
  },
};
