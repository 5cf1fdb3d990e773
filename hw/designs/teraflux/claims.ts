import { asPublished, fails, further, holds, mutant, reference, SAMPLED } from '../../claims/claim.js';
import { htm, htmOneNode } from './htm.js';
import * as htms from './htm-variants.js';
import { owm } from './owm.js';
import { picos } from './picos.js';
import { ddm, doubleExecution, optimistic, placed, teraflux } from './protocol.js';
import * as units from './unit-variants.js';
import * as variants from './variants.js';

const OUTCOME = 'sequential-outcome';
const DETERMINATE = 'a thread starts after all its writes, each slot has one writer, and additions commute';
const MASKED = 'one fault spoils one copy, so the signatures differ, and nothing of that run survives';
const UNMATCHED = 'writes to a child never match';
const TWICE = 'both copies make the addition';

const GRAPHS = { threads: 3, ops: 1 };
const LARGE = { exhaustive: false, threads: 5, ops: 3, runs: 100 };

const threads = [
  reference(
    teraflux,
    [{}, GRAPHS, LARGE, { program: 'fib-2' }, { program: 'product-2-1' }].map((bounds) =>
      holds(OUTCOME, DETERMINATE, bounds),
    ),
    fails(OUTCOME, 'two writers of one slot race', { program: 'race-3 | race-3 | idle' }),
    fails('deadlock-freedom', 'against D6.4, 3.1.4: threads can await each other', { program: 'to-2 | to-1' }),
  ),
  ...[ddm, ...placed].map((machine) => reference(machine, holds(OUTCOME, DETERMINATE))),
  asPublished(
    variants.fixedJoinCount,
    fails('deadlock-freedom', 'with under 8 parts the join never gets 10 writes', { program: 'product-1-1' }),
  ),
  mutant(variants.countBeforeData, fails(OUTCOME, 'the consumer starts on an empty slot', { ops: 1 })),
];

const faults = [
  ...[doubleExecution, optimistic].map((machine) =>
    reference(
      machine,
      [{}, LARGE].map((bounds) => holds(OUTCOME, MASKED, bounds)),
    ),
  ),
  asPublished(variants.asPublished, fails('deadlock-freedom', UNMATCHED, { ops: 1 })),
  mutant(variants.plainWritesEscape, fails(OUTCOME, TWICE, { threads: 1, ops: 1 })),
  asPublished(variants.ownChildIds, fails('deadlock-freedom', UNMATCHED, { ops: 1 })),
  asPublished(variants.unsignedCreations, fails(OUTCOME, 'a child with a wrong count starts early', { ops: 1 })),
  mutant(variants.releaseBeforeCheck, fails(OUTCOME, 'the rerun repeats what has gone out', { ops: 1 })),
  mutant(variants.twoFaults, fails(OUTCOME, 'the same fault strikes both copies', { ops: 1 })),
];

const ORDERED = 'a task waits for the last writer of each address, and a writer for the readers since';
const PURGED = 'every other copy is purged between a write and the end of its release';
const EXCLUDES = 'the record names one owner, and an acquire waits until it names none';
const STALE = 'a copy that was cached earlier outlives the release';
const STOLEN = 'the second acquire overwrites the record';
const CORES = { exhaustive: false, threads: 4, ops: 8, runs: 100 };

const ordering = [
  reference(
    picos,
    [{}, { threads: 3, vars: 1 }, { ...LARGE, threads: 8, vars: 3 }].map((bounds) =>
      holds('creation-order', ORDERED, bounds),
    ),
  ),
  mutant(units.ignoreReaders, fails('creation-order', 'a writer overtakes an earlier reader', { vars: 1 })),
  reference(
    owm,
    [{}, CORES].map((bounds) => holds('fresh-reads', PURGED, bounds)),
    [{}, CORES].map((bounds) => holds('one-writer', EXCLUDES, bounds)),
  ),
  asPublished(units.owmAsPublished, fails('fresh-reads', STALE)),
  asPublished(units.silentRelease, fails('fresh-reads', STALE)),
  mutant(units.stealingAcquire, fails('one-writer', STOLEN, { ops: 1 })),
  mutant(units.keepCopies, fails('fresh-reads', STALE)),
];

const HELD = 'no new value can be read until every old copy is gone and its readers are aborted';
const OCCUPIED = 'a committer occupies the homes of all that it read, after the invalidations of earlier commits';
const TORN = 'a reader gets one new value before the invalidation of its old one arrives';
const LOST = 'a second increment commits while its invalidation is in flight';
const OPPOSITE = 'two transactions take two of them in opposite orders';

const RETRIED = { ...SAMPLED, runs: 100 };
const CROWDED = { ...RETRIED, threads: 4, txns: 1, values: 3 };

const transactions = [
  reference(
    htm,
    [{}, RETRIED, CROWDED].map((bounds) => holds('opacity', HELD, bounds)),
    further('opacity', HELD, { deep: true }),
    holds('fifo', 'strict serializability implies it', { retries: 1 }),
    holds('livelock-freedom', 'only a commit aborts a transaction, and homes are taken in order', { ops: 1 }),
    fails('obstruction-freedom', 'a committer may stall while it occupies a home', { ops: 1 }),
  ),
  reference(htmOneNode, holds('opacity', HELD)),
  reference(htms.throttled, holds('opacity', 'the throttle only delays and aborts')),
  asPublished(htms.earlyUnlock, fails('opacity', TORN), holds('strict-serializable', OCCUPIED)),
  asPublished(htms.earlyUnlockOneNode, fails('opacity', TORN, { vars: 1 })),
  asPublished(htms.noAcknowledgements, fails('serializable', LOST, { vars: 1 })),
  asPublished(htms.anyOrder, fails('deadlock-freedom', OPPOSITE)),
  asPublished(htms.throttleWaits, fails('deadlock-freedom', OPPOSITE)),
  asPublished(htms.asPublished, fails('serializable', LOST, { vars: 1 })),
  mutant(
    htms.snoopingRepair,
    fails('opacity', 'a reader on another node sees a later commit, and a stale copy from before an earlier one', {
      program: 'ry wx | rx ry | wy',
    }),
  ),
];

export default [threads, faults, ordering, transactions].flat();
