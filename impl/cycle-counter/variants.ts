import { load, type Steps } from '../../hw/machine/instructions.js';
import { data } from '../../hw/machine/tm.js';
import type { Key } from '../../spec/history/history.js';
import { variantsOf } from '../parts/variant.js';
import { onCounter, withTies } from './clocks.js';
import { Extending } from './extension.js';
import { Quiescent } from './quiescence.js';
import { type Change, CycleCounter, cycleCounter, orec, type Sample } from './reference.js';

export const variant = variantsOf(cycleCounter);

export const readingOnce: Change = (Base) =>
  class extends Base {
    override *sample(key: Key): Steps<Sample> {
      const value = yield* load(data(key));
      return { value, version: yield* load(orec(key)), steady: true };
    }
  };

/** Algorithms 3 and 5. One look at the orec is enough if the time of a commit is later than its write-back. */
export const checkingOnce: Change = (Base) =>
  class extends readingOnce(Base) {
    override *update(): Steps<number> {
      yield* this.acquire();
      yield* this.validate(this.start);
      yield* this.writeBack();
      yield* this.order();
      return yield* this.next();
    }
  };

export const checkOnce = variant('check-once', checkingOnce(CycleCounter));
export const extend = variant('extend', Extending);
export const patient = variant('patient', checkingOnce(Extending));

export const counter = variant('counter', onCounter(CycleCounter));
export const counterCheckOnce = variant('counter-check-once', onCounter(checkingOnce(CycleCounter)));
export const counterExtend = variant('counter-extend', onCounter(Extending));
export const counterPatient = variant('counter-patient', onCounter(checkingOnce(Extending)));

export const ties = variant('ties', withTies(CycleCounter));

export const ela1 = variant('ela-1', checkingOnce(Quiescent));
export const ela2 = variant('ela-2', Quiescent);
