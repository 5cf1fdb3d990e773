import { choose, type Steps } from '../../hw/machine/instructions.js';
import { variantsOf } from '../parts/variant.js';
import { type Change, type Level, Robustm, robustm } from './reference.js';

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

/**
 * Incarnations of one bit, so that a run with endless retries can come back to a state. That is too few to be safe, and
 * an invisible reader could pass for an earlier owner again and again, so it serves only to ask about progress.
 */
export const wrappingAround: Change = (Base) =>
  class extends Base {
    override nextIncarnation(): number {
      return super.nextIncarnation() % 2;
    }
  };

export const AnyLevel = startingAt('invisible', 'visible', 'privileged')(Robustm);
export const Mode2 = inMode2(Robustm);
export const Wrapping = wrappingAround(Mode2);

export const anyLevel = variant('any-level', AnyLevel);
export const wrapping = variant('wrapping', Wrapping);
