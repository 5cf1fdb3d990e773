// Transactional Locking II (Dice, Shalev and Shavit, 2006): a global clock, versioned locks, and buffered writes.

import { cell, cells, load, rmw, type Steps, store } from '../../hw/machine/instructions.js';
import { inOrder } from '../../hw/machine/sorted.js';
import { abort, data, type TmModel } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { WriteBuffered } from '../parts/write-buffer.js';

export interface Word {
  readonly v: number;
  readonly locked: boolean;
}

const clock = cell('clock', 0);
export const lock = cells<Word>('lock', { v: 0, locked: false });

export class Tl2 extends WriteBuffered {
  readVersion = 0;
  writeVersion = 0;
  reads = new Set<Key>();
  /** The version that each lock had when we took it. */
  held = new Map<Key, number>();

  *begin(): Steps {
    this.readVersion = yield* load(clock);
  }

  *readShared(key: Key): Steps<Value> {
    const value = yield* this.loadConsistent(key);
    this.reads = new Set(inOrder(this.reads.add(key)));
    return value;
  }

  *loadConsistent(key: Key): Steps<Value> {
    const before = yield* load(lock(key));
    const value = yield* load(data(key));
    const after = yield* load(lock(key));
    if (!this.current(before) || after.locked || after.v !== before.v) abort();
    return value;
  }

  current({ v, locked }: Word): boolean {
    return !locked && v <= this.readVersion;
  }

  *commit(): Steps {
    if (this.writes.size === 0) return;
    yield* this.prepare();
    yield* this.publish();
  }

  *prepare(): Steps {
    yield* this.lockWrites();
    yield* this.tick();
    if (this.writeVersion !== this.readVersion + 1) yield* this.validate();
  }

  *publish(): Steps {
    yield* this.writeBack();
    yield* this.unlock();
  }

  *lockWrites(): Steps {
    for (const key of this.writes.keys()) {
      const { v, locked } = yield* rmw(lock(key), (word) => ({ ...word, locked: true }));
      if (locked) abort();
      this.held.set(key, v);
    }
  }

  *tick(): Steps {
    this.writeVersion = 1 + (yield* rmw(clock, (now) => now + 1));
  }

  *validate(): Steps {
    for (const key of this.reads) {
      const { v, locked } = yield* this.inspect(key);
      if (!this.current({ v, locked: locked && !this.held.has(key) })) abort();
    }
  }

  *inspect(key: Key): Steps<Word> {
    return yield* load(lock(key));
  }

  *unlock(): Steps {
    for (const key of this.held.keys()) yield* store(lock(key), { v: this.writeVersion, locked: false });
  }

  *rollback(): Steps {
    for (const [key, v] of this.held) yield* store(lock(key), { v, locked: false });
  }
}

export const tl2: TmModel = {
  id: 'tl2',
  transaction: () => new Tl2(),
  clocks: [clock],
  rewind({ get, set }, { keys }) {
    set(clock, 0);
    for (const key of keys) set(lock(key), { ...get(lock(key)), v: 0 });
  },
};
