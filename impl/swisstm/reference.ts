// SwissTM, as Natarajan and Mittal sketch it in section III, where it is the scheme NL. Several words share a pair of
// locks, a stripe. The order of the steps is our reconstruction, and so is a contention manager that always gives way.

import { cas, cell, cells, load, repeat, rmw, type Steps, store, until } from '../../hw/machine/instructions.js';
import { withEntry } from '../../hw/machine/sorted.js';
import { abort, data, type Transaction } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { addressOf, NO_FALSE_CONFLICTS } from '../parts/aliasing.js';
import { tunableFamily } from '../parts/tunable.js';

export const LOCKED = 'locked';
export type Version = number | typeof LOCKED;

export const clock = cell('clock', 0);
export const readLock = cells<Version>('rlock', 0);
const writeLock = cells('wlock', false);

/** The usual values are small enough for a search to fill a ring. The paper's are in docs/families/swisstm.md. */
const RANGES = {
  stripes: [2 ** 18, 1, 2 ** 30],
  words: [2, 1, 2 ** 20],
  buckets: [2, 1, 64],
  warm: [1, 0, 1],
  threshold: [0, 0, 1e9],
  window: [0, 0, 1e9],
} as const;

export class Swiss implements Transaction {
  validTs = 0;
  /** By word, not by stripe. */
  reads = new Map<Key, number>();
  writes = new Map<Key, Value>();
  /** The version of each stripe whose write lock we hold. */
  owned = new Map<number, number>();
  committing = false;

  constructor(readonly settings: Readonly<Record<keyof typeof RANGES, number>>) {}

  stripeOf(key: Key): number {
    return Math.floor(addressOf(key) / this.settings.words) % this.settings.stripes;
  }

  *begin(): Steps {
    this.validTs = yield* load(clock);
  }

  *read(key: Key): Steps<Value> {
    if (this.writes.has(key)) return this.writes.get(key) as Value;
    if (this.owned.has(this.stripeOf(key))) return yield* load(data(key));
    const { version, value } = yield* this.loadConsistent(key);
    if (!this.reads.has(key)) this.reads = withEntry(this.reads, key, version);
    if (version > this.validTs) yield* this.extend();
    return value;
  }

  *loadConsistent(key: Key): Steps<{ version: number; value: Value }> {
    const lock = readLock(this.stripeOf(key));
    const found = { version: 0, value: 0 as Value };
    yield* repeat(this, function* () {
      found.version = (yield* until(lock, (version) => version !== LOCKED)) as number;
      found.value = yield* load(data(key));
      return (yield* load(lock)) === found.version;
    });
    return found;
  }

  *write(key: Key, value: Value): Steps {
    const stripe = this.stripeOf(key);
    if (!this.owned.has(stripe)) {
      if (!(yield* cas(writeLock(stripe), false, true))) abort();
      // Only the holder of the write lock locks the read lock.
      const version = (yield* load(readLock(stripe))) as number;
      this.owned = withEntry(this.owned, stripe, version);
      if (version > this.validTs) yield* this.extend();
    }
    this.writes = withEntry(this.writes, key, value);
  }

  *extend(): Steps {
    const now = yield* load(clock);
    yield* this.validate();
    this.validTs = now;
  }

  *validate(): Steps {
    for (const [key, version] of this.reads) yield* this.check(key, version);
  }

  *check(key: Key, version: number): Steps {
    const now = yield* load(readLock(this.stripeOf(key)));
    if (now === version || (now === LOCKED && this.owned.has(this.stripeOf(key)))) return;
    yield* this.mismatch(key, version, now);
  }

  *mismatch(_key: Key, _version: number, _now: Version): Steps {
    abort();
  }

  *commit(): Steps {
    if (this.writes.size === 0) return;
    this.committing = true;
    for (const stripe of this.owned.keys()) yield* store(readLock(stripe), LOCKED);
    const ts = 1 + (yield* rmw(clock, (now) => now + 1));
    if (ts !== this.validTs + 1) yield* this.validate();
    yield* this.publish(ts);
  }

  *publish(ts: number): Steps {
    for (const [key, value] of this.writes) yield* store(data(key), value);
    for (const stripe of this.owned.keys()) yield* this.unlock(stripe, ts);
  }

  *unlock(stripe: number, version: number): Steps {
    if (this.committing) yield* store(readLock(stripe), version);
    yield* store(writeLock(stripe), false);
  }

  *rollback(): Steps {
    for (const [stripe, version] of this.owned) yield* this.unlock(stripe, version);
  }
}

export const scheme = tunableFamily(
  { id: 'swisstm', clocks: [clock], formulas: { 'no-false-conflicts': NO_FALSE_CONFLICTS } },
  RANGES,
);

export const swisstm = scheme('', Swiss);
