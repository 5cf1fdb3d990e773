import { load, type Steps, store } from '../../hw/machine/instructions.js';
import { data, type TmModel, type Transaction } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { keysIn } from '../../spec/properties/waiting.js';
import { mcrt } from '../mcrt/reference.js';
import { norec } from '../norec/reference.js';
import { tl2 } from '../tl2/reference.js';
import { tlrw } from '../tlrw/reference.js';
import { Eager, eager, lock } from './eager.js';
import {
  Await,
  type Deschedule,
  descheduling,
  Retry,
  WaitPred,
  type Wish,
  withAwait,
  withRetry,
  withWaitPred,
} from './reference.js';

const named = (name: string): string => `condition-sync/${name}`;
const variant = (name: string, Kind: typeof Deschedule, base = eager): TmModel => descheduling(Kind)(named(name), base);

export const [retryOverMcrt, retryOverTlrw, retryOverTl2, retryOverNorec] = [mcrt, tlrw, tl2, norec].map((base) =>
  withRetry(named(`retry-over-${base.id}`), base),
);
export const awaitAddresses = withAwait(named('await'), eager);
export const waitPred = withWaitPred(named('wait-pred'), eager);

// As published.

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

/** The flag is a local that is cleared before the transaction, so an abort leaves it set. */
const keepingFlag = (Base: typeof Retry): typeof Retry =>
  class extends Base {
    joined = false;

    override *register(tx: Transaction, wish: Wish): Steps<boolean> {
      if (yield* super.register(tx, wish)) this.joined = true;
      return this.joined;
    }
  };

export const staleFlag = variant('stale-flag', keepingFlag(Retry));
export const rawLog = variant('raw-log', loggingRawLoads(Retry));
export const dropUndoLog = variant('drop-undo-log', DropsUndoLog);
export const resetLocks = variant('reset-locks', resettingLocks(Retry), resettable);
export const asPublished = variant(
  'as-published',
  keepingFlag(loggingRawLoads(resettingLocks(DropsUndoLog))),
  resettable,
);

// Mutants.

export const skipRecheck = variant(
  'skip-recheck',
  class extends Retry {
    override *register(tx: Transaction, wish: Wish): Steps<boolean> {
      yield* this.join(tx, wish);
      return true;
    }
  },
);

export const leaveAsleep = variant(
  'leave-asleep',
  class extends WaitPred {
    override *claim(): Steps {}
  },
);

export const copyBeforeCommit = variant(
  'copy-before-commit',
  class extends Retry {
    copy: number[] = [];

    override *begin(): Steps {
      this.copy = yield* super.copyWaiters();
      yield* super.begin();
    }

    override *copyWaiters(): Steps<number[]> {
      return this.copy;
    }
  },
);

export const commitAtWait = variant(
  'commit-at-wait',
  class extends WaitPred {
    override *prepareWait(): Steps {
      yield* this.commit();
      yield* super.prepareWait();
    }
  },
);

export const recordBeforeUndo = variant(
  'record-before-undo',
  class extends Await {
    override *prepareWait(): Steps {
      for (const key of this.condition ? keysIn(this.condition) : []) this.seen.set(key, yield* this.read(key));
      yield* super.prepareWait();
    }
  },
  // It can also spin, which over a base with a clock would make new states without end.
  tlrw,
);
