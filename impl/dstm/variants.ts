import type { Steps } from '../../hw/machine/instructions.js';
import { variantsOf } from '../parts/variant.js';
import { Dstm, dstm, type Locator, type Version } from './reference.js';

const variant = variantsOf(dstm);

/** The core algorithm that Lesani and Palsberg refute in "Proving Non-opacity": validation leaves active owners alone. */
export const asPublished = variant(
  'as-published',
  class extends Dstm {
    override *versionToValidate(found: Locator): Steps<Version> {
      return yield* this.committed(found);
    }
  },
);

export const validateAtCommit = variant(
  'validate-at-commit',
  class extends Dstm {
    override *validateRead(): Steps {}
  },
);
