import { type Cell, type Steps, store } from '../../hw/machine/instructions.js';
import type { Key, Value } from '../../spec/history/history.js';
import { Irrevocable, irrevocableVariant } from './irrevocable.js';
import { Casless } from './locks.js';
import { owner, type Stripe, Tlrw } from './reference.js';
import { variant } from './variants.js';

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
