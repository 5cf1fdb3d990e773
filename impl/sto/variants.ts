import { atomically, type Steps, store, until } from '../../hw/machine/instructions.js';
import { data } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { variantsOf } from '../parts/variant.js';
import { Sto, sto, type Word, word } from './reference.js';
import { witnessed } from './witness.js';

const variant = variantsOf(sto);

/** A read is one action, as in the paper, but does not wait for the lock. */
export const unguardedRead = variant(
  'unguarded-read',
  class extends Sto {
    override *readShared(key: Key): Steps<Value> {
      const { v, value } = yield* atomically('read', ({ get }) => ({ v: get(word(key)).v, value: get(data(key)) }));
      this.note(key, v);
      return value;
    }
  },
);

/** Reads always go to the shared cell. That is right in the paper, whose reads have versions and no values. */
class NoOwnWrites extends Sto {
  override *read(key: Key): Steps<Value> {
    return yield* this.readShared(key);
  }
}

/** Appendix C enables the last action only without the lock. This never frees it, although section 3 says that a commit does. */
const keepingLock = (Base: typeof Sto): typeof Sto =>
  class extends Base {
    override *release(key: Key, v: number): Steps {
      yield* store(word(key), { v, locked: true });
      yield* until(word(key), ({ locked }) => !locked);
    }
  };

export const noOwnWrites = variant('no-own-writes', NoOwnWrites);
export const lockKept = variant('lock-kept', keepingLock(Sto));
export const asPublished = variant('as-published', keepingLock(NoOwnWrites));

export const unsortedLocks = variant(
  'unsorted-locks',
  class extends Sto {
    override *write(key: Key, value: Value): Steps {
      this.writes.set(key, value);
    }
  },
);

export const ignoreLocks = witnessed(
  'ignore-locks',
  class extends Sto {
    override *inspect(key: Key): Steps<Word> {
      return { ...(yield* super.inspect(key)), locked: false };
    }
  },
);

export const validateBeforeLock = variant(
  'validate-before-lock',
  class extends Sto {
    override *prepare(): Steps {
      yield* this.validate();
      yield* this.lockWrites();
    }
  },
);

export const lateSequencePoint = witnessed(
  'late-sequence-point',
  class extends Sto {
    override *prepare(): Steps {
      yield* this.lockWrites();
      yield* this.validate();
      yield* this.sequencePoint();
    }
  },
);

export const earlySequencePoint = witnessed(
  'early-sequence-point',
  class extends Sto {
    override *prepare(): Steps {
      yield* this.sequencePoint();
      yield* this.lockWrites();
      yield* this.validate();
    }
  },
);

export const keepVersion = variant(
  'keep-version',
  class extends Sto {
    override *release(key: Key, v: number): Steps {
      yield* super.release(key, v - 1);
    }
  },
);

export const latestReadOnly = variant(
  'latest-read-only',
  class extends Sto {
    override note(key: Key, v: number): void {
      this.reads.delete(key);
      super.note(key, v);
    }
  },
);
