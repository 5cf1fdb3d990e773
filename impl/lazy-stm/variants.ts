import { fence, load, type Steps } from '../../hw/machine/instructions.js';
import { abort, data } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { variantsOf } from '../parts/variant.js';
import { LazyStm, lazyStm } from './reference.js';

const variant = variantsOf(lazyStm);

/** Validates with ordinary loads. */
export const wordByWord = variant(
  'word-by-word',
  class extends LazyStm {
    override *validate(): Steps<boolean> {
      for (const [key, value] of this.reads) if ((yield* load(data(key))) !== value) return false;
      return true;
    }
  },
);

/** A commit returns only when its stores have reached memory. */
export const fenced = variant(
  'fenced',
  class extends LazyStm {
    override *publish(): Steps {
      yield* super.publish();
      yield* fence();
    }
  },
);

export const lockWrites = variant(
  'lock-writes',
  class extends LazyStm {
    override guarded(): Key[] {
      return [...this.writes.keys()];
    }
  },
);

/** Locks what it read, and then what it wrote. */
export const unsortedLocks = variant(
  'unsorted-locks',
  class extends LazyStm {
    override guarded(): Key[] {
      return [...new Set([...this.reads.keys(), ...this.writes.keys()])];
    }
  },
);

export const validateBeforeLock = variant(
  'validate-before-lock',
  class extends LazyStm {
    override *prepare(): Steps {
      if (!(yield* this.validate())) abort();
      yield* this.lockAll();
    }
  },
);

export const unlockBeforeWriteBack = variant(
  'unlock-before-write-back',
  class extends LazyStm {
    override *publish(): Steps {
      yield* this.unlock();
      yield* this.writeBack();
    }
  },
);

export const skipValidation = variant(
  'skip-validation',
  class extends LazyStm {
    override *validate(): Steps<boolean> {
      return true;
    }
  },
);

/** A failed validation forgets its first lock. */
export const leakLock = variant(
  'leak-lock',
  class extends LazyStm {
    override *validate(): Steps<boolean> {
      const valid = yield* super.validate();
      if (!valid) this.held.shift();
      return valid;
    }
  },
);

export const skipWriteLog = variant(
  'skip-write-log',
  class extends LazyStm {
    override *read(key: Key): Steps<Value> {
      return yield* this.readShared(key);
    }
  },
);
