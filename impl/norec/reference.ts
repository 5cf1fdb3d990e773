// NOrec (Dalessandro, Spear and Scott, 2010): one sequence lock, buffered writes, and validation by value.
import { cas, cell, load, type Steps, store, until } from '../../hw/machine/instructions.js';
import { abort, data, type TmModel } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { WriteBuffered } from '../parts/write-buffer.js';

/** Odd while a writer is writing back. */
export const sequence = cell('sequence', 0);

export const quiet = (): Steps<number> => until(sequence, (now) => now % 2 === 0);

export class Norec extends WriteBuffered {
  snapshot = 0;
  reads: [Key, Value][] = [];

  *begin(): Steps {
    this.snapshot = yield* quiet();
  }

  *readShared(key: Key): Steps<Value> {
    const value = yield* this.loadConsistent(key);
    this.reads.push([key, value]);
    return value;
  }

  *loadConsistent(key: Key): Steps<Value> {
    let value = yield* load(data(key));
    while ((yield* load(sequence)) !== this.snapshot) {
      yield* this.validate();
      value = yield* load(data(key));
    }
    return value;
  }

  *validate(): Steps {
    do {
      this.snapshot = yield* quiet();
      yield* this.compareValues();
    } while ((yield* load(sequence)) !== this.snapshot);
  }

  *compareValues(): Steps {
    for (const [key, value] of this.reads) if ((yield* load(data(key))) !== value) abort();
  }

  *commit(): Steps {
    if (this.writes.size === 0) return;
    yield* this.lock();
    yield* this.writeBack();
    yield* store(sequence, this.snapshot + 2);
  }

  *lock(): Steps {
    while (!(yield* cas(sequence, this.snapshot, this.snapshot + 1))) yield* this.validate();
  }
}

export const norec: TmModel = {
  id: 'norec',
  transaction: () => new Norec(),
  clocks: [sequence],
  rewind: ({ get, set }) => set(sequence, get(sequence) % 2),
};
