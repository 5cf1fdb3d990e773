import { asPublished, fails, further, holds, mutant, reference, SAMPLED } from '../../hw/claims/claim.js';
import * as futexes from './futex.js';
import * as faultyFutexes from './futex-mutants.js';
import { txCondvars } from './reference.js';
import * as variants from './variants.js';

const WAKES = 'no-lost-wakeup';

const DEFERRED =
  'Dudnik and Swift, section 5.2: a signal after the snapshot finds the waiter queued, or is seen in the counter';
const SPECULATIVE =
  'Dudnik and Swift, section 6: as for deferred signals, since the increment is in place before the escape';
const FUTEX = 'Dudnik and Swift, section 5.1: a futex sleeps only if the counter has not moved';
const BUFFERED = 'the waiter loads the old counter after the signaller has found the queue empty';
const OWN_FLAG = 'the wake-up comes before the kernel wait, which finds the flag still set';
const GAP = 'a signal comes between the commit and the enqueue';

const PAIR = { program: 'down | up' };
const BUFFER = { program: 'take | put' };
const TWO_SLEEPERS = { program: 'down | down | up ; up' };
const BROADCAST = { program: 'down | down | flood' };
const TWO_CONDITIONS = { program: 'down | up ; pass | open' };
const FEW = { ...SAMPLED, runs: 100 };

export default [
  reference(
    txCondvars,
    holds(WAKES, DEFERRED),
    holds(WAKES, DEFERRED, { ...PAIR, memory: 'tso' }),
    holds(WAKES, DEFERRED, { program: 'put ; put ; put | take' }),
    holds(WAKES, DEFERRED, { program: 'down | up | up' }),
    holds(WAKES, DEFERRED, { ...TWO_SLEEPERS, deep: true }),
    holds(WAKES, DEFERRED, FEW),
    holds('opacity', 'the attempts around a wait are transactions of the base', { program: 'meet | meet', retries: 1 }),
    further('opacity', 'without a wait, the transactions are those of the base'),
    holds('fifo', 'opacity implies it', { ...BUFFER, retries: 1 }),
    fails('waiting-leaves-no-effect', 'Dudnik and Swift, section 4: a wait commits'),
  ),
  reference(
    variants.deferredOverLock,
    holds(WAKES, 'only a thread that will sleep is queued', TWO_CONDITIONS),
    holds(WAKES, DEFERRED, BROADCAST),
  ),
  reference(variants.deferredOverMcrt, holds(WAKES, 'the read of the counter validates the condition')),
  reference(variants.deferredOverTlrw, holds(WAKES, 'the condition stays locked until the snapshot is taken')),
  reference(variants.earlySnapshot, holds(WAKES, 'a signal after the test is also after the snapshot')),
  reference(variants.speculativeOverLock, holds(WAKES, SPECULATIVE, TWO_SLEEPERS)),
  reference(variants.speculativeOverTlrw, holds(WAKES, SPECULATIVE, { memory: 'tso' })),
  reference(
    futexes.futex,
    holds(WAKES, FUTEX),
    holds(WAKES, FUTEX, { ...PAIR, memory: 'tso' }),
    holds(WAKES, FUTEX, FEW),
  ),
  reference(
    futexes.futexOverLock,
    holds(WAKES, FUTEX, TWO_CONDITIONS),
    holds(WAKES, FUTEX, { ...TWO_SLEEPERS, deep: true }),
    holds(WAKES, FUTEX, BROADCAST),
  ),
  reference(
    futexes.speculativeFutex,
    holds(WAKES, SPECULATIVE, { ...PAIR, memory: 'tso' }),
    holds(WAKES, SPECULATIVE, TWO_SLEEPERS),
  ),
  reference(futexes.speculativeFutexOverTlrw, holds(WAKES, SPECULATIVE, { memory: 'tso' })),
  asPublished(variants.asPublished, fails(WAKES, OWN_FLAG)),
  asPublished(variants.ownFlag, fails(WAKES, OWN_FLAG)),
  asPublished(variants.speculativeOwnFlag, fails(WAKES, OWN_FLAG)),
  asPublished(
    variants.enqueueFirst,
    fails(WAKES, 'a waiter that is leaving absorbs the signal of another', TWO_CONDITIONS),
  ),
  asPublished(
    variants.deferredOverTl2,
    fails(WAKES, 'the snapshot is of a counter that has moved, under a version that has not'),
  ),
  asPublished(variants.speculativeOverTl2, fails(WAKES, BUFFERED)),
  asPublished(variants.speculativeOverNorec, fails(WAKES, BUFFERED)),
  mutant(variants.skipComparison, fails(WAKES, GAP)),
  mutant(variants.compareBeforeLock, fails(WAKES, GAP)),
  mutant(variants.incrementAfterPop, fails(WAKES, 'the waiter enters between the pop and the increment')),
  mutant(variants.signalBeforeCommit, fails(WAKES, 'the waiter sees the new counter and the old condition')),
  mutant(variants.forgetWaiters, fails(WAKES, 'the second signal passes the second sleeper by', TWO_SLEEPERS)),
  mutant(faultyFutexes.unlockedCompare, fails(WAKES, 'a signal comes between the comparison and the lock', PAIR)),
  mutant(faultyFutexes.lateCount, fails(WAKES, 'the waker finds no waiter counted, and skips the lock', PAIR)),
  mutant(faultyFutexes.lateSleep, fails(WAKES, 'the waiter overwrites its own wake-up', PAIR)),
  mutant(
    faultyFutexes.noBarrier,
    holds(WAKES, 'SC needs no barrier', PAIR),
    fails(WAKES, 'the increment is still buffered when the waker finds no waiter', { ...PAIR, memory: 'tso' }),
  ),
  mutant(faultyFutexes.freshValue, fails(WAKES, GAP, PAIR)),
  mutant(
    faultyFutexes.wrappingCounter,
    fails(WAKES, 'two signals come between the commit and the call', { program: 'down | up ; up' }),
  ),
];
