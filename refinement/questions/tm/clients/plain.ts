// A plain access goes straight to memory, and the harness records it as a transaction of one operation.
import { fence, load, type Steps } from '../../../../hw/machine/instructions.js';
import { data, type TmModel } from '../../../../hw/machine/tm.js';
import { WriteBuffered } from '../../../../impl/parts/write-buffer.js';
import type { Key, Value } from '../../../../spec/history/history.js';
import type { Op } from './program.js';
import type { Script } from './script.js';

class PlainAccess extends WriteBuffered {
  readShared(key: Key): Steps<Value> {
    return load(data(key));
  }

  /** Without the fence, TSO alone would break real-time order, whatever the TM did. */
  *commit(): Steps {
    yield* this.writeBack();
    if (this.writes.size > 0) yield* fence();
  }
}

export const PLAIN: TmModel = { id: 'plain', transaction: () => new PlainAccess() };

export const plainScript = (access: Op): Script => ({
  readOnly: false,
  next: (done) => [done.length === 0 ? access : { type: 'tryCommit' }],
  recall: (done) => done.length,
});
