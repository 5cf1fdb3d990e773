import type { Steps } from '../../hw/machine/instructions.js';
import { acquire, release } from '../../hw/machine/locks.js';
import type { TmModel } from '../../hw/machine/tm.js';
import { globalLock } from '../global-lock/reference.js';
import { mcrt } from '../mcrt/reference.js';
import { norec } from '../norec/reference.js';
import { tl2 } from '../tl2/reference.js';
import { tlrw } from '../tlrw/reference.js';
import {
  type Condvar,
  counter,
  Deferred,
  queueLock,
  Speculative,
  signalling,
  withDeferredSignals,
  withSpeculativeSignals,
} from './reference.js';

const named = (name: string): string => `tx-condvars/${name}`;
/** By default over a global lock, so that no fault can be blamed on the base. */
export const variant = (name: string, Kind: typeof Condvar, base = globalLock): TmModel =>
  signalling(Kind)(named(name), base);

const deferredOver = (base: TmModel): TmModel => withDeferredSignals(named(`deferred-over-${base.id}`), base);
const speculativeOver = (base: TmModel): TmModel => withSpeculativeSignals(named(`speculative-over-${base.id}`), base);

export const [deferredOverLock, deferredOverMcrt, deferredOverTlrw, deferredOverTl2] = [
  globalLock,
  mcrt,
  tlrw,
  tl2,
].map(deferredOver);
export const [speculativeOverLock, speculativeOverTlrw, speculativeOverNorec, speculativeOverTl2] = [
  globalLock,
  tlrw,
  norec,
  tl2,
].map(speculativeOver);

/** Ours: with the snapshot taken before the condition is tested, a read-only commit need not validate. */
export const earlySnapshot = variant(
  'early-snapshot',
  class extends Deferred {
    override *begin(): Steps {
      yield* super.begin();
      if (this.variable) this.snapshot = yield* this.read(counter(this.variable));
    }
  },
  tl2,
);

// As published.

class EnqueuesFirst extends Deferred {
  override *enter(): Steps<boolean> {
    yield* acquire(queueLock(this.variable));
    yield* this.enqueue();
    yield* release(queueLock(this.variable));
    return yield* this.unsignalled();
  }
}

const clearingOwnFlag = (Base: typeof Condvar): typeof Condvar =>
  class extends Base {
    override clearFlag(): Steps {
      return super.clearFlag(this.thread);
    }
  };

export const ownFlag = variant('own-flag', clearingOwnFlag(Deferred));
export const speculativeOwnFlag = variant('speculative-own-flag', clearingOwnFlag(Speculative));
export const enqueueFirst = variant('enqueue-first', EnqueuesFirst);
export const asPublished = variant('as-published', clearingOwnFlag(EnqueuesFirst), tl2);

// Mutants.

export const skipComparison = variant(
  'skip-comparison',
  class extends Deferred {
    override *unsignalled(): Steps<boolean> {
      return true;
    }
  },
);

export const compareBeforeLock = variant(
  'compare-before-lock',
  class extends Deferred {
    override *enter(): Steps<boolean> {
      if (!(yield* this.unsignalled())) return false;
      yield* acquire(queueLock(this.variable));
      yield* this.enqueue();
      yield* release(queueLock(this.variable));
      return true;
    }
  },
);

export const incrementAfterPop = variant(
  'increment-after-pop',
  class extends Deferred {
    override *deliver(variable: string, all: boolean): Steps {
      yield* this.wake(variable, all);
      yield* this.increment(variable);
    }
  },
);

export const signalBeforeCommit = variant(
  'signal-before-commit',
  class extends Deferred {
    override signalWaiters(variable: string, all: boolean): Steps {
      return this.deliver(variable, all);
    }
  },
  norec,
);

export const forgetWaiters = variant(
  'forget-waiters',
  class extends Speculative {
    override *wake(variable: string, all: boolean): Steps<boolean> {
      yield* super.wake(variable, all);
      return false;
    }
  },
);
