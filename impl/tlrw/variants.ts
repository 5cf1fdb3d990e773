import { type Cell, type Steps, store, until } from '../../hw/machine/instructions.js';
import { withEntry } from '../../hw/machine/sorted.js';
import { data, type TmModel } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { variantsOf } from '../parts/variant.js';
import { BitLock, Casless, IoMux, TwoLines } from './locks.js';
import { type Change, type Stripe, Tlrw, tlrw } from './reference.js';

export const variant = variantsOf(tlrw);

export const withSlots = (slots: number, Base: typeof Tlrw): typeof Tlrw =>
  class extends Base {
    override slots(): number {
      return slots;
    }
  };

export const Unslotted = withSlots(0, Tlrw);
export const Mixed = withSlots(1, Tlrw);

export const patient: Change = (Base) =>
  class extends Base {
    override *wait<T>(word: Cell<T>, ready: (value: T) => boolean): Steps {
      yield* until(word, ready);
    }

    override *mayTimeOut(): Steps {}
  };

export const unslotted: TmModel = variant('unslotted', Unslotted);
export const mixed = variant('mixed', Mixed);
export const casless = variant('casless', Casless);
export const caslessMixed = variant('casless-mixed', withSlots(1, Casless));
export const byteLock128 = variant('bytelock-128', TwoLines);
export const bitLock = variant('bitlock', BitLock);
export const ioMux = variant('iomux', IoMux);

/** The lock by itself: what a time-out would hide shows here as a deadlock or a livelock. */
export const noTimeouts = variant('no-timeouts', patient(Mixed));

export const oneStripe = variant(
  'one-stripe',
  class extends Tlrw {
    override stripe(): Stripe {
      return 'all';
    }
  },
);

/** A redo log, with the write locks taken at commit. */
export const lazy = variant(
  'lazy',
  class extends Tlrw {
    redo = new Map<Key, Value>();

    override *read(key: Key): Steps<Value> {
      const own = this.redo.get(key);
      return own !== undefined ? own : yield* super.read(key);
    }

    override *write(key: Key, value: Value): Steps {
      this.redo = withEntry(this.redo, key, value);
    }

    override *commit(): Steps {
      for (const key of this.redo.keys()) yield* this.lockToWrite(this.stripe(key));
      for (const [key, value] of this.redo) yield* store(data(key), value);
      yield* super.commit();
    }
  },
);
