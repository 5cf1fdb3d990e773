// Faulty forms of Picos and of owner-writable memory.
import { variantsOf } from '../../machine/protocol.js';
import { Owm, owm } from './owm.js';
import { type Entry, Picos, picos } from './picos.js';

const owmVariant = variantsOf(owm, '-');

// The report's text.

class SilentRelease extends Owm {
  protected override releasePurges(): boolean {
    return false;
  }
}

export const silentRelease = owmVariant('silent-release', SilentRelease);
export const owmAsPublished = owmVariant('as-published', SilentRelease);

// Mutants.

/** The old owner is not told, and keeps its permission to write. */
export const stealingAcquire = owmVariant(
  'stealing-acquire',
  class extends Owm {
    protected override available(): boolean {
      return true;
    }
  },
);

export const keepCopies = owmVariant(
  'keep-copies',
  class extends Owm {
    protected override acquirePurges(): boolean {
      return false;
    }
  },
);

export const ignoreReaders = variantsOf(picos, '-')(
  'ignore-readers',
  class extends Picos {
    protected override conflicts({ writers }: Entry): readonly number[] {
      return writers;
    }
  },
);
