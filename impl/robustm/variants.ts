import { choose, type Steps } from '../../hw/machine/instructions.js';
import { variantsOf } from '../parts/variant.js';
import { type Change, type Level, Robustm, robustm } from './reference.js';
import { timeless } from './timeless.js';

export const variant = variantsOf(robustm);

/** The paper leaves its thresholds open. With these at 0 or 1, a first attempt can already steal. */
const startingAt =
  (...levels: Level[]): Change =>
  (Base) =>
    class extends Base {
      override *firstLevel(): Steps<Level> {
        return yield* choose(levels);
      }
    };

export const inMode2 = startingAt('visible', 'privileged');
export const privileged = startingAt('privileged');

export const AnyLevel = startingAt('invisible', 'visible', 'privileged')(Robustm);
export const Mode2 = inMode2(Robustm);
export const Wrapping = timeless(Mode2);

export const anyLevel = variant('any-level', AnyLevel);
export const wrapping = variant('wrapping', Wrapping);
export const repeating = variant('timeless', timeless(Robustm));
