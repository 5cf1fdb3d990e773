// States that differ only by a renaming of the threads have the same future, so one stands for them all.
import { Unsuited } from '../../hw/machine/errors.js';
import type { Symmetry } from '../../hw/machine/system.js';
import { type Monitor, VIOLATED } from '../questions/question.js';
import { IntList } from './vectors.js';

export class Orbits<E> implements Monitor<E> {
  /** The events by which each state of the monitor was first reached. Its image is where they lead when renamed. */
  private readonly arrivals: (readonly E[] | undefined)[] = [undefined];
  /** A row for each state: the one before it, then its images, with 0 for those not yet needed. */
  private readonly rows = new IntList();

  constructor(
    private readonly symmetry: Symmetry<E>,
    private readonly monitor?: Monitor<E>,
  ) {}

  next(from: number, events: readonly E[]): number {
    const { arrivals, rows, symmetry } = this;
    const state = this.monitor?.next(from, events) ?? 0;
    while (arrivals.length <= state) arrivals.push(undefined);
    if (state > 0 && !arrivals[state]) {
      arrivals[state] = events;
      rows.extendTo((state + 1) * symmetry.size);
      rows.data[state * symmetry.size] = from;
    }
    return state;
  }

  accepts(state: number): boolean {
    return this.monitor?.accepts?.(state) ?? true;
  }

  /** Of the renamings that make the system's state least, the one that does so for the monitor's too. */
  least(state: number, renamings: readonly number[]): number {
    let best = renamings[0];
    for (let i = 1; i < renamings.length; i++)
      if (this.image(state, renamings[i]) < this.image(state, best)) best = renamings[i];
    return best;
  }

  image(state: number, renaming: number): number {
    if (state === 0 || renaming === 0) return state;
    const { rows, symmetry } = this;
    const row = state * symmetry.size;
    if (rows.data[row + renaming] === 0) {
      const events = symmetry.events(this.arrivals[state] as readonly E[], renaming);
      const image = this.next(this.image(rows.data[row], renaming), events);
      if (image === VIOLATED) throw new Unsuited('symmetry');
      rows.data[row + renaming] = image;
    }
    return rows.data[row + renaming];
  }
}
