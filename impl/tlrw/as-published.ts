// The paper is prose. These take it at its word, or fill a silence in the most literal way.
import { load, type Steps } from '../../hw/machine/instructions.js';
import { Irrevocable, irrevocableVariant } from './irrevocable.js';
import { arrivals, Casless, departures, IoMux } from './locks.js';
import type { Change, Stripe } from './reference.js';
import { Mixed, patient, variant, withSlots } from './variants.js';

const spinning: Change = (Base) =>
  class extends Base {
    override *giveWay(stripe: Stripe): Steps {
      yield* this.slotted() ? super.giveWay(stripe) : this.mayTimeOut();
    }
  };

class WithoutPrecedence extends Irrevocable {
  override *withPrecedence(_: Stripe, locking: Steps): Steps {
    yield* locking;
  }
}

export const asPublished = irrevocableVariant(
  'as-published',
  spinning(
    withSlots(
      1,
      class extends WithoutPrecedence {
        override *mayTimeOut(): Steps {
          if (!this.irrevocable()) yield* super.mayTimeOut();
        }
      },
    ),
  ),
);
export const starvingIrrevocable = irrevocableVariant('starving-irrevocable', WithoutPrecedence);

// With time-outs every lock can livelock, so these two run without.
export const spinningReader = variant('spinning-reader', patient(spinning(Mixed)));
export const duellingWriters = variant('duelling-writers', patient(Casless));

export const arrivalsFirst = variant(
  'arrivals-first',
  class extends IoMux {
    override *empty(stripe: Stripe): Steps<boolean> {
      const come = yield* load(arrivals(stripe));
      return (yield* load(departures(stripe))) === come;
    }
  },
);
