import { asPublished, fails, further, holds, mutant, reference, SAMPLED } from '../../hw/claims/claim.js';
import * as votm from './variants.js';

const ALONE = 'the base is opaque, and keeps no value outside memory while a thread in lock mode is alone with it';
const DISJOINT = 'views share nothing, and each orders a transaction at an instant within it';
const ONE_WORD = 'the test, the count and the mode are one CAS on one word';
const LOCK = 'at quota 1 the gate is a lock';
const ENDED = 'Leung, Chen and Huang, section III-D: quota 1 ends a livelock';
const DRIVEN_DOWN = 'Leung, Chen and Huang, section III-D: a livelock drives the quota down to 1';
const GROWN = 'the quota doubles, and a transaction joins a thread in lock mode';
const SHRUNK = 'the quota halves with two inside, and a third enters in lock mode';

const ONE_VAR = { vars: 1 };
const TINY = { ops: 1, vars: 1 };
const CROSSED = { program: 'wx wy | wy wx' };
/** The daemons make random runs long. */
const FEW = { ...SAMPLED, txns: 1, ops: 2, runs: 100 };
const DEEP = { deep: true };

export default [
  reference(
    votm.votm,
    holds('opacity', ALONE, { unbounded: true, deep: true }),
    holds('opacity', ALONE),
    holds('opacity', ALONE, { memory: 'tso' }),
    holds('opacity', ALONE, FEW),
    holds('opacity', ALONE, { ...SAMPLED, runs: 100, memory: 'tso', ...DEEP }),
    further('opacity', ALONE).map((claim) => ({ ...claim, ...DEEP })),
    holds('fifo', 'strict serializability implies it', FEW),
  ),
  ...[votm.overTl2, votm.overMcrt, votm.overTlrw].map((model) =>
    reference(model, holds('opacity', ALONE, ONE_VAR), holds('opacity', ALONE, DEEP)),
  ),
  reference(
    votm.watched,
    holds('sound-gate', ONE_WORD),
    holds('sound-gate', ONE_WORD, { ...TINY, threads: 3, ...DEEP }),
    fails('within-quota', 'the quota halves with two threads inside', TINY),
  ),
  reference(
    votm.quota1,
    holds('never-aborts', LOCK),
    holds('livelock-freedom', ENDED, CROSSED),
    holds('livelock-freedom', ENDED, DEEP),
    fails('starvation-freedom', 'the gate is not fair', TINY),
    fails('obstruction-freedom', LOCK, TINY),
  ),
  reference(
    votm.quota2,
    holds('deadlock-freedom', 'whoever is inside leaves'),
    fails('livelock-freedom', 'two writers that lock in opposite orders are both admitted', CROSSED),
  ),
  reference(
    votm.multiView,
    holds('opacity', DISJOINT, { program: 'rx wx | rx wx' }),
    holds('opacity', DISJOINT, DEEP),
    holds('opacity', DISJOINT, { ...FEW, vars: 3 }),
  ),
  reference(votm.multiTm, holds('opacity', DISJOINT)),
  reference(votm.overEagerRedo, holds('opacity', ALONE)),
  ...votm.measured.map((model) => reference(model, holds('opacity', ALONE))),
  reference(
    votm.measuredBriefly,
    holds('opacity', ALONE, { ...ONE_VAR, retries: 2 }),
    holds('sound-gate', ONE_WORD, { ...CROSSED, retries: 3 }),
    holds('sound-gate', ONE_WORD, DEEP),
    holds('livelock-freedom', DRIVEN_DOWN, CROSSED),
    holds('livelock-freedom', DRIVEN_DOWN, { ...ONE_VAR, ...DEEP }),
  ),
  asPublished(votm.asPublished, fails('opacity', GROWN, ONE_VAR)),
  asPublished(votm.growsUnderLock, fails('opacity', GROWN, ONE_VAR), fails('lock-exclusion', GROWN, TINY)),
  asPublished(
    votm.separateMutex,
    fails('opacity', 'the holder overlaps a transaction from before the halving', ONE_VAR),
  ),
  mutant(votm.abortsUnmeasured, fails('livelock-freedom', 'no sample is ever complete', CROSSED)),
  mutant(votm.needsCommit, fails('livelock-freedom', 'the samples of a livelock have no commit', CROSSED)),
  mutant(
    votm.blocksOnEquality,
    fails('lock-exclusion', SHRUNK, { ...TINY, threads: 3 }),
    fails('admission-bound', SHRUNK, { ...TINY, threads: 3 }),
  ),
  mutant(votm.overDstm, fails('opacity', 'DSTM keeps its values in locators, which lock mode passes by', TINY)),
  mutant(votm.abortable, fails('opacity', 'lock mode cannot undo a write', { ...TINY, aborts: true, against: 'mcrt' })),
  mutant(votm.acrossViews, fails('opacity', 'a reader comes between the commits of the two views')),
  mutant(votm.nestedLocks, fails('deadlock-freedom', 'two threads take two views in opposite orders')),
  mutant(
    votm.splitAdmission,
    fails('sound-gate', 'two threads pass the test at quota 1', TINY),
    fails('serializable', 'lost update', ONE_VAR),
  ),
  mutant(
    votm.abortKeepsSlot,
    fails('slot-accounting', 'a transaction aborts', { ...TINY, against: 'votm/audited' }),
    fails('deadlock-freedom', 'two aborts use up both slots', { ...CROSSED, retries: 1 }),
  ),
  mutant(votm.earlyRelease, fails('opacity', 'a write-back lands between two reads in lock mode', ONE_VAR)),
  mutant(votm.modePerAccess, fails('opacity', 'a transaction turns plain while another is inside', ONE_VAR)),
];
