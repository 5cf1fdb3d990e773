// The three places where the paper's text differs from the reference: each alone, and all together.
import { fence, load, type Steps } from '../../hw/machine/instructions.js';
import { variantsOf } from '../parts/variant.js';
import { clock, Pessimistic, pessimistic } from './reference.js';

type Fault = (Base: typeof Pessimistic) => typeof Pessimistic;

/** A reader copies the clock to its activity entry, and a committer can pass between the load and the store. */
const unannounced: Fault = (Base) =>
  class extends Base {
    override *beginReader(): Steps {
      yield* this.adopt(yield* load(clock));
      yield* fence();
    }
  };

/** A writer's last step leaves the new clock value in its activity entry. */
const lingering: Fault = (Base) =>
  class extends Base {
    override *retire(): Steps {
      yield* this.adopt(this.version + 1);
    }
  };

/** Every wait for version progress ends by adopting the clock value that it saw. */
const refreshing: Fault = (Base) =>
  class extends Base {
    override *awaitWriteBack(): Steps {
      yield* this.adopt(yield* this.progress());
    }
  };

const variant = variantsOf(pessimistic);

export const unannouncedReader = variant('unannounced-reader', unannounced(Pessimistic));
export const neverIdle = variant('never-idle', lingering(Pessimistic));
export const refreshedVersion = variant('refreshed-version', refreshing(Pessimistic));
export const asPublished = variant('as-published', unannounced(lingering(refreshing(Pessimistic))));
