// The algorithms as printed.
import { load, type Steps } from '../../hw/machine/instructions.js';
import { abort } from '../../hw/machine/tm.js';
import { acceptingEqual, onCounter, withShortcut } from './clocks.js';
import { Quiescent } from './quiescence.js';
import { type Change, CycleCounter, orec } from './reference.js';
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

/** Algorithm 11. Ticks are distinct, so its comparisons do no harm. */
export const asPublished = variant(
  'as-published',
  withShortcut(rejectingEqual(acceptingEqual(hastyReaders(Quiescent)))),
);

export const offByOne = variant('off-by-one', rejectingEqual(onCounter(checkingOnce(CycleCounter))));
export const hastyReader = variant('hasty-reader', hastyReaders(Quiescent));
