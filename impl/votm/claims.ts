import { asPublished, everywhere, fails, holds, mutant, reference, SAMPLED } from '../../hw/claims/claim.js';
import * as votm from './variants.js';

const ALONE = 'the base is opaque, and keeps no value outside memory while a thread in lock mode is alone with it';
const DISJOINT = 'views share nothing, and each orders a transaction at an instant within it';
const ONE_WORD = 'the test, the count and the mode are one CAS on one word';
const LOCK = 'at quota 1 the gate is a lock';
const DRIVEN_DOWN = 'Leung, Chen and Huang, section III-D: a livelock drives the quota down to 1';
const GROWN = 'the quota doubles, and a transaction joins a thread in lock mode';
const SHRUNK = 'the quota halves with two inside, and a third enters in lock mode';

const ONE_VAR = { vars: 1 };
const TINY = { ops: 1, vars: 1 };
const CROSSED = { program: 'wx wy | wy wx' };
const FEW = { ...SAMPLED, runs: 20 };

export default [
  reference(
    votm.votm,
    everywhere('opacity', ALONE).map((claim) => (claim.exhaustive ? claim : { ...claim, runs: 30 })),
    holds('opacity', ALONE, { unbounded: true, deep: true }),
    holds('fifo', 'strict serializability implies it', FEW),
  ),
  ...[votm.overTl2, votm.overMcrt, votm.overTlrw].map((model) => reference(model, holds('opacity', ALONE, ONE_VAR))),
  reference(
    votm.watched,
    holds('sound-gate', ONE_WORD, { program: 'rx | wx | commit' }),
    fails('within-quota', 'the quota halves with two threads inside', TINY),
  ),
  reference(
    votm.quota1,
    holds('never-aborts', LOCK),
    holds('livelock-freedom', 'Leung, Chen and Huang, section III-D: quota 1 ends a livelock', CROSSED),
    fails('starvation-freedom', 'the gate is not fair', TINY),
    fails('obstruction-freedom', LOCK, TINY),
  ),
  reference(
    votm.quota2,
    holds('deadlock-freedom', 'whoever is inside leaves', ONE_VAR),
    fails('livelock-freedom', 'two writers that lock in opposite orders are both admitted', CROSSED),
  ),
  reference(
    votm.multiView,
    holds('opacity', DISJOINT, { program: 'rx wx | rx wx' }),
    holds('opacity', DISJOINT, { ...FEW, vars: 3 }),
  ),
  reference(votm.multiTm, holds('opacity', DISJOINT)),
  reference(votm.overEagerRedo, holds('opacity', ALONE)),
  reference(votm.measured, holds('opacity', ALONE, { ...FEW, txns: 6, vars: 1 })),
  reference(votm.measuredNorec, holds('opacity', ALONE, ONE_VAR)),
  ...votm.measuredViews.map((model) => reference(model, holds('opacity', DISJOINT, ONE_VAR))),
  reference(
    votm.measuredBriefly,
    holds('opacity', ALONE, { ...ONE_VAR, retries: 2 }),
    holds('sound-gate', ONE_WORD, { ...CROSSED, retries: 3 }),
    holds('livelock-freedom', DRIVEN_DOWN, CROSSED),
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
  mutant(votm.abortable, fails('opacity', 'lock mode cannot undo a write', { ...TINY, aborts: true })),
  mutant(votm.acrossViews, fails('opacity', 'a reader comes between the commits of the two views')),
  mutant(votm.nestedLocks, fails('deadlock-freedom', 'two threads take two views in opposite orders')),
  mutant(
    votm.splitAdmission,
    fails('sound-gate', 'two threads pass the test at quota 1', TINY),
    fails('serializable', 'lost update', ONE_VAR),
  ),
  mutant(
    votm.abortKeepsSlot,
    fails('slot-accounting', 'a transaction aborts', TINY),
    fails('deadlock-freedom', 'two aborts use up both slots', { ...CROSSED, retries: 1 }),
  ),
  mutant(votm.earlyRelease, fails('opacity', 'a write-back lands between two reads in lock mode', ONE_VAR)),
  mutant(votm.modePerAccess, fails('opacity', 'a transaction turns plain while another is inside', ONE_VAR)),
];
