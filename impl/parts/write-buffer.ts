import { type Steps, store } from '../../hw/machine/instructions.js';
import { withEntry } from '../../hw/machine/sorted.js';
import { data, type Transaction } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';

/** What every deferred-update TM does alike: writes go to a private buffer, and reads look there first. */
export abstract class WriteBuffered implements Transaction {
  /** In key order, so that descriptors do not differ by the order of their writes. */
  writes = new Map<Key, Value>();

  abstract readShared(key: Key): Steps<Value>;
  abstract commit(): Steps;

  *read(key: Key): Steps<Value> {
    const own = this.writes.get(key);
    return own !== undefined ? own : yield* this.readShared(key);
  }

  *write(key: Key, value: Value): Steps {
    this.writes = withEntry(this.writes, key, value);
  }

  *writeBack(): Steps {
    for (const [key, value] of this.writes) yield* store(data(key), value);
  }
}
