import { load, type Steps, store } from '../../hw/instructions.js';
import { data } from '../../hw/tm.js';
import type { Key, Value } from '../../spec/history.js';
import { variantsOf } from '../variant.js';
import { sequence, Tml, tml } from './reference.js';

const variant = variantsOf(tml);

export const oddBegin = variant(
  'odd-begin',
  class extends Tml {
    override *begin(): Steps {
      this.snapshot = yield* load(sequence);
    }
  },
);

export const checkBeforeLoad = variant(
  'check-before-load',
  class extends Tml {
    override *read(key: Key): Steps<Value> {
      yield* this.validate();
      return yield* load(data(key));
    }
  },
);

export const restoreSequence = variant(
  'restore-sequence',
  class extends Tml {
    override *commit(): Steps {
      if (this.writer) yield* store(sequence, this.snapshot);
    }
  },
);
