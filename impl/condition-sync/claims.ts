import { asPublished, fails, holds, mutant, reference, SAMPLED } from '../../hw/claims/claim.js';
import { conditionSync } from './reference.js';
import { retryOrig } from './retry-orig.js';
import * as variants from './variants.js';

const WAKES = 'no-lost-wakeup';
const NO_EFFECT = 'waiting-leaves-no-effect';

const ORDERED =
  'Wang, section 2.2: a registration is ordered before the writer, who then sees it, or after, and sees the write';
const ROLLED_BACK = 'Wang, section 2.2: the attempt is rolled back before it sleeps';
const SNAPSHOT = 'reads are of the snapshot at the start time; a writer is ordered at its tick';

const PAIR = { program: 'down | up' };
const BUFFER = { program: 'take | put' };
const FEW = { ...SAMPLED, runs: 30 };

export default [
  reference(
    conditionSync,
    holds(WAKES, ORDERED),
    holds(WAKES, ORDERED, { ...PAIR, memory: 'tso' }),
    holds(WAKES, ORDERED, FEW),
    holds(NO_EFFECT, ROLLED_BACK, { program: 'meet | rx ; up', retries: 1 }),
    holds('opacity', SNAPSHOT, { memory: 'tso' }),
    holds('fifo', 'opacity implies it', { ...BUFFER, retries: 2 }),
    fails(WAKES, 'only a commit wakes anyone', { program: 'down | plain wx' }),
  ),
  ...[variants.retryOverMcrt, variants.retryOverTlrw, variants.retryOverTl2, variants.retryOverNorec].map((model) =>
    reference(model, holds(WAKES, ORDERED, PAIR)),
  ),
  reference(variants.awaitAddresses, holds(WAKES, ORDERED, { program: 'meet | up' })),
  reference(
    variants.waitPred,
    holds(WAKES, ORDERED, PAIR),
    holds('single-post', 'only the waker that clears the flag posts', { program: 'down | wx ; wx' }),
  ),
  reference(
    retryOrig,
    holds(WAKES, 'Wang, section 2.1: validation and joining the list are atomic', PAIR),
    holds(NO_EFFECT, ROLLED_BACK, { program: 'meet | rx ; up', retries: 1 }),
  ),
  asPublished(variants.asPublished, fails(NO_EFFECT, 'the first Retry leaves its write in place', { retries: 1 })),
  asPublished(
    variants.rawLog,
    fails(WAKES, 'it logs a value that is rolled back, and later committed', {
      program: 'down | wy ; wx=1 abort ; wx=1',
    }),
  ),
  asPublished(variants.staleFlag, fails(WAKES, 'the registration aborts, and its rerun finds the change but sleeps')),
  asPublished(variants.dropUndoLog, fails(NO_EFFECT, 'the first Retry leaves its write in place', { retries: 1 })),
  asPublished(
    variants.resetLocks,
    fails(NO_EFFECT, 'a reader finds the same lock word around a dirty value', { retries: 1 }),
  ),
  mutant(variants.skipRecheck, fails(WAKES, 'the writer commits between the rollback and the registration')),
  mutant(variants.leaveAsleep, fails('single-post', 'two writers post', { program: 'down | wx ; wx' })),
  mutant(variants.copyBeforeCommit, fails(WAKES, 'the waiter registers between the copy and the commit')),
  mutant(variants.commitAtWait, fails(NO_EFFECT, 'a reader sees the write before the wait')),
  mutant(
    variants.recordBeforeUndo,
    fails(WAKES, 'a writer commits the recorded value first', { program: 'meet | up' }),
  ),
];
