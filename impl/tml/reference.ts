// Transactional Mutex Locks (Dalessandro, Dice, Scott, Shavit and Spear, 2010): a sequence lock, with writes in place.
import { cas, cell, load, type Steps, store, until } from '../../hw/machine/instructions.js';
import { abort, data, type TmModel, type Transaction } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';

/** Odd while a writer is active. */
export const sequence = cell('sequence', 0);

export class Tml implements Transaction {
  snapshot = 0;
  writer = false;

  *begin(): Steps {
    this.snapshot = yield* until(sequence, (now) => now % 2 === 0);
  }

  *read(key: Key): Steps<Value> {
    const value = yield* load(data(key));
    yield* this.validate();
    return value;
  }

  *validate(): Steps {
    if (!this.writer && (yield* load(sequence)) !== this.snapshot) abort();
  }

  *write(key: Key, value: Value): Steps {
    if (!this.writer && !(yield* cas(sequence, this.snapshot, this.snapshot + 1))) abort();
    this.writer = true;
    yield* store(data(key), value);
  }

  *commit(): Steps {
    if (this.writer) yield* store(sequence, this.snapshot + 2);
  }
}

export const tml: TmModel = {
  id: 'tml',
  irrevocable: true,
  transaction: () => new Tml(),
  clocks: [sequence],
  rewind: ({ get, set }) => set(sequence, get(sequence) % 2),
};
