import { OutOfBudget } from '../../spec/deciders/budget.js';
import { InputError } from '../../spec/errors.js';

/** The model itself is broken: it threw, it spins, or it is not deterministic. */
export class ModelError extends InputError {
  override readonly name: string = 'ModelError';

  constructor(reason: string, cause?: unknown) {
    super(reason);
    this.cause = cause;
  }
}

export const NONDETERMINISTIC =
  'The model is not deterministic, or keeps state where the search cannot see it. Keep shared state in cells and ' +
  "local state in the transaction's fields, and use choose() instead of randomness or time.";

/** Names what a model threw, and the line that threw it. */
function thrown(who: string, error: unknown): Error {
  if (error instanceof ModelError || error instanceof OutOfBudget) return error;
  const stack = error instanceof Error ? (error.stack ?? '') : '';
  const place = /^\s+at (?:.*\()?(?:file:\/\/)?((?!node:)[^()]+:\d+):\d+\)?$/m.exec(stack)?.[1];
  return new ModelError(`${who} threw ${String(error)}${place ? ` (${place})` : ''}`, error);
}

/** The piece of model code that is running now, for a watchdog to blame. */
export const running = { who: '', since: Infinity };

export function modelCode<A>(who: string, code: () => A): A {
  running.who = who;
  running.since = performance.now();
  try {
    return code();
  } catch (error) {
    throw thrown(who, error);
  } finally {
    running.since = Infinity;
  }
}
