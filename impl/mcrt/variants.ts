import { type Steps, store } from '../../hw/machine/instructions.js';
import type { Key } from '../../spec/history/history.js';
import { variantsOf } from '../parts/variant.js';
import { lock, Mcrt, mcrt } from './reference.js';

const variant = variantsOf(mcrt);

class KeepVersionOnAbort extends Mcrt {
  override *releaseUndone(key: Key): Steps {
    yield* store(lock(key), false);
  }
}

/** Half of the repair: reads are validated, but a writer can come and go between the checks. */
export const keepVersionOnAbort = variant('keep-version-on-abort', KeepVersionOnAbort);

/** The core algorithm that Lesani and Palsberg refute in "Proving Non-opacity": only commit validates. */
export const asPublished = variant(
  'as-published',
  class extends KeepVersionOnAbort {
    override *validateRead(): Steps {}
  },
);
