import { load, type Steps, store, until } from '../../hw/machine/instructions.js';
import { abort, data } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { variantsOf } from '../parts/variant.js';
import { type Change, IdealTwoPhase, ideal, statechart } from './granularity.js';
import { EXCLUSIVE, TwoPhase } from './pessimistic.js';
import { Buffering, InPlace, meta, stmVariants, type Word } from './reference.js';

const variant = variantsOf(stmVariants);

/** The change made to write buffering, and to updates in place. */
const both = (name: string, change: Change) => [
  variant(name, change(Buffering)),
  variant(`in-place-${name}`, change(InPlace)),
];

export const inPlace = variant('in-place', InPlace);
export const pessimistic = variant('pessimistic', TwoPhase);
export const ideals = [...both('ideal', ideal), variant('pessimistic-ideal', IdealTwoPhase)];

// The paper's options, and a second repair.

export const commitOnly = variant(
  'commit-only-validation',
  class extends Buffering {
    override *validateRead(): Steps {}
  },
);

/** Section 3.2 lets a refused request try again. That it does so once is ours. */
export const boundedWait = variant(
  'bounded-wait',
  class extends Buffering {
    override *inspect(key: Key): Steps<Word> {
      const word = yield* super.inspect(key);
      return word.lock === 'free' || this.reads.has(key) ? word : yield* super.inspect(key);
    }

    override *tryLock(key: Key): Steps<Word> {
      const word = yield* super.tryLock(key);
      return word.lock === 'free' ? word : yield* super.tryLock(key);
    }
  },
);

/** Any foreign write lock fails a validation. That needs no mark and no fence, and aborts more readers. */
export const strictValidation = both(
  'strict-validation',
  (Base) =>
    class extends Base {
      override *announce(): Steps {}

      override threatens({ lock }: Word): boolean {
        return lock !== 'free';
      }
    },
);

// What the paper's text gives.

export const statecharts = both('statechart', statechart);
export const asPublished = both('as-published', statechart);

/** The paper's validation, in steps that a processor can take. */
export const versionsOnly = variant(
  'versions-only',
  class extends Buffering {
    override *announce(): Steps {}
  },
);

// Mutants.

/** The value is loaded after all the checks, where section 3.2 spends the time of an operation. */
const loadingLate: Change = (Base) =>
  class extends Base {
    override *read(key: Key): Steps<Value> {
      if (this.owned.has(key)) return yield* super.read(key);
      const { version, lock } = yield* this.inspect(key);
      if (lock !== 'free') return yield* super.read(key);
      const first = !this.reads.has(key);
      this.record(key, version, null);
      yield* this.validateRead();
      const value = yield* load(data(key));
      if (first) this.reads.set(key, { version, value });
      return value;
    }
  };

export const lateLoad = both('late-load', loadingLate);

/** Half a repair: the validation after a read still compares only versions. */
export const marksAtCommitOnly = variant(
  'marks-at-commit-only',
  class extends Buffering {
    override *validateRead(): Steps {
      for (const [key, { version }] of this.reads) if ((yield* load(meta(key))).version !== version) abort();
    }
  },
);

/** Section 2.2.2 allows this only of an ideal system. */
export const keepVersionOnAbort = variant(
  'keep-version-on-abort',
  class extends InPlace {
    override *rollback(): Steps {
      for (const [key, value] of this.log) yield* store(data(key), value);
      yield* this.unlock(0);
    }
  },
);

/** Footnote 2, applied to an optimistic STM. */
export const writeDropsRead = variant(
  'write-drops-read',
  class extends Buffering {
    override *write(key: Key, value: Value): Steps {
      yield* super.write(key, value);
      this.reads.delete(key);
    }
  },
);

export const rereadOverwrites = variant(
  'reread-overwrites',
  class extends Buffering {
    override record(key: Key, version: number, value: Value): Value {
      this.reads.delete(key);
      return super.record(key, version, value);
    }
  },
);

export const noFence = variant(
  'no-fence',
  class extends Buffering {
    override *drain(): Steps {}
  },
);

export const unboundedWait = variant(
  'unbounded-wait',
  class extends Buffering {
    override *tryLock(key: Key): Steps<Word> {
      yield* until(meta(key), ({ lock }) => lock === 'free');
      return yield* super.tryLock(key);
    }
  },
);

export const upgradeIgnoresReaders = variant(
  'upgrade-ignores-readers',
  class extends TwoPhase {
    override grantable(key: Key, word: number): boolean {
      return this.held.has(key) ? word !== EXCLUSIVE : word === 0;
    }
  },
);
