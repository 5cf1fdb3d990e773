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
import { eagerRedo } from './eager-redo.js';
import { Measuring, measuredOver, type Sample } from './measured.js';
import { Rac, Uninstrumented, votmOver, type Word } from './reference.js';
import { inViews, Nested, OneView } from './views.js';

/** The shortest samples, which let a search see the quota move. */
const BRIEF = { window: 1, hold: 1 };

const over = (base: TmModel, id?: string): TmModel =>
  tunableLayer(({ quota }) => votmOver(base, { id, quota }), { quota: 0 });

export const votm = over(norec, 'votm');
export const [overTl2, overMcrt, overTlrw, overDstm] = [tl2, mcrt, tlrw, dstm].map((base) => over(base));
export const overEagerRedo = over(eagerRedo);
export const watched = audited(votmOver(norec, { id: 'votm/audited' }));

export const quota1 = votmOver(mcrt, { id: 'votm/quota-1', quota: 1 });
export const quota2 = votmOver(mcrt, { id: 'votm/quota-2', quota: 2 });
export const abortable: TmModel = { ...quota1, id: 'votm/abortable', irrevocable: false };

const measuring = (name: string, base: TmModel, views = false): TmModel =>
  tunableLayer(
    (sampling) => {
      const view = measuredOver(base, `votm/${name}`, sampling);
      return views ? inViews(view.id, view, OneView) : view;
    },
    BRIEF,
    { window: 8, hold: 16 },
  );

export const measured = [
  measuring('measured', eagerRedo),
  measuring('measured-norec', norec),
  measuring('measured-views', eagerRedo, true),
  measuring('measured-norec-views', norec, true),
];

const brief = (name: string, Variant = Measuring): TmModel =>
  audited(measuredOver(eagerRedo, `votm/${name}`, BRIEF, Variant));

export const measuredBriefly = brief('measured-briefly');

export const abortsUnmeasured = brief(
  'aborts-unmeasured',
  class extends Measuring {
    override counted(word: Word, outcome: 'commits' | 'aborts', spent: number): Word {
      return outcome === 'commits' ? super.counted(word, outcome, spent) : word;
    }
  },
);

/** Takes care not to divide by zero. */
export const needsCommit = brief(
  'needs-a-commit',
  class extends Measuring {
    override next(sample: Sample): number {
      return sample.committed === 0 ? this.quota : super.next(sample);
    }
  },
);

export const multiView = inViews('votm/multi-view', votmOver(norec), OneView);
export const multiTm = inViews('votm/multi-tm', norec, OneView);
export const acrossViews = inViews('votm/across-views', norec, Nested);
export const nestedLocks = inViews('votm/nested-locks', quota1, Nested);

const variant = (name: string, Variant: typeof Rac, quota = 0, base = norec): TmModel =>
  audited(votmOver(base, { id: `votm/${name}`, Variant, quota }));

/** Section II does not say that a thread in lock mode keeps the gate shut. */
class IgnoringLock extends Rac {
  override open(word: Word): boolean {
    return super.open({ ...word, exclusive: false });
  }
}

export const asPublished = variant('as-published', IgnoringLock);
export const growsUnderLock = variant('grows-under-lock', IgnoringLock);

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

export const blocksOnEquality = variant(
  'blocks-on-equality',
  class extends Rac {
    override open(word: Word): boolean {
      return word.active > word.quota || super.open(word);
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
