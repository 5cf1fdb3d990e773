import { asPublished, fails, further, holds, mutant, reference, SAMPLED } from '../../hw/claims/claim.js';
import * as published from './as-published.js';
import { awaitOverHtm, retryOverHtm, waitPredOverHtm } from './hardware.js';
import * as mutants from './mutants.js';
import { nested } from './nesting.js';
import { conditionSync } from './reference.js';
import { retryOrig } from './retry-orig.js';
import * as variants from './variants.js';

const WAKES = 'no-lost-wakeup';
const NO_EFFECT = 'waiting-leaves-no-effect';

const ORDERED =
  'Wang, section 2.2: a registration is ordered before the writer, who then sees it, or after, and sees the write';
const ROLLED_BACK = 'Wang, section 2.2: the attempt is rolled back before it sleeps';
const SNAPSHOT = 'reads are of the snapshot at the start time; a writer is ordered at its tick';

const ALONE = 'hardware commits at one instant, and never while software runs';
const COMPOSES = 'Wang, section 1.2: a wait in an inner scope undoes the outer one';

const PAIR = { program: 'down | up' };
const BUFFER = { program: 'take | put' };
const FEW = { ...SAMPLED, runs: 100 };

export default [
  reference(
    conditionSync,
    holds(WAKES, ORDERED),
    holds(WAKES, ORDERED, { ...PAIR, memory: 'tso' }),
    holds(WAKES, ORDERED, { program: 'down ; down | up ; up' }),
    holds(WAKES, ORDERED, { program: 'down | up | up', deep: true }),
    holds(WAKES, ORDERED, { program: 'down | down | flood', deep: true }),
    holds(WAKES, ORDERED, FEW),
    holds(NO_EFFECT, ROLLED_BACK, { program: 'meet | rx ; up', retries: 1 }),
    holds('opacity', SNAPSHOT, { memory: 'tso' }),
    further('opacity', SNAPSHOT),
    holds('opacity', SNAPSHOT, { txns: 2, vars: 1, deep: true }),
    holds('opacity', SNAPSHOT, { threads: 3, vars: 1, deep: true }),
    holds('fifo', 'opacity implies it', { ...BUFFER, retries: 2 }),
    fails(WAKES, 'only a commit wakes anyone', { program: 'down | plain wx' }),
  ),
  ...[variants.retryOverMcrt, variants.retryOverTlrw, variants.retryOverTl2, variants.retryOverNorec].map((model) =>
    reference(model, holds(WAKES, ORDERED)),
  ),
  reference(variants.awaitAddresses, holds(WAKES, ORDERED), holds(WAKES, ORDERED, { program: 'meet | up' })),
  reference(
    variants.waitPred,
    holds(WAKES, ORDERED),
    holds('single-post', 'only the waker that clears the flag posts', { program: 'down | wx ; wx' }),
  ),
  reference(
    retryOrig,
    holds(WAKES, 'Wang, section 2.1: validation and joining the list are atomic'),
    holds(WAKES, 'Wang, section 2.1: validation and joining the list are atomic', { program: 'meet | up' }),
    holds(NO_EFFECT, ROLLED_BACK, { program: 'meet | rx ; up', retries: 1 }),
  ),
  reference(
    retryOverHtm,
    holds(WAKES, ORDERED, { memory: 'tso' }),
    holds(WAKES, ORDERED, { program: 'down ; down | up ; up', deep: true }),
    holds(WAKES, ORDERED, { program: 'down | up | up', deep: true }),
    holds(WAKES, ORDERED, FEW),
    holds(NO_EFFECT, ROLLED_BACK, { program: 'meet | rx wy', retries: 1 }),
    holds(NO_EFFECT, ROLLED_BACK, { program: 'meet | rx wy', retries: 3, deep: true }),
    holds('opacity', ALONE),
    holds('opacity', ALONE, { program: 'rx wx | rx wx', retries: 2 }),
    holds('opacity', ALONE, { vars: 1, retries: 2, memory: 'tso', deep: true }),
    holds('livelock-freedom', 'after two aborts a transaction runs alone', { program: 'rx wx | rx wx' }),
  ),
  reference(awaitOverHtm, holds(WAKES, ORDERED, BUFFER), holds(WAKES, ORDERED, { program: 'meet | up' })),
  reference(waitPredOverHtm, holds(WAKES, ORDERED)),
  reference(
    nested,
    holds(WAKES, COMPOSES),
    holds(WAKES, COMPOSES, { program: 'down ; down | up ; up', deep: true }),
    holds(NO_EFFECT, COMPOSES, { program: 'meet | up', retries: 1 }),
    holds('opacity', SNAPSHOT, { vars: 1 }),
    holds('opacity', SNAPSHOT, { deep: true }),
  ),
  asPublished(published.asPublished, fails(NO_EFFECT, 'the first Retry leaves its write in place', { retries: 1 })),
  asPublished(
    published.rawLog,
    fails(WAKES, 'it logs a value that is rolled back, and later committed', {
      program: 'down | wy ; wx=1 abort ; wx=1',
    }),
  ),
  mutant(mutants.staleFlag, fails(WAKES, 'the registration aborts, and its rerun finds the change but sleeps')),
  asPublished(published.dropUndoLog, fails(NO_EFFECT, 'the first Retry leaves its write in place', { retries: 1 })),
  asPublished(
    published.resetLocks,
    fails(NO_EFFECT, 'a reader finds the same lock word around a dirty value', { retries: 1 }),
  ),
  mutant(mutants.skipRecheck, fails(WAKES, 'the writer commits between the rollback and the registration')),
  mutant(mutants.leaveAsleep, fails('single-post', 'two writers post', { program: 'down | wx ; wx' })),
  mutant(mutants.copyBeforeCommit, fails(WAKES, 'the waiter registers between the copy and the commit')),
  mutant(mutants.commitAtWait, fails(NO_EFFECT, 'a reader sees the write before the wait')),
  mutant(mutants.recordBeforeUndo, fails(WAKES, 'a writer commits the recorded value first', { program: 'meet | up' })),
  mutant(
    mutants.retryInHardware,
    fails(WAKES, 'hardware logs no reads, so the thread waits for a change in nothing', PAIR),
  ),
  mutant(mutants.needsWriteSet, fails(WAKES, 'Wang, section 2.1: a hardware commit shows no write set', PAIR)),
  mutant(
    mutants.noSubscription,
    fails(NO_EFFECT, 'hardware reads a write that software then undoes', { program: 'meet | rx', retries: 1 }),
  ),
  mutant(
    mutants.innerWaitSet,
    fails(WAKES, 'the condition depends on a read of the outer scope', { program: 'meet | up' }),
  ),
  mutant(mutants.innerCommit, fails('serializable', 'lost update', { vars: 1 })),
  mutant(
    mutants.keepDepth,
    fails('serializable', 'what follows an abort skips its validation', { program: 'abort ; rx wy | ry wx' }),
  ),
];
