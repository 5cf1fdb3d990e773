import { cas, load, type Steps } from '../../hw/machine/instructions.js';
import { data } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { variantsOf } from '../parts/variant.js';
import { Norec, norec, quiet, sequence } from './reference.js';

const variant = variantsOf(norec);

export const skipReadValidation = variant(
  'skip-read-validation',
  class extends Norec {
    override *loadConsistent(key: Key): Steps<Value> {
      return yield* load(data(key));
    }
  },
);

export const skipReload = variant(
  'skip-reload',
  class extends Norec {
    override *loadConsistent(key: Key): Steps<Value> {
      const value = yield* load(data(key));
      while ((yield* load(sequence)) !== this.snapshot) yield* this.validate();
      return value;
    }
  },
);

export const oddBegin = variant(
  'odd-begin',
  class extends Norec {
    override *begin(): Steps {
      this.snapshot = yield* load(sequence);
    }
  },
);

export const skipCommitValidation = variant(
  'skip-commit-validation',
  class extends Norec {
    override *lock(): Steps {
      while (!(yield* cas(sequence, this.snapshot, this.snapshot + 1))) this.snapshot = yield* quiet();
    }
  },
);

/** Validation adopts the sequence number that it finds at its end, instead of comparing it with the first. */
export const lateSnapshot = variant(
  'late-snapshot',
  class extends Norec {
    override *validate(): Steps {
      yield* quiet();
      yield* this.compareValues();
      this.snapshot = yield* quiet();
    }
  },
);

/**
 * Validation without its last look at the sequence lock. That is no fault: both callers compare the lock with
 * `snapshot` before they rely on the result, and since the lock only grows, they fail whenever the last look would have.
 */
export const noRecheck = variant(
  'no-recheck',
  class extends Norec {
    override *validate(): Steps {
      this.snapshot = yield* quiet();
      yield* this.compareValues();
    }
  },
);
