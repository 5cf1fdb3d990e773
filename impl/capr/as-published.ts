// Algorithm 1 as it is printed. Each fault is a mixin, so that it can be had alone and with the others.
import { load, type Steps, store, until } from '../../hw/machine/instructions.js';
import type { Key } from '../../spec/history/history.js';
import { variantsOf } from '../parts/variant.js';
import { Capr, type Checkpoint, capr, conflicts, readers } from './reference.js';

type Fault = (Base: typeof Capr) => typeof Capr;

/** Line 45 edits the reader sets of objects that are not locked. */
const racing: Fault = (Base) =>
  class extends Base {
    override *leave(key: Key): Steps {
      const others = (yield* load(readers(key))).filter((thread) => thread !== this.self);
      yield* store(readers(key), others);
    }
  };

/** Line 49 must choose a checkpoint. Where there is none, the transaction is stuck. */
const insisting: Fault = (Base) =>
  class extends Base {
    override *victim(invalid: readonly Key[]): Steps<Checkpoint | undefined> {
      const victim = yield* super.victim(invalid);
      if (!victim) yield* until(conflicts(this.self), () => false);
      return victim;
    }
  };

/** Lines 44 to 46 are inside the loop over the readers, among whom line 33 has put the committer. */
const releasingEarly: Fault = (Base) =>
  class extends Base {
    override *finish(rivals: readonly number[]): Steps {
      const first = rivals[0] < this.self ? 1 : 0;
      yield* super.finish(rivals.slice(0, first));
      yield* this.flag(rivals.slice(first));
    }
  };

const variant = variantsOf(capr);

export const racyLeave = variant('racy-leave', racing(Capr));
export const noCheckpoint = variant('no-checkpoint', insisting(Capr));
export const releaseInLoop = variant('release-in-loop', releasingEarly(Capr));
export const asPublished = variant('as-published', racing(insisting(releasingEarly(Capr))));
