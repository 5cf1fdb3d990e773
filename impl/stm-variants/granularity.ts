// The same STMs in the larger steps that the paper's simulation takes.

import { atomically, type Shared, type Steps } from '../../hw/machine/instructions.js';
import { withEntry } from '../../hw/machine/sorted.js';
import { abort, data } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { EXCLUSIVE, lock, TwoPhase } from './pessimistic.js';
import { type Buffering, meta } from './reference.js';

/** A change that fits both optimistic STMs. */
export type Change = (Base: typeof Buffering) => typeof Buffering;

const allValid = (tx: Buffering, { get }: Shared): boolean =>
  [...tx.reads.keys()].every((key) => tx.valid(key, get(meta(key))));

function publish(tx: Buffering, { set }: Shared): boolean {
  for (const [key, value] of tx.redo()) set(data(key), value);
  for (const [key, version] of tx.owned) set(meta(key), { version: version + 1, lock: 'free' });
  return true;
}

/** Opening an object and validating are one step each. Nothing is marked as committing. */
const coarse: Change = (Base) =>
  class extends Base {
    override *open(key: Key): Steps<Value> {
      const found = yield* atomically(`open ${key}`, ({ get }) => ({ ...get(meta(key)), value: get(data(key)) }));
      return found.lock === 'free' ? this.record(key, found.version, found.value) : this.readLocked(key);
    }

    override *validate(): Steps {
      if (!(yield* atomically('validate', (shared) => allValid(this, shared)))) abort();
    }
  };

/** Figure 1: publishing is one more step. */
export const statechart: Change = (Base) =>
  class extends coarse(Base) {
    override *commit(): Steps {
      yield* this.validate();
      yield* atomically('publish', (shared) => publish(this, shared));
    }
  };

/** The last validation and the publication are one step too. */
export const ideal: Change = (Base) =>
  class extends coarse(Base) {
    override *commit(): Steps {
      if (!(yield* atomically('commit', (shared) => allValid(this, shared) && publish(this, shared)))) abort();
    }
  };

/** With no validation to separate from the publication, this is the statechart's granularity as well. */
export class IdealTwoPhase extends TwoPhase {
  override *readShared(key: Key): Steps<Value> {
    if (this.held.has(key)) return yield* super.readShared(key);
    const value = yield* atomically(`open ${key}`, ({ get, set }) => {
      if (get(lock(key)) === EXCLUSIVE) return undefined;
      set(lock(key), get(lock(key)) + 1);
      return get(data(key));
    });
    if (value === undefined) abort();
    this.held = withEntry(this.held, key, 'read');
    return value;
  }

  override *commit(): Steps {
    yield* atomically('commit', ({ get, set }) => {
      for (const [key, value] of this.writes) set(data(key), value);
      for (const [key, mode] of this.held) set(lock(key), mode === 'write' ? 0 : get(lock(key)) - 1);
    });
  }
}
