// The lazy STM of Li, Zhang, Chen and Fu: buffered writes, a try-lock for each word, and validation by value at commit.
// There a program assembles its own commit (see machine.ts). This is the commit of their example, for any transaction.

import { atomically, cas, cells, load, type Steps } from '../../hw/machine/instructions.js';
import { release } from '../../hw/machine/locks.js';
import { inOrder, withEntry } from '../../hw/machine/sorted.js';
import { abort, data, type TmModel } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { WriteBuffered } from '../parts/write-buffer.js';

const lock = cells('lock', false);

export class LazyStm extends WriteBuffered {
  reads = new Map<Key, Value>();
  held: Key[] = [];

  *readShared(key: Key): Steps<Value> {
    if (!this.reads.has(key)) {
      const value = yield* load(data(key));
      this.reads = withEntry(this.reads, key, value);
    }
    return this.reads.get(key) as Value;
  }

  *commit(): Steps {
    yield* this.prepare();
    yield* this.publish();
  }

  *prepare(): Steps {
    yield* this.lockAll();
    if (this.reads.size > 0 && !(yield* this.validate())) abort();
  }

  /** Ours: the paper does not say which words a commit must lock, nor in what order. */
  guarded(): Key[] {
    return inOrder([...this.reads.keys(), ...this.writes.keys()]);
  }

  *lockAll(): Steps {
    for (const key of this.guarded()) {
      if (!(yield* cas(lock(key), false, true))) abort();
      this.held.push(key);
    }
  }

  /** One instruction of the paper's machine. It does not look at locks. */
  *validate(): Steps<boolean> {
    const log = [...this.reads];
    return yield* atomically('validate', ({ get }) => log.every(([key, value]) => get(data(key)) === value));
  }

  *publish(): Steps {
    yield* this.writeBack();
    yield* this.unlock();
  }

  *unlock(): Steps {
    for (const key of this.held.toReversed()) yield* release(lock(key));
  }

  *rollback(): Steps {
    yield* this.unlock();
  }
}

export const lazyStm: TmModel = { id: 'lazy-stm', transaction: () => new LazyStm() };
