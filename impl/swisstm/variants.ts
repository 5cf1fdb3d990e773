import { choose, load, type Steps, store } from '../../hw/machine/instructions.js';
import type { Key } from '../../spec/history/history.js';
import { Clearing, Trusting } from './as-published.js';
import { audited } from './audit.js';
import { Adaptive, Logging } from './history.js';
import { clock, readLock, Swiss, scheme } from './reference.js';

/** Safety must not depend on when a stripe logs. */
class AnyPolicy extends Adaptive {
  override *worthLogging(): Steps<boolean> {
    return yield* choose([true, false]);
  }
}

export const wordStripes = scheme('word-stripes', Swiss, { words: 1 });
export const hl = scheme('hl', Logging);
export const ahl = scheme('ahl', Adaptive);
export const hlAudited = audited('hl-audited', Logging);
export const ahlAnyPolicy = audited('ahl-any-policy', AnyPolicy);
export const hlClearing = audited('hl-clearing', Clearing);

export const noRecheck = audited(
  'no-recheck',
  class extends Trusting {
    override *undisturbed(): Steps<boolean> {
      return true;
    }
  },
  { buckets: 1 },
);

export const keepSiblings = audited(
  'keep-siblings',
  class extends Trusting {
    override *evict(): Steps {}
  },
);

export const strictScan = audited(
  'strict-scan',
  class extends Logging {
    override overwrote(replaced: number, version: number): boolean {
      return replaced > version;
    }
  },
);

export const overflowKeepsRing = audited(
  'overflow-keeps-ring',
  class extends Logging {
    override *invalidate(): Steps {}
  },
  { buckets: 1 },
);

export const switchOffKeepsRing = audited(
  'switch-off-keeps-ring',
  class extends AnyPolicy {
    override *switchOff(stripe: number): Steps {
      yield* store(this.logging(stripe), false);
    }
  },
);

export const reloadVersion = scheme(
  'reload-version',
  class extends Logging {
    override *adopt(key: Key, now: number): Steps {
      const again = yield* load(readLock(this.stripeOf(key)));
      yield* super.adopt(key, typeof again === 'number' ? again : now);
    }
  },
);

export const lateClock = scheme(
  'late-clock',
  class extends Swiss {
    override *extend(): Steps {
      yield* this.validate();
      this.validTs = yield* load(clock);
    }
  },
  { words: 1 },
);
