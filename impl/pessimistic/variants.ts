import { load, type Steps } from '../../hw/machine/instructions.js';
import { data } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { variantsOf } from '../parts/variant.js';
import { Pessimistic, pessimistic } from './reference.js';

const variant = variantsOf(pessimistic);

/** The paper's simpler design: the next writer starts after the commit, so writers need not look at stamps. */
export const lateSignal = variant(
  'late-signal',
  class extends Pessimistic {
    override *readShared(key: Key): Steps<Value> {
      return yield* this.context.readOnly ? super.readShared(key) : load(data(key));
    }

    override *signalNextWriter(): Steps {}

    override *retire(): Steps {
      yield* super.retire();
      yield* super.signalNextWriter();
    }
  },
);

export const skipQuiescence = variant(
  'skip-quiescence',
  class extends Pessimistic {
    override *quiesce(): Steps {}
  },
);

export const skipReadWait = variant(
  'skip-read-wait',
  class extends Pessimistic {
    override *awaitWriteBack(): Steps {}
  },
);

export const noCommitFence = variant(
  'no-commit-fence',
  class extends Pessimistic {
    override *fenceIncrement(): Steps {}
  },
);

export const noBeginFence = variant(
  'no-begin-fence',
  class extends Pessimistic {
    override *fenceAnnouncement(): Steps {}
  },
);

export const skipWriterSync = variant(
  'skip-writer-sync',
  class extends Pessimistic {
    override *awaitPreviousWriter(): Steps {}
  },
);

/** The flag that ends a transaction's waiting is carried over to the thread's next one. */
export const staleProgress = variant(
  'stale-progress',
  class extends Pessimistic {
    override progressSeen = this.context.local.progressSeen === true;

    override *commit(): Steps {
      this.context.local.progressSeen = this.progressSeen;
      yield* super.commit();
    }
  },
);
