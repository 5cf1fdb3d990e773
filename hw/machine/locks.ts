import { type Cell, cas, type Steps, store, until } from './instructions.js';

/** A test-and-test-and-set lock on a cell that is true while the lock is held. */
export function* acquire(lock: Cell<boolean>): Steps {
  do yield* until(lock, (held) => !held);
  while (!(yield* cas(lock, false, true)));
}

export function* release(lock: Cell<boolean>): Steps {
  yield* store(lock, false);
}
