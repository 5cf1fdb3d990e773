// A small correct TM for tests to put faults into.
import { abort, cas, cell, data, load, store, until } from 'tmspec/hw';

export const sequence = cell('sequence', 0);

/** A sequence lock with buffered writes. A read is not validated while `careless()`. */
export class SeqLock {
  snapshot = 0;
  writes = new Map();

  careless() {
    return false;
  }

  *noteRead() {}

  *begin() {
    this.snapshot = yield* until(sequence, (now) => now % 2 === 0);
  }

  *read(key) {
    if (this.writes.has(key)) return this.writes.get(key);
    const value = yield* load(data(key));
    if ((yield* load(sequence)) !== this.snapshot && !this.careless()) abort();
    yield* this.noteRead(key);
    return value;
  }

  *write(key, value) {
    this.writes.set(key, value);
  }

  *commit() {
    if (this.writes.size === 0) return;
    if (!(yield* cas(sequence, this.snapshot, this.snapshot + 1))) abort();
    for (const [key, value] of this.writes) yield* store(data(key), value);
    yield* store(sequence, this.snapshot + 2);
  }
}

export const modelOf = (Class, fields = {}) => ({
  id: 'mine',
  transaction: (context) => new Class(context),
  ...fields,
});
