import { asPublished, fails, further, holds, mutant, reference, SAMPLED } from '../../claims/claim.js';
import * as published from './as-published.js';
import { overlapped } from './overlapped.js';
import { tpc } from './reference.js';
import * as variants from './variants.js';

const LOCKING = 'an object is copied and written back only while it is open without a clash: two-phase locking';
const MARKED = 'those that are never marked lock in two phases, and the others fail validation';
const BUS = `on the bus an Open comes before any commit that could spoil its copy, so ${MARKED}`;
const STALE = 'a commit comes between the copy and the arrival of the Open';
const UNCHECKED = 'software validation knows nothing of the C bits, so a marked transaction commits';
const UNHEARD = 'a writer whose Open clashed commits before it hears of that';
const READERS = 'two increments both look like readers';
const ZOMBIE = 'a marked reader goes on, and sees half of a commit';
const DANGLING = 'a later transaction hits the address of a copy that is gone';

const X = { vars: 1 };
const ONE = { ops: 1, vars: 1 };
const ALONE = { ...ONE, threads: 1 };
const FEW = { ...SAMPLED, runs: 100 };
const INCREMENTS = { program: 'rx wx | rx wx' };
const SKEW = { program: 'rx wy | ry wx' };
const HALF_SEEN = { program: 'rx ry | wx wy' };

export default [
  reference(
    tpc,
    holds('opacity', LOCKING),
    holds('opacity', LOCKING, { ...X, memory: 'tso' }),
    holds('opacity', LOCKING, { memory: 'tso', deep: true }),
    further('opacity', LOCKING, { vars: 1, deep: true }),
    holds('opacity', LOCKING, FEW),
    holds('opacity', LOCKING, { ...FEW, memory: 'tso', threads: 4, txns: 1, values: 3 }),
    holds('fifo', 'strict serializability implies it'),
    holds('privatization', 'readers are visible, and keep their rows until they have written back'),
    holds('no-leak', 'OnCommit and OnAbort clear the column', { ...ONE, aborts: true }),
    fails('livelock-freedom', 'two readers both upgrade before either has aborted', INCREMENTS),
    fails('obstruction-freedom', 'nothing commits while the core stalls', ALONE),
    fails('strong-isolation', 'the core never hears of a plain store', X),
  ),
  reference(
    overlapped,
    holds('strict-serializable', BUS, X),
    holds('strict-serializable', BUS, { ...SKEW, memory: 'tso' }),
    holds('strict-serializable', BUS, FEW),
    fails('opacity', ZOMBIE, { ...HALF_SEEN, deep: true }),
    holds('strict-serializable', BUS, { deep: true }),
  ),
  reference(
    variants.oneCell,
    holds('opacity', LOCKING, { ops: 1 }),
    holds('opacity', LOCKING, SKEW),
    holds('opacity', LOCKING, FEW),
    holds('disjoint-tracking', 'Zyulkyarov et al., section 2', { program: 'ry | rx wx' }),
  ),
  reference(
    variants.cached,
    holds('opacity', LOCKING, X),
    holds('tlb-agrees', "only a transaction's own instructions change its addresses", X),
  ),
  reference(variants.markBoth, holds('opacity', LOCKING, X)),
  reference(
    variants.lazySoftware,
    holds('strict-serializable', MARKED, INCREMENTS),
    fails('opacity', ZOMBIE, HALF_SEEN),
  ),
  asPublished(published.asPublished, fails('serializable', STALE, INCREMENTS)),
  asPublished(published.copyBeforeOpen, fails('serializable', STALE, INCREMENTS)),
  asPublished(published.asynchronousOpen, fails('serializable', STALE, INCREMENTS)),
  mutant(variants.silentUpgrade, fails('serializable', READERS, INCREMENTS)),
  asPublished(published.ambiguousFail, fails('serializable', UNCHECKED, INCREMENTS)),
  asPublished(published.unvalidatedLists, fails('serializable', UNCHECKED, INCREMENTS)),
  asPublished(published.lateInterrupt, fails('opacity', ZOMBIE, { ...HALF_SEEN, against: tpc.id })),
  mutant(variants.markHolder, fails('serializable', 'the holder has validated already', INCREMENTS)),
  asPublished(published.lostOwnWrite, fails('opacity', 'a read replaces the written copy', { ...X, threads: 1 })),
  mutant(
    variants.trackedTwice,
    fails('disjoint-tracking', 'an object that spilled takes a row that has become free', { program: 'ry | rx wx' }),
    fails('serializable', 'one increment is in software and the other in the row', { program: 'ry ; rx wx | rx wx' }),
  ),
  mutant(variants.tlbWithoutMode, fails('serializable', READERS, INCREMENTS)),
  mutant(variants.tlbKeepsMiss, fails('tlb-agrees', 'the miss outlives the Open', ALONE)),
  asPublished(published.tlbMigration, fails('opacity', DANGLING, { ...ALONE, txns: 2 })),
  mutant(variants.skipValidation, fails('serializable', UNHEARD, INCREMENTS)),
  mutant(variants.trustsSilence, fails('serializable', UNHEARD, INCREMENTS)),
  mutant(variants.earlyRelease, fails('serializable', 'lost update', INCREMENTS)),
  mutant(variants.writesIgnoreReaders, fails('serializable', 'write skew', SKEW)),
  mutant(variants.ignoreOverflow, fails('serializable', 'lost update', INCREMENTS)),
  mutant(
    variants.abortKeepsColumn,
    fails('no-leak', 'the column outlives its transaction', { ...ALONE, aborts: true }),
  ),
  mutant(variants.tlbSurvivesAbort, fails('opacity', DANGLING, { ...ALONE, txns: 3, aborts: true })),
  mutant(variants.unfencedSend, fails('opacity', 'OnCommit passes the buffered write-back', { ...ONE, memory: 'tso' })),
];
