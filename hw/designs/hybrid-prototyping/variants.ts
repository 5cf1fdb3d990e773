import { type Protocol, variantsOf } from '../../machine/protocol.js';
import { type Emulation, type End, Kernel, type Slot, type Stamp, without } from './kernel.js';
import { channelOperations } from './program.js';
import { hybridPrototyping } from './protocol.js';

const variant = variantsOf(hybridPrototyping);

/** Its generated programs use no event directly. */
const onChannels = (name: string, Variant: typeof Kernel): Protocol<Emulation> => ({
  ...variant(name, Variant),
  operations: channelOperations,
  exercises: ['put', 'get'],
});

export const anyOrder = variant(
  'any-order',
  class extends Kernel {
    protected override dispatch(state: Emulation): Emulation[] {
      const useful = state.ready.filter((t) => !this.polls(state, t));
      return useful.map((t) => ({ ...state, active: t, ready: without(state.ready, t).sort((a, b) => a - b) }));
    }
  },
);

// The paper's text.

/** Section II: each call takes its match at once. */
class Prose extends Kernel {
  protected override notify(state: Emulation, notification: Stamp): Emulation {
    return this.deliver(state, notification) ?? super.notify(state, notification);
  }

  protected override wait(state: Emulation, waiter: Stamp): Emulation {
    const match = this.pick(state.notifications.filter((each) => this.reaches(each, waiter)));
    if (!match) return super.wait(state, waiter);
    return this.resume({ ...state, notifications: without(state.notifications, match) }, waiter, match);
  }

  protected pick(matches: readonly Stamp[]): Stamp | undefined {
    return matches[0];
  }
}

class LatestMatch extends Prose {
  protected override pick(matches: readonly Stamp[]): Stamp | undefined {
    return matches.at(-1);
  }
}

/** Listings 3 and 4 leave the waiter's clock alone. */
const frozen = (Base: typeof Kernel): typeof Kernel =>
  class extends Base {
    protected override wakingTime(waiter: Stamp): number {
      return waiter.time;
    }
  };

const pinned = (Base: typeof Kernel): typeof Kernel =>
  class extends Base {
    protected override minimum({ clocks }: Emulation): number {
      return Math.min(...clocks);
    }
  };

export const proseChannels = onChannels('prose-channels', Prose);
export const listingChannels = onChannels('listing-channels', frozen(Prose));
export const eagerMatch = variant('eager-match', Prose);
export const latestMatch = variant('latest-match', LatestMatch);
export const frozenClock = variant('frozen-clock', frozen(Kernel));
export const pinnedMinimum = onChannels('pinned-minimum', pinned(Prose));
export const asPublished = variant('as-published', frozen(pinned(LatestMatch)));

// Mutants.

/** It stamps the tail after advancing it. */
export const lateStamp = onChannels(
  'late-stamp',
  class extends Kernel {
    protected override stamp(slots: readonly Slot[], at: number, end: End, time: number): Slot[] {
      return super.stamp(slots, (at + 1) % slots.length, end, time);
    }
  },
);

export const alwaysBlock = onChannels(
  'always-block',
  class extends Kernel {
    protected override mayBlock(): boolean {
      return true;
    }
  },
);

const ignoringStamps = (careless: End): typeof Kernel =>
  class extends Kernel {
    protected override availableFrom(slot: Slot, end: End): number {
      return end === careless ? 0 : super.availableFrom(slot, end);
    }
  };

export const putIgnoresStamp = onChannels('put-ignores-stamp', ignoringStamps('put'));
export const getIgnoresStamp = onChannels('get-ignores-stamp', ignoringStamps('get'));

export const forgetfulNotify = variant(
  'forgetful-notify',
  class extends Kernel {
    protected override notify(state: Emulation, notification: Stamp): Emulation {
      const heard = state.waiters.some((waiter) => this.reaches(notification, waiter));
      return heard ? super.notify(state, notification) : state;
    }
  },
);

export const anyAge = variant(
  'any-age',
  class extends Kernel {
    protected override reaches(notification: Stamp, waiter: Stamp): boolean {
      return notification.event === waiter.event;
    }
  },
);
