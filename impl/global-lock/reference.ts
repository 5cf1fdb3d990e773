// One mutex around every transaction.
import { cell, load, type Steps, store } from '../../hw/machine/instructions.js';
import { acquire, release } from '../../hw/machine/locks.js';
import { data, type TmModel, type Transaction } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';

const mutex = cell('mutex', false);

export class GlobalLock implements Transaction {
  *begin(): Steps {
    yield* acquire(mutex);
  }

  *read(key: Key): Steps<Value> {
    return yield* load(data(key));
  }

  *write(key: Key, value: Value): Steps {
    yield* store(data(key), value);
  }

  *commit(): Steps {
    yield* release(mutex);
  }
}

export const globalLock: TmModel = {
  id: 'global-lock',
  irrevocable: true,
  transaction: () => new GlobalLock(),
};
