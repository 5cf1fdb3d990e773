// The optimistic STMs of Heindl and Pokam (SIMUTools 2009, section 2.2): invisible versioned reads, write locks taken at
// the first write, and no clock. The paper has no data values, and its steps are coarser than these.

import { cells, fence, load, rmw, type Steps, store } from '../../hw/machine/instructions.js';
import { withEntry } from '../../hw/machine/sorted.js';
import { abort, data, type TmModel, type Transaction } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';

export interface Word {
  readonly version: number;
  /** `committing` is ours: it tells validators that the version is about to rise. */
  readonly lock: 'free' | 'held' | 'committing';
}

export const meta = cells<Word>('meta', { version: 0, lock: 'free' });

/** Write buffering (section 2.2.1). */
export class Buffering implements Transaction {
  /** What the first read of each object found. */
  reads = new Map<Key, { readonly version: number; readonly value: Value }>();
  /** The version of each object that we have locked. */
  owned = new Map<Key, number>();
  log = new Map<Key, Value>();

  *read(key: Key): Steps<Value> {
    const value = this.owned.has(key) ? yield* this.readOwn(key) : yield* this.open(key);
    yield* this.validateRead();
    return value;
  }

  *readOwn(key: Key): Steps<Value> {
    return this.log.get(key) as Value;
  }

  *open(key: Key): Steps<Value> {
    const before = yield* this.inspect(key);
    if (before.lock !== 'free') return this.readLocked(key);
    const value = yield* load(data(key));
    const after = yield* load(meta(key));
    if (after.lock !== 'free' || after.version !== before.version) abort();
    return this.record(key, before.version, value);
  }

  *inspect(key: Key): Steps<Word> {
    return yield* load(meta(key));
  }

  /** The owner has not touched memory, so a repeated read may go on with what it has. */
  readLocked(key: Key): Value {
    return (this.reads.get(key) ?? abort()).value;
  }

  record(key: Key, version: number, value: Value): Value {
    if (!this.reads.has(key)) this.reads = withEntry(this.reads, key, { version, value });
    return value;
  }

  *write(key: Key, value: Value): Steps {
    if (!this.owned.has(key)) {
      const { version, lock } = yield* this.tryLock(key);
      if (lock !== 'free') abort();
      this.owned = withEntry(this.owned, key, version);
    }
    yield* this.update(key, value);
  }

  *tryLock(key: Key): Steps<Word> {
    return yield* rmw(meta(key), (word): Word => (word.lock === 'free' ? { ...word, lock: 'held' } : word));
  }

  *update(key: Key, value: Value): Steps {
    this.log = withEntry(this.log, key, value);
  }

  *commit(): Steps {
    if (this.owned.size > 0) yield* this.announce();
    yield* this.validate();
    for (const [key, value] of this.redo()) yield* store(data(key), value);
    yield* this.unlock(1);
  }

  *announce(): Steps {
    for (const [key, version] of this.owned) yield* store(meta(key), { version, lock: 'committing' });
    yield* this.drain();
  }

  *drain(): Steps {
    yield* fence();
  }

  *validateRead(): Steps {
    yield* this.validate();
  }

  *validate(): Steps {
    for (const key of this.reads.keys()) if (!this.valid(key, yield* load(meta(key)))) abort();
  }

  valid(key: Key, word: Word): boolean {
    return word.version === this.reads.get(key)?.version && (this.owned.has(key) || !this.threatens(word));
  }

  threatens({ lock }: Word): boolean {
    return lock === 'committing';
  }

  redo(): Iterable<[Key, Value]> {
    return this.log;
  }

  *unlock(rise: number): Steps {
    for (const [key, version] of this.owned) yield* store(meta(key), { version: version + rise, lock: 'free' });
  }

  *rollback(): Steps {
    yield* this.unlock(0);
  }
}

/** Updates in place (section 2.2.2): the log holds the old values. */
export class InPlace extends Buffering {
  override *readOwn(key: Key): Steps<Value> {
    return yield* load(data(key));
  }

  override readLocked(): Value {
    return abort();
  }

  override *update(key: Key, value: Value): Steps {
    if (!this.log.has(key)) yield* super.update(key, yield* load(data(key)));
    yield* store(data(key), value);
  }

  override redo(): Iterable<[Key, Value]> {
    return [];
  }

  override *rollback(): Steps {
    for (const [key, value] of this.log) yield* store(data(key), value);
    yield* this.unlock(1);
  }
}

export const stmVariants: TmModel = { id: 'stm-variants', transaction: () => new Buffering(), clocks: [meta] };
