// A reduction makes an exhaustive search smaller, and changes no verdict. Each is one file in this folder.

import type { ThreadOptions } from '../../../hw/machine/thread.js';
import type { ReductionName } from '../../questions/options.js';
import type { EventTraits, Reducible } from '../../questions/question.js';
import type { Surroundings } from '../../source/surroundings.js';
import type { Plan } from '../plan.js';

/** What is known of the threads before they run. */
export interface Threads<E> {
  readonly traits: EventTraits<E>;
  surroundings(): Surroundings;
  /** Tells the user why a reduction was not applied. */
  note(text: string): void;
}

/** It has either or both of these. */
export interface Reduction {
  /** Changes what a step or a state of a thread is, before the machine is built. */
  threads?<E>(threads: Threads<E>): Partial<ThreadOptions<E>>;
  /** Changes how the machine is searched. */
  search?<E>(plan: Plan<E>, subject: Reducible<E>): Partial<Plan<E>>;
}

/** A reduction has turned out not to suit the model. The search starts again without it. */
export class Unsuited extends Error {
  constructor(readonly reduction: ReductionName) {
    super();
  }
}
