// What the machine can tell of a model's instructions besides their meaning: where each was made, and whether it was run.

interface Tracer {
  /** Instructions that have been made and not yet run. One that stays here lacks its `yield*`. */
  readonly unrun: object[];
  /** How many have been run that were no longer in that list. */
  late: number;
  /** While a counterexample is recorded, it names the line of the model that is running. */
  locate?: () => Site | undefined;
}

export interface Site {
  readonly file: string;
  readonly line: number;
}

// A model's loader may bring in another copy of this package, and all copies must share one.
const registry = globalThis as Record<symbol, Tracer | undefined>;
const KEY = Symbol.for('tmspec.tracer');
registry[KEY] ??= { unrun: [], late: 0, [Symbol.for('tmspec.inert')]: true } as Tracer;

export const tracer: Tracer = registry[KEY];
