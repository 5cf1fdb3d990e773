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

const stealing = (Base: typeof Owm): typeof Owm =>
  class extends Base {
    protected override available(): boolean {
      return true;
    }
  };

export const silentRelease = owmVariant('silent-release', SilentRelease);
export const stealingAcquire = owmVariant('stealing-acquire', stealing(Owm));
export const owmAsPublished = owmVariant('as-published', stealing(SilentRelease));

// Mutants.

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
