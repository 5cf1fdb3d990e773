import type { Steps } from '../../hw/machine/instructions.js';
import type { Key, Value } from '../../spec/history/history.js';
import { variantsOf } from '../parts/variant.js';
import { GlobalLock, globalLock } from './reference.js';

const variant = variantsOf(globalLock);

export const lockOnWrite = variant(
  'lock-on-write',
  class extends GlobalLock {
    locked = false;

    override *begin(): Steps {}

    override *write(key: Key, value: Value): Steps {
      if (!this.locked) yield* super.begin();
      this.locked = true;
      yield* super.write(key, value);
    }

    override *commit(): Steps {
      if (this.locked) yield* super.commit();
    }
  },
);
