import type { Steps } from '../../hw/machine/instructions.js';
import type { Transaction } from '../../hw/machine/tm.js';
import { keysIn } from '../../spec/properties/waiting.js';
import { tlrw } from '../tlrw/reference.js';
import { alwaysWaking, inBothModes, restartingInSoftware, uninstrumented } from './hardware.js';
import { Hardware, htm, htmOf } from './htm.js';
import { Flat, flattened, Nesting } from './nesting.js';
import { Await, Retry, WaitPred, type Wish } from './reference.js';
import { variant } from './variants.js';

/** An abort leaves the flag `wait` set, although Appendix A has it restore the state at TxBegin. */
export const staleFlag = variant(
  'stale-flag',
  class extends Retry {
    joined = false;

    override *register(tx: Transaction, wish: Wish): Steps<boolean> {
      if (yield* super.register(tx, wish)) this.joined = true;
      return this.joined;
    }
  },
);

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

// Of the hardware path.

export const retryInHardware = variant('retry-in-hardware', alwaysWaking(uninstrumented(Retry)), htm);

/** Like the original Retry, it relies on the writer's write set (section 2.1). */
export const needsWriteSet = variant('needs-write-set', restartingInSoftware(uninstrumented(Retry)), htm);

export const noSubscription = variant(
  'no-subscription',
  inBothModes(Retry),
  htmOf(
    class extends Hardware {
      override subscribed(): boolean {
        return true;
      }
    },
  ),
);

// Of nesting.

/** Only the reads of the innermost scope are waited on. */
export const innerWaitSet = variant(
  'inner-wait-set',
  class extends Nesting {
    override *enter(): Steps {
      if (!this.nested) this.seen.clear();
      yield* super.enter();
    }
  },
  flattened(Flat),
);

/** The end of an inner scope commits what there is so far, and the rest goes on as a new transaction. */
export const innerCommit = variant(
  'inner-commit',
  class extends Nesting {
    override *leave(): Steps {
      if (!this.nested) return;
      yield* super.leave();
      yield* this.commit();
      yield* this.begin();
    }
  },
  flattened(Flat),
);

/** Algorithm 11 without line 9: what follows a rollback takes itself for an inner scope. */
export const keepDepth = variant(
  'keep-depth',
  Nesting,
  flattened(
    class extends Flat {
      override *rollback(): Steps {
        const { depth } = this.local;
        yield* super.rollback();
        this.local.depth = depth;
      }
    },
  ),
);
