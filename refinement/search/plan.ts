// How one space is to be searched. The reductions change the plain plan, and the explorer carries it out.

import type { Monitor, Stepper } from '../questions/question.js';
import type { Frontier } from './frontier.js';
import type { Successors } from './successors.js';
import type { Symmetry, Transitions } from './transitions.js';

/** The renamings of a symmetry, on the states of the monitor. */
export interface Orbits {
  /** Of the renamings that make the system's state least, the one that does so for the monitor's too. */
  least(state: number, renamings: readonly number[]): number;
  image(state: number, renaming: number): number;
}

export interface Plan<E> {
  readonly successors: Successors<E>;
  stepper(successors: Successors<E>): Stepper<E>;
  readonly monitor?: Monitor<E>;
  readonly symmetry?: Symmetry<E>;
  readonly orbits?: Orbits;
  frontier(graph: Transitions<E>): Frontier;
}
