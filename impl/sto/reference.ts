// The commit protocol of Software Transactional Objects (Hu, Han and Bai): lock the writes, validate the reads, install.
// The paper has one cell and atomic actions (see traces.ts). Many cells, values and the split into accesses are ours.

import { cas, cells, load, type Steps, store, until } from '../../hw/machine/instructions.js';
import { withEntry } from '../../hw/machine/sorted.js';
import { abort, data, type TmModel } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { WriteBuffered } from '../parts/write-buffer.js';

export interface Word {
  readonly v: number;
  readonly locked: boolean;
}

export const word = cells<Word>('word', { v: 0, locked: false });

export class Sto extends WriteBuffered {
  /** Every version that was read of each key: a repeated read goes to memory again. */
  reads = new Map<Key, readonly number[]>();
  /** The version that each lock had when we took it. */
  held = new Map<Key, number>();

  *readShared(key: Key): Steps<Value> {
    const { v } = yield* until(word(key), ({ locked }) => !locked);
    const value = yield* load(data(key));
    const after = yield* load(word(key));
    if (after.locked || after.v !== v) abort();
    this.note(key, v);
    return value;
  }

  note(key: Key, v: number): void {
    this.reads = withEntry(this.reads, key, [...new Set(this.reads.get(key)).add(v)]);
  }

  *commit(): Steps {
    yield* this.prepare();
    yield* this.decide();
    for (const [key, v] of this.held) yield* this.install(key, v);
  }

  *prepare(): Steps {
    yield* this.lockWrites();
    yield* this.sequencePoint();
    yield* this.validate();
  }

  *lockWrites(): Steps {
    for (const key of this.writes.keys()) yield* this.lock(key);
  }

  *lock(key: Key): Steps {
    let free: Word;
    do free = yield* until(word(key), ({ locked }) => !locked);
    while (!(yield* cas(word(key), free, { ...free, locked: true })));
    this.held.set(key, free.v);
  }

  /** Fixes the transaction's place in the serial order. Like `decide`, it is a ghost action: see witness.ts. */
  *sequencePoint(): Steps {}

  *validate(): Steps {
    for (const [key, versions] of this.reads) {
      const { v, locked } = yield* this.inspect(key);
      if ((locked && !this.held.has(key)) || versions.some((read) => read !== v)) abort();
    }
  }

  *inspect(key: Key): Steps<Word> {
    return yield* load(word(key));
  }

  /** The point of no return. */
  *decide(): Steps {}

  *install(key: Key, v: number): Steps {
    yield* store(data(key), this.writes.get(key) as Value);
    yield* this.release(key, v + 1);
  }

  *release(key: Key, v: number): Steps {
    yield* store(word(key), { v, locked: false });
  }

  *rollback(): Steps {
    for (const [key, v] of this.held) yield* store(word(key), { v, locked: false });
  }
}

export const sto: TmModel = {
  id: 'sto',
  transaction: () => new Sto(),
  rewind({ get, set }, { keys }) {
    for (const key of keys) set(word(key), { ...get(word(key)), v: 0 });
  },
};
