import { Bloom, type Summarised } from './bloom.js';
import { covers, type Filter } from './filter.js';
import { Greedy } from './greedy.js';
import { alone } from './protocol.js';
import type { Descriptor } from './scheduler.js';
import { asTm } from './tm.js';
import { Tournament } from './tournament.js';

export const puppetmaster = asTm('puppetmaster', new Bloom());
export const greedy = asTm('puppetmaster/greedy', new Greedy());
export const tournament = asTm('puppetmaster/tournament', new Tournament());

export const bloomScheduler = alone('bloom-scheduler', () => new Bloom());
export const greedyScheduler = alone('greedy-scheduler', () => new Greedy());
export const tournamentScheduler = alone('tournament-scheduler', () => new Tournament());

/** Both the pool and the name table fill up. */
export const smallTournament = alone('small-tournament', () => new Tournament({ pool: 2, names: 2 }));

/** Section 3.7.3: a filter for reads and one for writes. Here they are the even and the odd bits of one. */
export class Split extends Bloom {
  place(key: string, written: boolean): Filter {
    return this.hash(key).map((bit) => 2 * bit + Number(written));
  }

  override hits(filter: Filter, { reads, writes }: Descriptor): boolean {
    const among = (written: boolean) => (key: string) => covers(filter, this.place(key, written));
    return [...reads, ...writes].some(among(true)) || writes.some(among(false));
  }

  override bits({ reads, writes }: Descriptor): Filter {
    return [...reads.flatMap((key) => this.place(key, false)), ...writes.flatMap((key) => this.place(key, true))];
  }
}

export const splitFilters = alone('split-filters', () => new Split());

export type Counted = Summarised & { readonly inserted: number };

/** Section 3.6.3: a refresh is due when more have been inserted since the last than are active. */
export class Adaptive extends Bloom {
  override initial(): Counted {
    return { ...super.initial(), inserted: 0 };
  }

  override insert(state: Counted): Counted | undefined {
    const next = super.insert(state);
    return next && { ...next, inserted: Math.min(state.inserted + 1, this.size.slots + 1) };
  }

  gap({ inserted, active }: Counted): boolean {
    return inserted > active.filter(Boolean).length;
  }

  /** Ours: failed checks still count. */
  override due(state: Counted): boolean {
    return this.gap(state) || super.due(state);
  }

  override refresh(state: Counted): Counted {
    return { ...super.refresh(state), inserted: 0 };
  }
}

export const adaptive = asTm('puppetmaster/adaptive', new Adaptive());
export const adaptiveScheduler = alone('adaptive-scheduler', () => new Adaptive());
