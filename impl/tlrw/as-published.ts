// The paper is prose. These take it at its word, or fill a silence in the most literal way.
import { load, type Steps, store } from '../../hw/machine/instructions.js';
import { data } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { Irrevocable, irrevocableVariant } from './irrevocable.js';
import { arrivals, Casless, departures, IoMux } from './locks.js';
import { type Change, type Stripe, Tlrw } from './reference.js';
import { Mixed, patient, Unslotted, variant } from './variants.js';

/** A write barrier orders stores with stores, which TSO does anyway. */
const storeStore: Change = (Base) =>
  class extends Base {
    override *barrier(): Steps {}
  };

const spinning: Change = (Base) =>
  class extends Base {
    override *giveWay(stripe: Stripe): Steps {
      yield* this.slotted() ? super.giveWay(stripe) : this.mayTimeOut();
    }
  };

/** An upgrade leaves the stripe in the read set, so commit releases it again. */
const keepingEntry: Change = (Base) =>
  class extends Base {
    override *upgrade(stripe: Stripe): Steps {
      yield* this.depart(stripe);
    }
  };

/** A writer takes any owner for a rival, itself included. */
const relocking: Change = (Base) =>
  class extends Base {
    override *write(key: Key, value: Value): Steps {
      if (this.owns(this.stripe(key))) yield* this.lockToWrite(this.stripe(key));
      yield* super.write(key, value);
    }
  };

const oldestFirst: Change = (Base) =>
  class extends Base {
    override *restore(): Steps {
      for (const [key, old] of this.undo.toReversed()) yield* store(data(key), old);
    }
  };

export const asPublished = variant('as-published', storeStore(spinning(keepingEntry(relocking(oldestFirst(Mixed))))));
export const writeBarrier = variant('write-barrier', storeStore(Tlrw));
export const doubleDecrement = variant('double-decrement', keepingEntry(Unslotted));
export const ownRival = variant('own-rival', relocking(Tlrw));
export const undoOldestFirst = variant('undo-oldest-first', oldestFirst(Tlrw));

// With time-outs every lock can livelock, so these two run without.
export const spinningReader = variant('spinning-reader', patient(spinning(Mixed)));
export const duellingWriters = variant('duelling-writers', patient(Casless));

export const arrivalsFirst = variant(
  'arrivals-first',
  class extends IoMux {
    override *empty(stripe: Stripe): Steps<boolean> {
      const come = yield* load(arrivals(stripe));
      return (yield* load(departures(stripe))) === come;
    }
  },
);

export const starvingIrrevocable = irrevocableVariant(
  'starving-irrevocable',
  class extends Irrevocable {
    override *withPrecedence(_: Stripe, locking: Steps): Steps {
      yield* locking;
    }
  },
);
