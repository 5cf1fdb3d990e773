// What may stand in for a tick that is distinct on every reading.
import { choose, load, rmw, type Steps, unfenced } from '../../hw/machine/instructions.js';
import type { Context } from '../../hw/machine/tm.js';
import { type Change, type Orec, ticks, timestamp } from './reference.js';

/** The paper's comparison, which a software counter needs and equal ticks break. */
export const acceptingEqual: Change = (Base) =>
  class extends Base {
    override precedes(version: Orec, time: number): boolean {
      return version !== 'locked' && version <= time;
    }
  };

export const withShortcut: Change = (Base) =>
  class extends Base {
    override undisturbed(end: number): boolean {
      return end === this.start + 1;
    }
  };

/** Algorithm 1: a word of shared memory, whose increment is a fence by itself. */
export const onCounter: Change = (Base) =>
  class extends acceptingEqual(withShortcut(Base)) {
    override *now(): Steps<number> {
      return yield* load(timestamp);
    }

    override *next(): Steps<number> {
      return 1 + (yield* rmw(timestamp, (time) => time + 1));
    }

    override *order(): Steps {}
  };

/** Section 2.2: a core never reads the same tick twice, but another core's later reading is only no smaller. */
export const withTies: Change = (Base) =>
  class extends Base {
    readonly local: { lastTick?: number };

    constructor(context: Context) {
      super(context);
      this.local = context.local;
    }

    override *tick(): Steps<number> {
      const least = (this.local.lastTick ?? 0) + 1;
      const elapsed = yield* choose([0, 1]);
      const advance = (time: number): number => Math.max(time + elapsed, least);
      this.local.lastTick = advance(yield* unfenced(ticks, advance));
      return this.local.lastTick;
    }
  };

const SKEW = 10;

/** The core of thread 2 runs ahead. */
export const withSkew: Change = (Base) =>
  class extends Base {
    override *tick(): Steps<number> {
      return (yield* super.tick()) + (this.thread === 2 ? SKEW : 0);
    }
  };
