// Algorithms 4 and 5 as they are printed.
import { load, type Steps, store } from '../../hw/machine/instructions.js';
import { data, type TmModel } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { Eager, eager, lock } from './eager.js';
import { Retry } from './reference.js';
import { variant } from './variants.js';

const loggingRawLoads = (Base: typeof Retry): typeof Retry =>
  class extends Base {
    override *read(key: Key): Steps<Value> {
      if (!this.logs() || this.written.includes(key)) return yield* super.read(key);
      const raw = yield* load(data(key));
      const value = yield* super.read(key);
      this.seen.set(key, raw);
      return value;
    }
  };

class DropsUndoLog extends Retry {
  override *prepareWait(): Steps {
    if (!this.logs()) this.inner = undefined;
    yield* super.prepareWait();
  }
}

/** Only the rollback of a wait resets the locks: an abort releases them by Algorithm 11. */
class Resettable extends Eager {
  resets = false;

  override *releaseUndone(): Steps {
    if (!this.resets) return yield* super.releaseUndone();
    for (const [key, v] of this.held) yield* store(lock(key), { owner: 0, v });
  }
}

const resettable: TmModel = { ...eager, transaction: (context) => new Resettable(context) };

const resettingLocks = (Base: typeof Retry): typeof Retry =>
  class extends Base {
    override *prepareWait(): Steps {
      yield* super.prepareWait();
      if (this.wish) (this.inner as Resettable).resets = true;
    }
  };

export const rawLog = variant('raw-log', loggingRawLoads(Retry));
export const dropUndoLog = variant('drop-undo-log', DropsUndoLog);
export const resetLocks = variant('reset-locks', resettingLocks(Retry), resettable);
export const asPublished = variant('as-published', loggingRawLoads(resettingLocks(DropsUndoLog)), resettable);
