// The pessimistic STM of Heindl and Pokam (section 2.1): two-phase locking, where a refusal aborts the requester.

import { cells, load, rmw, type Steps, store } from '../../hw/machine/instructions.js';
import { withEntry } from '../../hw/machine/sorted.js';
import { abort, data } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { WriteBuffered } from '../parts/write-buffer.js';

/** A lock word is the number of readers, or this. */
export const EXCLUSIVE = -1;
export const lock = cells('lock', 0);

export class TwoPhase extends WriteBuffered {
  held = new Map<Key, 'read' | 'write'>();

  *readShared(key: Key): Steps<Value> {
    if (!this.held.has(key)) {
      if ((yield* rmw(lock(key), (word) => (word === EXCLUSIVE ? word : word + 1))) === EXCLUSIVE) abort();
      this.held = withEntry(this.held, key, 'read');
    }
    return yield* load(data(key));
  }

  override *write(key: Key, value: Value): Steps {
    if (this.held.get(key) !== 'write') {
      const before = yield* rmw(lock(key), (word) => (this.grantable(key, word) ? EXCLUSIVE : word));
      if (!this.grantable(key, before)) abort();
      this.held = withEntry(this.held, key, 'write');
    }
    this.writes = withEntry(this.writes, key, value);
  }

  /** There is no writer, and no reader but ourselves. */
  grantable(key: Key, word: number): boolean {
    return word === (this.held.has(key) ? 1 : 0);
  }

  *commit(): Steps {
    yield* this.writeBack();
    yield* this.unlock();
  }

  *rollback(): Steps {
    yield* this.unlock();
  }

  *unlock(): Steps {
    for (const [key, mode] of this.held) {
      if (mode === 'write') yield* store(lock(key), 0);
      else yield* rmw(lock(key), (readers) => readers - 1);
    }
  }
}
