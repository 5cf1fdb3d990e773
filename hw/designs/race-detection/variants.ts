import type { Access } from '../../../spec/systems/races.js';
import { type Clocks, precedes, type Synchronisation } from './clocks.js';
import { type Detection, Hashed, type Lane, type Stamped } from './detector.js';
import { DataParallel } from './pipeline.js';
import { variant } from './protocol.js';

// The paper describes no flush, and gives its FIFO queues no capacity.

class Unflushed extends DataParallel {
  protected override flushing(): boolean {
    return false;
  }
}

export const noFlush = variant('no-flush', Unflushed);

export const boundedHistory = variant(
  'bounded-history',
  class extends DataParallel {
    protected override readonly capacity = 1;
  },
);

export const asPublished = variant(
  'as-published',
  class extends Unflushed {
    protected override readonly capacity = 1;
  },
);

// Mutants.

export const writesIgnoreReads = variant(
  'writes-ignore-reads',
  class extends Hashed {
    protected override rivals(): Access['kind'][] {
      return ['write'];
    }
  },
);

export const releaseWithoutTick = variant(
  'release-without-tick',
  class extends DataParallel {
    protected override synchronise(clocks: Clocks, event: Synchronisation): Clocks {
      const next = super.synchronise(clocks, event);
      return event.kind === 'release' ? { ...next, threads: clocks.threads } : next;
    }
  },
);

export const oneDirection = variant(
  'one-direction',
  class extends DataParallel {
    protected override ordered(stored: Stamped, record: Stamped): boolean {
      return precedes(stored.clock, record.clock);
    }
  },
);

export const bucketAsAddress = variant(
  'bucket-as-address',
  class extends DataParallel {
    protected override sameAddress(): boolean {
      return true;
    }
  },
);

export const liveClock = variant(
  'live-clock',
  class extends DataParallel {
    protected override ordered(stored: Stamped, record: Stamped, state: Detection): boolean {
      const live = (each: Stamped): Stamped => ({ ...each, clock: state.clocks.threads[each.thread] });
      return super.ordered(live(stored), live(record), state);
    }
  },
);

/** A batch is compared with the history as it would be without the batch. */
export const detectBeforeInsert = variant(
  'detect-before-insert',
  class extends DataParallel {
    protected override launch(state: Detection): Detection {
      const earlier = (stored: Stamped): boolean => state.batch.every(({ id }) => id !== stored.id);
      const history = Object.fromEntries(
        Object.entries(state.history).map(([name, all]) => [name, all.filter(earlier)]),
      );
      const { report } = state.batch.reduce<Detection>((next, record) => this.detect(next, record), {
        ...state,
        history,
      });
      return { ...state, batch: [], report };
    }
  },
);

export const shipNewerFirst = variant(
  'ship-newer-first',
  class extends DataParallel {
    protected override nextToShip(buffers: Lane['buffers']): number {
      return buffers.length - 1;
    }
  },
);
