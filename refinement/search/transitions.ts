// The graph of a system by itself. A search meets each of its states with many histories, and pays for its steps once.

import type { Move, State } from '../../hw/machine/system.js';
import type { Stepper } from '../questions/question.js';
import { IntList, VectorSet } from './vectors.js';

/** Renamings under which a system does the same. They are numbered, and 0 changes nothing. */
export interface Symmetry<E> {
  readonly size: number;
  /** Rewrites a state as the least of its images, and returns the renamings that do so. */
  minimize(state: State): readonly number[];
  events(events: readonly E[], renaming: number): readonly E[];
  move(move: Move, renaming: number): Move;
  /** The renaming that undoes `renaming`, and goes on as `then`. */
  undoing(renaming: number, then: number): number;
}

/** A sequence of events, made once. */
interface Word<E> {
  readonly events: readonly E[];
  readonly longer: Map<E, Word<E>>;
}

const UNCHANGED = [0];

export class Transitions<E> {
  /** By the number of a transition: where it leads, what it shows, and the renamings that made its target least. */
  readonly targets = new IntList();
  readonly events: (readonly E[])[] = [];
  readonly renamings: (readonly number[])[] = [];
  private readonly states: VectorSet;
  /** For each state, its first transition and one more than their count; zeros until it is expanded. */
  private readonly ranges = new IntList();
  private readonly empty: Word<E> = { events: [], longer: new Map() };
  private readonly current: State;
  private readonly next: State;

  constructor(
    private readonly stepper: Stepper<E>,
    private readonly symmetry?: Symmetry<E>,
  ) {
    const { initial } = stepper;
    this.states = new VectorSet(initial.length);
    this.states.add(initial);
    this.ranges.extendTo(2);
    [this.current, this.next] = [initial.slice(), initial.slice()];
  }

  get size(): number {
    return this.states.size;
  }

  /** The vector of a state, until the next call. */
  state(id: number): State {
    this.states.get(id, this.current);
    return this.current;
  }

  /** The transitions of a state are numbered from `first` up to `end`. */
  first(id: number): number {
    if (this.ranges.data[2 * id + 1] === 0) this.expand(id);
    return this.ranges.data[2 * id];
  }

  end(id: number): number {
    return this.first(id) + this.ranges.data[2 * id + 1] - 1;
  }

  moves(id: number, transition: number): Move[] {
    const choice = transition - this.first(id);
    return this.stepper.unfold(this.stepper.moves(this.state(id))[choice]);
  }

  /** The first `count` states, each before those that it leads to, as far as cycles allow. */
  sorted(count: number): Int32Array {
    const order = new Int32Array(count);
    /** For a state that has been entered, one more than its next transition. */
    const cursors = new Int32Array(count);
    const stack = count > 0 ? [0] : [];
    for (let left = count; stack.length > 0; ) {
      const id = stack[stack.length - 1];
      cursors[id] ||= this.first(id) + 1;
      if (cursors[id] > this.end(id)) order[--left] = stack.pop() as number;
      else {
        const target = this.targets.data[cursors[id]++ - 1];
        if (target < count && cursors[target] === 0) stack.push(target);
      }
    }
    return order;
  }

  private expand(id: number): void {
    const { stepper, next, targets, ranges } = this;
    const state = this.state(id);
    const first = targets.length;
    for (const move of stepper.moves(state)) {
      this.events.push(this.word(stepper.step(state, move, next)));
      this.renamings.push(this.symmetry?.minimize(next) ?? UNCHANGED);
      targets.push(this.states.add(next));
    }
    ranges.extendTo(2 * this.states.size);
    ranges.data[2 * id] = first;
    ranges.data[2 * id + 1] = targets.length - first + 1;
  }

  private word(events: readonly E[]): readonly E[] {
    let word = this.empty;
    for (const event of events) {
      let longer = word.longer.get(event);
      if (!longer) {
        longer = { events: [...word.events, event], longer: new Map() };
        word.longer.set(event, longer);
      }
      word = longer;
    }
    return word.events;
  }
}
