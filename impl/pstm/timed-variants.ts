import { type CommitTime, commitTime, roundStart } from '../../spec/properties/commit-times.js';
import { timed } from './timed.js';
import { Unchecking } from './variants.js';

export const alignedCyclic = timed('aligned-cyclic');
export const alignedLinear = timed('aligned-linear', { cyclic: false });
export const driftedCyclic = timed('drifted-cyclic', { drifted: true });
export const driftedLinear = timed('drifted-linear', { drifted: true, cyclic: false });

export const timedSkipCheck = timed('timed-skip-check', { cyclic: false, server: new Unchecking() });
export const shortQueue = timed('short-queue', { capacity: 2 });

/** With N = c + p, the client that is about to commit is not among the pending ones. */
const tooFewPending: CommitTime = (c, n, durations) =>
  c === 1 || c === n
    ? commitTime(c, n, durations)
    : roundStart(c, n, durations) + (n - c) * durations.read + durations.write;

export const pendingOffByOne = timed('pending-off-by-one', { formula: tooFewPending });
export const asPublished = timed('as-published', { formula: tooFewPending });

/** A lone client matches the branches for c = 1 and c = N. This takes the first, against Lemma 1. */
export const loneClient = timed('lone-client', {
  formula: (c, n, durations) => (c === 1 ? n * durations.read + durations.write : commitTime(c, n, durations)),
});

/** Section 4 says that equal durations lose no generality. */
export const slowClients = timed('slow-clients', { durations: { read: 1, process: 2, write: 1 } });
