// The algorithms as printed, on clocks that keep no more than the promise of section 2.2.
import { load, type Steps } from '../../hw/machine/instructions.js';
import { abort } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { acceptingEqual, onCounter, withShortcut, withSkew, withTies } from './clocks.js';
import { Extending } from './extension.js';
import { Quiescent } from './quiescence.js';
import { type Change, CycleCounter, orec, type Sample } from './reference.js';
import { checkingOnce, variant } from './variants.js';

/** Algorithm 4, line 12, rejects an orec that equals the start, though a read accepts it. */
const rejectingEqual: Change = (Base) =>
  class extends Base {
    override *validate(time: number): Steps {
      for (const key of this.reads) {
        const version = yield* load(orec(key));
        if ((version === 'locked' || version >= time) && !this.held.has(key)) abort();
      }
    }
  };

const hastyReaders = (Base: typeof Quiescent): typeof Quiescent =>
  class extends Base {
    override *quiesceAsReader(): Steps {}
  };

const neverGivingUp = (Base: typeof Quiescent): typeof Quiescent =>
  class extends Base {
    override *giveUp(): Steps {}
  };

/** Algorithm 11. It repeats a read after an extension, so it lacks the fault of `stale-extension`. */
export const asPublished = variant(
  'as-published',
  withSkew(withTies(withShortcut(rejectingEqual(acceptingEqual(hastyReaders(neverGivingUp(Quiescent))))))),
);

export const offByOne = variant('off-by-one', rejectingEqual(onCounter(checkingOnce(CycleCounter))));
export const equalTicks = variant('equal-ticks', withTies(acceptingEqual(CycleCounter)));
export const skew = variant('skew', withSkew(CycleCounter));
export const tickShortcut = variant('tick-shortcut', withTies(withShortcut(CycleCounter)));
export const hastyReader = variant('hasty-reader', hastyReaders(Quiescent));
export const lingeringStart = variant('lingering-start', neverGivingUp(Quiescent));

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
