// The same mechanism over HTM (sections 2.2.2 and 2.2.3). A hardware transaction is not instrumented, and an abort leaves
// nothing of it, so one that must wait runs again in software.
import type { Steps } from '../../hw/machine/instructions.js';
import type { Key, Value } from '../../spec/history/history.js';
import { Hardware, htm, leaveHardware, type Serial } from './htm.js';
import { Await, descheduling, Retry, WaitPred } from './reference.js';

export const uninstrumented = (Base: typeof Retry): typeof Retry =>
  class extends Base {
    override *read(key: Key): Steps<Value> {
      return yield* this.inner instanceof Hardware ? this.inner.read(key) : super.read(key);
    }

    override *write(key: Key, value: Value): Steps {
      yield* this.inner instanceof Hardware ? this.inner.write(key, value) : super.write(key, value);
    }
  };

/** Ours: hardware does not tell whether a transaction wrote, so each of its commits looks for waiters. */
export const alwaysWaking = (Base: typeof Retry): typeof Retry =>
  class extends Base {
    inHardware = false;

    override *begin(): Steps {
      yield* super.begin();
      this.inHardware = this.inner instanceof Hardware;
    }

    override wrote(): boolean {
      return this.inHardware || super.wrote();
    }
  };

/** Algorithm 5, line 1. The transaction stays in software until it has a wish. */
export const restartingInSoftware = (Base: typeof Retry): typeof Retry =>
  class extends Base {
    override *prepareWait(): Steps {
      if (!(this.inner instanceof Hardware)) yield* super.prepareWait();
      if (!this.wish) leaveHardware((this.inner as Hardware | Serial).local);
    }
  };

export const inBothModes = (Base: typeof Retry): typeof Retry =>
  restartingInSoftware(alwaysWaking(uninstrumented(Base)));

export const retryOverHtm = descheduling(inBothModes(Retry))('condition-sync/retry-over-htm', htm);
export const awaitOverHtm = descheduling(inBothModes(Await))('condition-sync/await-over-htm', htm);

/** Section 2.2.6: the code of an explicit abort can name a predicate, so WaitPred need not run again. */
export const waitPredOverHtm = descheduling(alwaysWaking(uninstrumented(WaitPred)))(
  'condition-sync/wait-pred-over-htm',
  htm,
);
