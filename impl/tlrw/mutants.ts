import { type Cell, load, type Steps, store } from '../../hw/machine/instructions.js';
import { data } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { BackOff, backingOff } from './back-off.js';
import { Irrevocable, irrevocableVariant } from './irrevocable.js';
import { Casless, TwoLines } from './locks.js';
import { paced } from './pace.js';
import { flag, owner, type Stripe, Tlrw } from './reference.js';
import { Unslotted, variant } from './variants.js';

// Readings of section 2.1 and 2.3 that the paper rules out elsewhere.

/** A "write barrier" that orders only stores, as TSO does anyway. Section 1.1 names a store-load barrier. */
export const writeBarrier = variant(
  'write-barrier',
  class extends Tlrw {
    override *barrier(): Steps {}
  },
);

/** An upgrade leaves the stripe in the read set, although that set tracks the locks that are held. */
export const doubleDecrement = variant(
  'double-decrement',
  class extends Unslotted {
    override *upgrade(stripe: Stripe): Steps {
      yield* this.depart(stripe);
    }
  },
);

/** A writer takes any owner for a rival, itself included. In Figure 4 a second write costs no CAS. */
export const ownRival = variant(
  'own-rival',
  class extends Tlrw {
    override *write(key: Key, value: Value): Steps {
      if (this.owns(this.stripe(key))) yield* this.lockToWrite(this.stripe(key));
      yield* super.write(key, value);
    }
  },
);

/** It does not restore the values from before the transaction, as section 2.3 asks. */
export const undoOldestFirst = variant(
  'undo-oldest-first',
  class extends Tlrw {
    override *restore(): Steps {
      for (const [key, old] of this.undo.toReversed()) yield* store(data(key), old);
    }
  },
);

// Other faults.

export const firstLineOnly = variant(
  'first-line-only',
  class extends TwoLines {
    override words(): number[][] {
      return super.words().filter(([thread]) => this.byte(thread) < 48);
    }
  },
);

/** Without byte-wise stores, a reader writes back the bytes beside its own. */
export const wordStore = variant(
  'word-store',
  class extends Tlrw {
    override *arrive(stripe: Stripe): Steps {
      for (const slot of this.otherSlots()) yield* store(flag(stripe, slot), yield* load(flag(stripe, slot)));
      yield* super.arrive(stripe);
    }
  },
);

export const noBackOff = paced(
  backingOff(
    'no-back-off',
    class extends BackOff {
      override backOff(): void {}
    },
  ),
);

export const skipDrain = variant(
  'skip-drain',
  class extends Tlrw {
    override *drain(): Steps {}
  },
);

export const unlockBeforeUndo = variant(
  'unlock-before-undo',
  class extends Tlrw {
    override *rollback(): Steps {
      yield* this.unlock();
      yield* this.restore();
    }
  },
);

export const shortReadLock = variant(
  'short-read-lock',
  class extends Tlrw {
    override *read(key: Key): Steps<Value> {
      const value = yield* super.read(key);
      for (const stripe of this.reading.splice(0)) yield* this.depart(stripe);
      return value;
    }
  },
);

export const bitBeforeOwner = variant(
  'bit-before-owner',
  class extends Casless {
    override *disown(stripe: Stripe): Steps {
      yield* this.withdraw(stripe);
      yield* store(owner(stripe), 0);
    }
  },
);

export const irrevocableTimesOut = irrevocableVariant(
  'irrevocable-times-out',
  class extends Irrevocable {
    override *wait<T>(word: Cell<T>, ready: (value: T) => boolean): Steps {
      yield* Tlrw.prototype.wait.bind(this)(word, ready);
    }
  },
);
