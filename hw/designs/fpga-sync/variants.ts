import type { Protocol, Transition } from '../../machine/protocol.js';
import { Arbitrated, type List } from './arbitrated.js';
import { EventDriven, type Selection, type Step } from './event-driven.js';
import { addressOf } from './program.js';
import { eventDriven, variant } from './protocol.js';
import { type Observed, type Ram, type Request, WRAPPER } from './wrapper.js';

const scheduled = (name: string, Variant: typeof EventDriven): Protocol<Observed> => ({
  ...variant(name, Variant),
  malformed: eventDriven.malformed,
});

// The paper's text.

/** Only the length of an entry matters. */
class Counter extends Arbitrated {
  protected override mayRead(pending: readonly number[]): boolean {
    return pending.length > 0;
  }

  protected override afterRead(pending: readonly number[]): readonly number[] {
    return pending.slice(1);
  }
}

export const counter = variant('counter', Counter);

export const writeHogsPort = variant(
  'write-hogs-port',
  class extends Arbitrated {
    protected override contends(list: List, request: Request): boolean {
      return request.write || super.contends(list, request);
    }
  },
);

/** Such an entry is a number that the producer supplies, so it cannot name the consumers either. */
class KeyedByAddress extends Counter {
  protected override entry(dependency: string): string {
    return addressOf(dependency);
  }
}

export const keyedByAddress = variant('keyed-by-address', KeyedByAddress);

/** The number in the list starts at N, as it must if any write is to be allowed. */
export const asPublished = variant(
  'as-published',
  class extends KeyedByAddress {
    protected override initiallyPending(dependency: string): readonly number[] {
      return this.consumers(dependency);
    }

    protected override mayWrite({ pending }: List, dependency: string): boolean {
      return pending[this.entry(dependency)].length > 0;
    }

    protected override contends(list: List, request: Request): boolean {
      return request.write || super.contends(list, request);
    }
  },
);

/** Producers take turns in the order of their dependencies' names. */
class StrictRotation extends EventDriven {
  protected override compile(): string[] {
    return this.dependencies();
  }
}

export const strictRotation = scheduled('strict-rotation', StrictRotation);

export const skipIdleProducers = scheduled(
  'skip-idle-producers',
  class extends StrictRotation {
    protected override *idleProducer(state: Ram<Selection>, requests: readonly Request[]): Iterable<Step> {
      if (!requests.some(({ write }) => write)) return;
      const [idle, ...others] = state.guard.rotation;
      const guard = { ...state.guard, rotation: [...others, idle] };
      yield { actor: WRAPPER, action: `skip ${idle}`, next: { ...state, guard } };
    }
  },
);

export const slotPasses = scheduled(
  'slot-passes',
  class extends EventDriven {
    protected override *lateConsumer(state: Ram<Selection>): Iterable<Step> {
      const next = { ...state, cycle: state.cycle + 1, guard: this.advance(state.guard) };
      yield { actor: WRAPPER, action: `pass slot ${state.guard.slot}`, next };
    }
  },
);

// Mutants.

export const sameGuard = variant(
  'same-guard',
  class extends Arbitrated {
    protected override mayWrite({ pending }: List, dependency: string): boolean {
      return pending[dependency].length > 0;
    }
  },
);

export const startPending = variant(
  'start-pending',
  class extends Arbitrated {
    protected override initiallyPending(dependency: string): readonly number[] {
      return this.consumers(dependency);
    }
  },
);

export const unguardedWrite = variant(
  'unguarded-write',
  class extends Arbitrated {
    protected override mayWrite(): boolean {
      return true;
    }
  },
);

export const stayPending = variant(
  'stay-pending',
  class extends Arbitrated {
    protected override afterRead(pending: readonly number[]): readonly number[] {
      return pending;
    }
  },
);

type Latched = Ram<List> & { readonly latched?: Ram<List>['words'] };

export const releaseBeforeStore = variant(
  'release-before-store',
  class extends Arbitrated {
    protected override grant(state: Latched, request: Request, guard: List): Transition<Latched> {
      const step = super.grant(state, request, guard);
      if (!request.write) return step;
      const address = addressOf(request.dependency);
      const latched = { ...state.latched, [address]: step.next.words[address] };
      return { ...step, next: { ...step.next, words: state.words, latched } };
    }

    override *transitions(state: Latched): Iterable<Transition<Latched>> {
      yield* super.transitions(state);
      const { latched, ...rest } = state;
      if (latched) yield { actor: WRAPPER, action: 'store', next: { ...rest, words: { ...rest.words, ...latched } } };
    }
  },
);

export const earlyWrap = scheduled(
  'early-wrap',
  class extends EventDriven {
    protected override lastSlot(dependency: string): number {
      return super.lastSlot(dependency) - 1;
    }
  },
);
