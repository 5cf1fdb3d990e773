import { conflict } from '../../../spec/systems/scheduling.js';
import type { TmModel } from '../../machine/tm.js';
import { Bloom, SMALL, type Summarised } from './bloom.js';
import { type Exact, Greedy } from './greedy.js';
import { alone } from './protocol.js';
import { Adaptive, type Counted, greedy, Split } from './reference.js';
import type { Descriptor, Message } from './scheduler.js';
import { asTm } from './tm.js';
import { type Entry, type Pooled, Tournament } from './tournament.js';

// What the thesis says, or allows, where the references have a repair.

class Hasty extends Bloom {
  override rebuilt(): boolean {
    return true;
  }
}

const compacted = (state: Summarised, slot: number): Summarised => ({
  ...state,
  active: [...state.active.toSpliced(slot, 1), null],
});

export const earlyRefresh = alone('early-refresh', () => new Hasty());

export const compactingList = alone(
  'compacting-list',
  () =>
    new (class extends Bloom {
      override vacate = compacted;
    })(),
);

export const asPublished = alone(
  'as-published',
  () =>
    new (class extends Hasty {
      override vacate = compacted;
    })(),
);

export const overlappedInsert = alone(
  'overlapped-insert',
  () =>
    new (class extends Bloom {
      override stalled(): boolean {
        return false;
      }
    })(),
);

export const gapOnly = asTm(
  'puppetmaster/gap-only',
  new (class extends Adaptive {
    override due(state: Counted): boolean {
      return this.gap(state);
    }
  })(),
);

export const fullPoolOnly = alone(
  'full-pool-only',
  () =>
    new (class extends Tournament {
      override due({ pool }: Pooled): boolean {
        return pool.length === this.size.pool;
      }
    })({ pool: 2, names: 2 }),
);

// Mutants.

export const insertSkipsShadow = alone(
  'insert-skips-shadow',
  () =>
    new (class extends Bloom {
      override insert(state: Summarised): Summarised | undefined {
        const next = super.insert(state);
        return next && { ...next, shadow: state.shadow };
      }
    })(),
);

export const doneClearsBits = alone(
  'done-clears-bits',
  () =>
    new (class extends Bloom {
      override vacate(state: Summarised, slot: number): Summarised {
        const own = this.bits(state.active[slot] as Descriptor);
        return { ...super.vacate(state, slot), current: state.current.filter((bit) => !own.includes(bit)) };
      }
    })(),
);

export const shadowKept = asTm(
  'puppetmaster/shadow-kept',
  new (class extends Bloom {
    override refresh(state: Summarised): Summarised {
      return { ...super.refresh(state), shadow: state.shadow };
    }
  })(),
);

export const neverRefreshes = alone(
  'never-refreshes',
  () =>
    new (class extends Split {
      override due(): boolean {
        return false;
      }
    })(),
);

export const noLookahead = alone('no-lookahead', () => new Greedy({ lookahead: 1, puppets: 2, perPuppet: 2 }));

export const inputFirst = alone(
  'input-first',
  () =>
    new (class extends Bloom {
      override source({ input }: Summarised): 'retry' | 'input' {
        return input.length > 0 ? 'input' : 'retry';
      }
    })({ ...SMALL, lookahead: 1, retry: 1 }),
);

export const writesIgnoreReaders = asTm(
  'puppetmaster/writes-ignore-readers',
  new (class extends Greedy {
    override clash(waiting: Descriptor, running: Descriptor): boolean {
      return conflict(waiting, { ...running, reads: [] });
    }
  })(),
);

export const unorderedPuppet = alone(
  'unordered-puppet',
  () =>
    new (class extends Greedy {
      override runnable({ work }: Exact): Message[] {
        return [...work];
      }
    })(),
);

export const namesFreedEarly = alone(
  'names-freed-early',
  () =>
    new (class extends Tournament {
      override holders({ active }: Pooled): readonly Entry[] {
        return active;
      }
    })(),
);

export const falseDeclarations: TmModel = {
  ...greedy,
  id: 'puppetmaster/false-declarations',
  transaction: (context) => greedy.transaction({ ...context, declared: { reads: [], writes: [] } }),
};
