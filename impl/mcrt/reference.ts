// The core of McRT-STM (Saha, Adl-Tabatabai, Hudson, Minh and Hertzberg, 2006): versioned reads, and writes in place
// under a lock. Validating after each read, and giving a rolled-back variable a new version, are our repairs.
import { cas, cells, load, type Steps, store } from '../../hw/machine/instructions.js';
import { abort, data, type TmModel, type Transaction } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';

export const lock = cells('lock', false);
const version = cells('version', 0);

export class Mcrt implements Transaction {
  reads = new Map<Key, number>();
  /** The old value of each variable that we have locked. */
  undo = new Map<Key, Value>();

  *read(key: Key): Steps<Value> {
    if (this.undo.has(key)) return yield* load(data(key));
    const seen = yield* load(version(key));
    if (yield* load(lock(key))) abort();
    if (!this.reads.has(key)) this.reads.set(key, seen);
    const value = yield* load(data(key));
    yield* this.validateRead();
    return value;
  }

  *write(key: Key, value: Value): Steps {
    if (!this.undo.has(key)) {
      if (!(yield* cas(lock(key), false, true))) abort();
      this.undo.set(key, yield* load(data(key)));
    }
    yield* store(data(key), value);
  }

  *commit(): Steps {
    yield* this.validate();
    for (const key of this.undo.keys()) yield* this.release(key);
  }

  *rollback(): Steps {
    for (const [key, old] of this.undo) {
      yield* store(data(key), old);
      yield* this.releaseUndone(key);
    }
  }

  *validate(): Steps {
    for (const [key, seen] of this.reads) {
      if (!this.undo.has(key) && (yield* load(lock(key)))) abort();
      if ((yield* load(version(key))) !== seen) abort();
    }
  }

  *release(key: Key): Steps {
    yield* store(version(key), (yield* load(version(key))) + 1);
    yield* store(lock(key), false);
  }

  *validateRead(): Steps {
    yield* this.validate();
  }

  *releaseUndone(key: Key): Steps {
    yield* this.release(key);
  }
}

export const mcrt: TmModel = {
  id: 'mcrt',
  transaction: () => new Mcrt(),
  clocks: [version],
  rewind({ set }, { keys }) {
    for (const key of keys) set(version(key), 0);
  },
};
