import { load, rmw, type Steps } from '../../hw/machine/instructions.js';
import type { TmModel } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { dstm } from '../dstm/reference.js';
import { GlobalLock } from '../global-lock/reference.js';
import { mcrt } from '../mcrt/reference.js';
import { norec } from '../norec/reference.js';
import { audited } from '../parts/admission/audit.js';
import { tunableLayer } from '../parts/tunable.js';
import { tl2 } from '../tl2/reference.js';
import { tlrw } from '../tlrw/reference.js';
import { Rac, Uninstrumented, votmOver, type Word } from './reference.js';
import { inViews, Nested, OneView } from './views.js';

const over = (base: TmModel, id?: string): TmModel =>
  tunableLayer(({ quota }) => votmOver(base, { id, quota }), { quota: 0 });

export const votm = over(norec, 'votm');
export const [overTl2, overMcrt, overTlrw, overDstm] = [tl2, mcrt, tlrw, dstm].map((base) => over(base));
export const watched = audited(votmOver(norec, { id: 'votm/audited' }));

export const quota1 = votmOver(mcrt, { id: 'votm/quota-1', quota: 1 });
export const quota2 = votmOver(mcrt, { id: 'votm/quota-2', quota: 2 });
export const abortable: TmModel = { ...quota1, id: 'votm/abortable', irrevocable: false };

export const multiView = inViews('votm/multi-view', votm, OneView);
export const multiTm = inViews('votm/multi-tm', norec, OneView);
export const acrossViews = inViews('votm/across-views', norec, Nested);
export const nestedLocks = inViews('votm/nested-locks', quota1, Nested);

type Change = (Base: typeof Rac) => typeof Rac;

const variant = (name: string, Variant: typeof Rac, quota = 0, base = norec): TmModel =>
  audited(votmOver(base, { id: `votm/${name}`, Variant, quota }));

const ignoringLock: Change = (Base) =>
  class extends Base {
    override open(word: Word): boolean {
      return super.open({ ...word, exclusive: false });
    }
  };

const blockingOnEquality: Change = (Base) =>
  class extends Base {
    override open(word: Word): boolean {
      return word.active > word.quota || super.open(word);
    }
  };

export const asPublished = variant('as-published', blockingOnEquality(ignoringLock(Rac)));
export const growsUnderLock = variant('grows-under-lock', ignoringLock(Rac));
export const blocksOnEquality = variant('blocks-on-equality', blockingOnEquality(Rac));

/** At quota 1 a thread takes a mutex, and does not wait for those that were admitted before. */
export const separateMutex = variant(
  'separate-mutex',
  class extends Rac {
    override open(word: Word): boolean {
      return word.quota === 1 || super.open(word);
    }

    override lockMode(): void {
      this.inner = new GlobalLock();
    }
  },
);

export const splitAdmission = variant(
  'split-admission',
  class extends Rac {
    override *takeSlot(seen: Word): Steps<boolean> {
      yield* rmw(this.gate, (word) => this.entered(word));
      if (seen.quota === 1) this.lockMode();
      return true;
    }
  },
  1,
);

export const abortKeepsSlot = variant(
  'abort-keeps-slot',
  class extends Rac {
    override *leave(outcome: 'commits' | 'aborts'): Steps {
      if (outcome === 'commits') yield* super.leave(outcome);
    }
  },
  2,
  mcrt,
);

export const earlyRelease = variant(
  'early-release',
  class extends Rac {
    gone = false;

    override *commit(): Steps {
      if (this.inner instanceof Uninstrumented) return yield* super.commit();
      yield* this.leave('commits');
      this.gone = true;
      yield* this.inner.commit();
    }

    override *rollback(): Steps {
      if (!this.gone) yield* super.rollback();
    }
  },
);

export const modePerAccess = variant(
  'mode-per-access',
  class extends Rac {
    override *read(key: Key): Steps<Value> {
      return yield* (yield* this.plain()) ? new Uninstrumented().read(key) : super.read(key);
    }

    override *write(key: Key, value: Value): Steps {
      yield* (yield* this.plain()) ? new Uninstrumented().write(key, value) : super.write(key, value);
    }

    *plain(): Steps<boolean> {
      return (yield* load(this.gate)).quota === 1;
    }
  },
);
