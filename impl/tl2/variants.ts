import { load, type Steps } from '../../hw/machine/instructions.js';
import { abort, data } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { variantsOf } from '../parts/variant.js';
import { lock, Tl2, tl2, type Word } from './reference.js';

const variant = variantsOf(tl2);

export const skipValidation = variant(
  'skip-validation',
  class extends Tl2 {
    override *validate(): Steps {}
  },
);

export const validateBeforeLock = variant(
  'validate-before-lock',
  class extends Tl2 {
    override *prepare(): Steps {
      yield* this.validate();
      yield* this.lockWrites();
      yield* this.tick();
    }
  },
);

export const ignoreLockBits = variant(
  'ignore-lock-bits',
  class extends Tl2 {
    override *inspect(key: Key): Steps<Word> {
      return { ...(yield* super.inspect(key)), locked: false };
    }
  },
);

/** Reads the value, then the lock word. */
export const skipPreCheck = variant(
  'skip-pre-check',
  class extends Tl2 {
    override *loadConsistent(key: Key): Steps<Value> {
      const value = yield* load(data(key));
      if (!this.current(yield* load(lock(key)))) abort();
      return value;
    }
  },
);

/** Reads the lock word, then the value. */
export const skipPostCheck = variant(
  'skip-post-check',
  class extends Tl2 {
    override *loadConsistent(key: Key): Steps<Value> {
      if (!this.current(yield* load(lock(key)))) abort();
      return yield* load(data(key));
    }
  },
);

export const tickBeforeLock = variant(
  'tick-before-lock',
  class extends Tl2 {
    override *prepare(): Steps {
      yield* this.tick();
      yield* this.lockWrites();
      if (this.writeVersion !== this.readVersion + 1) yield* this.validate();
    }
  },
);

export const unlockBeforeWriteBack = variant(
  'unlock-before-write-back',
  class extends Tl2 {
    override *publish(): Steps {
      yield* this.unlock();
      yield* this.writeBack();
    }
  },
);

// Guerraoui, Henzinger and Singh: when validation loads the version and the lock bit separately, the order matters.

export const versionThenLock = variant(
  'version-then-lock',
  class extends Tl2 {
    override *inspect(key: Key): Steps<Word> {
      const { v } = yield* load(lock(key));
      const { locked } = yield* load(lock(key));
      return { v, locked };
    }
  },
);

export const lockThenVersion = variant(
  'lock-then-version',
  class extends Tl2 {
    override *inspect(key: Key): Steps<Word> {
      const { locked } = yield* load(lock(key));
      const { v } = yield* load(lock(key));
      return { v, locked };
    }
  },
);
