// Faulty forms of Picos and of owner-writable memory.
import type { Listing, Protocol, Rules } from '../protocol.js';
import { Owm, owm } from './owm.js';
import { type Entry, Picos, picos } from './picos.js';

const variant = <S>(base: Protocol<S>, name: string, Variant: new (program: Listing) => Rules<S>): Protocol<S> => ({
  ...base,
  id: `${base.id}-${name}`,
  rules: (program) => new Variant(program),
});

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

export const silentRelease = variant(owm, 'silent-release', SilentRelease);
export const stealingAcquire = variant(owm, 'stealing-acquire', stealing(Owm));
export const owmAsPublished = variant(owm, 'as-published', stealing(SilentRelease));

// Mutants.

export const keepCopies = variant(
  owm,
  'keep-copies',
  class extends Owm {
    protected override acquirePurges(): boolean {
      return false;
    }
  },
);

export const ignoreReaders = variant(
  picos,
  'ignore-readers',
  class extends Picos {
    protected override conflicts({ writers }: Entry): readonly number[] {
      return writers;
    }
  },
);
