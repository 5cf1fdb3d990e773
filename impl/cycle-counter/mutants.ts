import type { Steps } from '../../hw/machine/instructions.js';
import type { Key, Value } from '../../spec/history/history.js';
import { acceptingEqual, withShortcut, withSkew, withTies } from './clocks.js';
import { Extending } from './extension.js';
import { Quiescent } from './quiescence.js';
import { type Change, CycleCounter, type Sample } from './reference.js';
import { checkingOnce, readingOnce, variant } from './variants.js';

export const noCommitFence = variant(
  'no-commit-fence',
  class extends checkingOnce(CycleCounter) {
    override *begin(): Steps {
      yield* this.takeStart();
      yield* super.order();
    }

    override *order(): Steps {}
  },
);

export const noBeginFence = variant(
  'no-begin-fence',
  class extends Quiescent {
    override *begin(): Steps {
      yield* this.takeStart();
    }
  },
);

/** Without Algorithm 6 a tick can also be overtaken by later loads. No store buffer does that, so it is written out. */
const tickingLate: Change = (Base) =>
  class extends Base {
    override *begin(): Steps {}

    override *sample(key: Key): Steps<Sample> {
      const sample = yield* super.sample(key);
      if (this.start === 0) yield* this.takeStart();
      return sample;
    }

    override *commit(): Steps {
      if (this.start === 0) yield* this.takeStart();
      yield* super.commit();
    }
  };

export const lateBeginTick = variant('late-begin-tick', tickingLate(CycleCounter));
export const lateBeginTickOnce = variant('late-begin-tick-once', tickingLate(checkingOnce(CycleCounter)));

export const tickBeforeAcquire = variant(
  'tick-before-acquire',
  class extends CycleCounter {
    override *update(): Steps<number> {
      const end = yield* this.next();
      yield* this.acquire();
      yield* this.validate(this.start);
      yield* this.writeBack();
      return end;
    }
  },
);

/** The read of one protocol with the commit of the other. */
export const mismatchedRead = variant('mismatched-read', readingOnce(CycleCounter));

export const idleBeforeWriteBack = variant(
  'idle-before-write-back',
  class extends Quiescent {
    override *writeBack(): Steps {
      yield* this.goIdle();
      yield* super.writeBack();
    }
  },
);

export const blindExtension = variant(
  'blind-extension',
  class extends Extending {
    override *extend(): Steps {
      yield* this.takeStart();
      yield* this.order();
    }
  },
);

// Clocks that are worse than section 2.2 finds the hardware's to be.

export const equalTicks = variant('equal-ticks', withTies(acceptingEqual(CycleCounter)));
export const skew = variant('skew', withSkew(CycleCounter));
export const tickShortcut = variant('tick-shortcut', withTies(withShortcut(CycleCounter)));

/** Algorithm 4 always restarts, and so takes a new start. Our clients may give up. */
export const lingeringStart = variant(
  'lingering-start',
  class extends Quiescent {
    override *giveUp(): Steps {}
  },
);

/** The extension only takes the place of the abort, so the read returns what it had loaded. */
export const staleExtension = variant(
  'stale-extension',
  class extends Extending {
    override *recover(key: Key, { value, version }: Sample): Steps<Value> {
      yield* version === 'locked' ? this.meetLock(key) : this.extend();
      return value;
    }
  },
);
