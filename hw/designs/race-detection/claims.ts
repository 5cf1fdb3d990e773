import { asPublished, fails, holds, mutant, reference } from '../../claims/claim.js';
import { batched, hashed, pipelined, raceDetection, sequential } from './protocol.js';
import * as variants from './variants.js';

const CLOCKS = 'clocks order two accesses exactly when happens-before does';
const BOTH = `${CLOCKS}, and the record that is checked later finds the other in the history`;
const FIFO = 'buffers and rings are FIFO, each stage drains into the next, and the exit flushes them';
const FEWER = 'an eviction only takes comparisons away';
const UNFLUSHED = 'a run shorter than a buffer never reaches the detector';

const ONE_ADDRESS = { vars: 1 };
const ONE_ACCESS = { vars: 1, ops: 1 };
const SAMPLED = { exhaustive: false, threads: 3, ops: 8, vars: 3, runs: 100 };
/** A thread blocks only at its fifth access, and a lock orders accesses only from three operations on. */
const FULL_BUFFERS = { program: 'wx wx wx wx wx | wx' };
const LOCKED = { program: 'wx acq-m rel-m wx | acq-m rx rel-m' };

export default [
  reference(
    raceDetection,
    [ONE_ADDRESS, LOCKED, SAMPLED].map((bounds) => holds('exact-races', BOTH, bounds)),
    [FULL_BUFFERS, SAMPLED].map((bounds) => holds('transport', FIFO, bounds)),
  ),
  // On one address it is the sequential form over again.
  reference(
    hashed,
    [{ ops: 1, vars: 3 }, SAMPLED].map((bounds) => holds('exact-races', BOTH, bounds)),
  ),
  ...[sequential, batched, pipelined].map((form) =>
    reference(
      form,
      [ONE_ADDRESS, SAMPLED].map((bounds) => holds('exact-races', BOTH, bounds)),
    ),
  ),
  asPublished(variants.asPublished, fails('exact-races', UNFLUSHED, ONE_ACCESS)),
  asPublished(
    variants.noFlush,
    fails('exact-races', UNFLUSHED, ONE_ACCESS),
    fails('transport', UNFLUSHED, { ...ONE_ACCESS, threads: 1 }),
  ),
  asPublished(
    variants.boundedHistory,
    fails('exact-races', "a thread's second write evicts its first before the rival is checked", ONE_ADDRESS),
    [LOCKED, SAMPLED].map((bounds) => holds('no-false-alarms', FEWER, bounds)),
  ),
  mutant(variants.writesIgnoreReads, fails('exact-races', 'the read is checked before the write arrives', ONE_ACCESS)),
  mutant(
    variants.releaseWithoutTick,
    fails('exact-races', 'a write after the release seems to precede the next holder', {
      program: 'acq-m rel-m wx | acq-m rx',
    }),
  ),
  mutant(variants.oneDirection, fails('no-false-alarms', 'the earlier access finds the later one stored', ONE_ADDRESS)),
  mutant(variants.bucketAsAddress, fails('no-false-alarms', 'x and y share a bucket', { ops: 1 })),
  mutant(variants.liveClock, fails('exact-races', 'a tick moves an access past its synchronisation', ONE_ADDRESS)),
  mutant(variants.detectBeforeInsert, fails('exact-races', 'both accesses are in one batch', ONE_ACCESS)),
  mutant(
    variants.shipNewerFirst,
    fails('transport', 'the third access passes the first two', { threads: 1, ops: 3, vars: 1 }),
  ),
];
