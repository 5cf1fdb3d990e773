import { load, type Steps, store } from '../../hw/machine/instructions.js';
import { data } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { variantsOf } from '../parts/variant.js';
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
