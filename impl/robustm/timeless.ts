// For questions of progress, RobuSTM without the two things that grow while writers repeat: the clock and the incarnations.
//
// Every run of the reference has one here with the same commits and aborts, so what is proved of progress carries over.
// An old version can only make an invisible reader abort, which it may do here whenever it likes. A CAS or a second look
// that fails only for a version or an incarnation would have failed earlier too, while the lock was in other hands; it
// changes nothing, so it can be taken then. Safety does not carry back: with no versions, invisible reads are unsafe.
import { choose, load, rmw, type Steps } from '../../hw/machine/instructions.js';
import { abort } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { lock, type Word } from './metadata.js';
import type { Change } from './reference.js';

function* mayBeStale(): Steps {
  if ((yield* choose(['current', 'stale'])) === 'stale') abort();
}

export const timeless: Change = (Base) =>
  class extends Base {
    override *commitTime(): Steps<number> {
      return 0;
    }

    override *takeSnapshot(): Steps {}

    override *stolenVersion(): Steps<number> {
      return 0;
    }

    override *readInvisibly(key: Key): Steps<Value> {
      if (this.reads.length > 0) yield* mayBeStale();
      return yield* super.readInvisibly(key);
    }

    override *compete(key: Key, writing: boolean): Steps {
      if (this.reads.length > 0) yield* mayBeStale();
      yield* super.compete(key, writing);
    }

    override *validate(): Steps {
      if (this.reads.length > 0) yield* mayBeStale();
    }

    /** Only a reserved lock can name an attempt that has ended, and there is one such at a time. So two names are enough. */
    override *nextIncarnation(): Steps<number> {
      const { reserved } = this.local;
      const owner = reserved === undefined ? undefined : (yield* load(lock(reserved))).owner;
      if (owner?.thread === this.thread) return 1 - owner.incarnation;
      delete this.local.reserved;
      return 0;
    }

    override *unlock(key: Key, word: Word): Steps {
      const old = yield* rmw(lock(key), (now) => (this.mine(now) && !now.pr ? { v: word.v } : now));
      if (this.mine(old) && old.pr) this.local.reserved = key;
    }
  };
