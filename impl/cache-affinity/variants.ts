import { choose, load, rmw, type Steps, store } from '../../hw/machine/instructions.js';
import type { TmModel } from '../../hw/machine/tm.js';
import { dstm } from '../dstm/reference.js';
import { mcrt } from '../mcrt/reference.js';
import { norec } from '../norec/reference.js';
import { audited } from '../parts/admission/audit.js';
import { tunableLayer } from '../parts/tunable.js';
import { tl2 } from '../tl2/reference.js';
import { tlrw } from '../tlrw/reference.js';
import { type Course, climb, type Sample } from './controller.js';
import { Migrating, migratingOver, type Picker } from './migration.js';
import { type Options, Probe, probeOver, Tuner, type Word } from './reference.js';

const id = (name: string): string => `cache-affinity/${name}`;
const variant = (name: string, options: Options = {}): TmModel =>
  audited(probeOver(norec, { id: id(name), ...options }));

const over = (base: TmModel, name?: string): TmModel =>
  tunableLayer((values) => probeOver(base, { id: name, ...values }), { quota: 0, warmup: 1, laps: 1, sleep: 0 });

export const probe = over(norec, 'cache-affinity');
export const overOthers = [tl2, mcrt, tlrw, dstm].map((base) => over(base));
export const watched = variant('audited');
export const zoned = variant('probe-z', { zones: 2 });
export const migrating = audited(migratingOver(norec, { id: id('probe-zm') }));

export const quota1 = probeOver(mcrt, { id: id('quota-1'), quota: 1 });
export const zonedQuota1 = probeOver(mcrt, { id: id('probe-z-quota-1'), quota: 1, zones: 2 });

/** Ours: whatever the conflicts, since two threads never gain by a swap and three are many for a search. */
const anyPair: Picker = (zones) =>
  choose(
    zones.length < 2 ? [undefined] : zones.flatMap((a, i) => zones.flatMap((b, j) => (a < b ? [[i, j] as const] : []))),
  );

const restlessly = (name: string, options: Options): TmModel =>
  audited(migratingOver(norec, { id: id(name), ...options }, anyPair));

export const restless = restlessly('restless', { quota: 1 });

class Unclamped extends Tuner {
  override retuned(word: Word, quota: number): Word {
    return { ...super.retuned(word, quota), quota };
  }
}

class MovesInside extends Migrating {
  override *leave(outcome: 'commits' | 'aborts'): Steps {
    yield* this.move();
    yield* super.leave(outcome);
  }
}

export const asPublished = restlessly('as-published', { Variant: MovesInside, Daemon: Unclamped });
export const zeroQuota = variant('zero-quota', { Daemon: Unclamped });
export const movesInside = restlessly('moves-inside', { Variant: MovesInside, quota: 1 });

export const splitAdmission = variant('split-admission', {
  quota: 1,
  Variant: class extends Probe {
    override *takeSlot(): Steps<boolean> {
      yield* rmw(this.gate, (word) => this.entered(word));
      return true;
    }
  },
});

export const abortKeepsSlot = variant('abort-keeps-slot', {
  quota: 1,
  Variant: class extends Probe {
    override *leave(outcome: 'commits' | 'aborts'): Steps {
      if (outcome === 'commits') yield* super.leave(outcome);
    }
  },
});

export const blocksOnEquality = variant('blocks-on-equality', {
  start: 2,
  Variant: class extends Probe {
    override open({ active, quota }: Word): boolean {
      return active !== quota;
    }
  },
});

export const plainRetune = variant('plain-retune', {
  Daemon: class extends Tuner {
    override *retune(sample: Sample, last: Course): Steps<Course> {
      const word = yield* load(this.gate);
      const { quota, course } = climb(word, sample, last);
      yield* store(this.gate, this.retuned(word, quota));
      return course;
    }
  },
});
