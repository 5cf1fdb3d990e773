import { choose, type Steps } from '../../hw/machine/instructions.js';
import { abort, type TmModel } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { variantsOf } from '../parts/variant.js';
import { Capr, type Checkpoint, capr, objectLock, threadLock } from './reference.js';

const variant = variantsOf(capr);

/** Section 5 of the paper. */
export const abortOnly: TmModel = {
  ...variant(
    'abort-only',
    class extends Capr {
      override *recover(): Steps {
        abort();
      }
    },
  ),
  partialRollback: false,
};

/** Section 6: each transaction uses one mechanism or the other. Nothing depends on which before its first conflict. */
export const integrated = variant(
  'integrated',
  class extends Capr {
    mechanism?: string;

    override *recover(victim: Checkpoint): Steps {
      this.mechanism ??= yield* choose(['abort', 'rollback']);
      if (this.mechanism === 'abort') abort();
      yield* super.recover(victim);
    }
  },
);

/** Ours: a repeated read looks at the flag too, as Property 6 assumes. On other programs this is the reference. */
export const checkedRereads = variant(
  'checked-rereads',
  class extends Capr {
    override *reread({ value }: Checkpoint): Steps<Value> {
      yield* this.lock(threadLock(this.self));
      yield* this.checkFlag();
      yield* this.unlock();
      return value;
    }
  },
);

/** The paper does not say that a rollback leaves the reader sets. */
export const staleReaders = variant(
  'stale-readers',
  class extends Capr {
    override *restore(victim: Checkpoint): Steps {
      this.writes = new Map(victim.writes);
      this.log.length = this.log.indexOf(victim);
    }
  },
);

export const readIgnoresFlag = variant(
  'read-ignores-flag',
  class extends Capr {
    override *checkRead(): Steps {}
  },
);

export const commitIgnoresFlag = variant(
  'commit-ignores-flag',
  class extends Capr {
    override *checkCommit(): Steps {}
  },
);

export const latestCheckpoint = variant(
  'latest-checkpoint',
  class extends Capr {
    override *victim(invalid: readonly Key[]): Steps<Checkpoint | undefined> {
      return this.log.findLast(({ key }) => invalid.includes(key));
    }
  },
);

export const readersUnlocked = variant(
  'readers-unlocked',
  class extends Capr {
    override *lockThreads(): Steps {
      yield* super.lockThreads([]);
    }
  },
);

export const selfBeforeObject = variant(
  'self-before-object',
  class extends Capr {
    override *lockForRead(key: Key): Steps {
      yield* this.lock(threadLock(this.self));
      yield* this.lock(objectLock(key));
    }
  },
);

/** The obvious repair of line 45, which takes an object's lock after a thread's. */
export const lockToLeave = variant(
  'lock-to-leave',
  class extends Capr {
    override *leave(key: Key): Steps {
      if (!this.held.some(({ name }) => name === objectLock(key).name)) yield* this.lock(objectLock(key));
      yield* super.leave(key);
    }
  },
);

/** Unlocks before the new incarnation is on record. The algorithm is as good as before, but its history is not. */
export const lateIncarnation = variant(
  'late-incarnation',
  class extends Capr {
    override *restore(victim: Checkpoint): Steps {
      yield* super.restore(victim);
      yield* this.unlock();
    }
  },
);

/** After its rollback a read goes on to line 15 and reports success, although line 52 and section 4.2 have it resume. */
export const fallThrough = variant(
  'fall-through',
  class extends Capr {
    reading = false;

    override *checkRead(): Steps {
      this.reading = true;
      yield* super.checkRead();
      this.reading = false;
    }

    override *recover(victim: Checkpoint): Steps {
      yield* this.reading ? this.restore(victim) : super.recover(victim);
    }
  },
);
