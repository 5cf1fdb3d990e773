import { asPublished, everywhere, fails, holds, mutant, queue, reference } from '../../hw/claims/claim.js';
import * as published from './as-published.js';
import { capr } from './reference.js';
import * as variants from './variants.js';

const PAPER = 'Anand, Shyamasundar and Peri, Lemma 8';
const STALE = 'a transaction commits an old x with a new y';
const UNFLAGGED = 'a reader commits before it is flagged: lost update';
const INVERTED = "one thread holds an object and wants a thread's lock, and the other the reverse";

export default [
  reference(
    capr,
    everywhere('opacity', PAPER).map((claim) => (claim.exhaustive ? claim : { ...claim, runs: 150 })),
    holds('opacity', PAPER, { txns: 2, vars: 1, deep: true }),
    holds('opacity', PAPER, { threads: 3, vars: 1, deep: true }),
    holds('opacity', PAPER, { vars: 1, aborts: true }),
    queue,
    fails('conflict-opacity', 'a repeated read returns the old value after a commit, against Property 6', { vars: 1 }),
    fails('never-aborts', 'a reader is rolled back at its commit, although it could be ordered first', { ops: 1 }),
    holds('deadlock-freedom', 'locks are taken in one order: objects, then threads'),
    holds('livelock-freedom', 'each rollback needs a commit of another thread', { ops: 1 }),
    holds('livelock-freedom', 'each rollback needs a commit of another thread', { deep: true }),
    fails('obstruction-freedom', 'a thread may stall while it holds a lock', { ops: 1 }),
    fails('starvation-freedom', 'locks are not fair, and writers may roll a reader back every time', { ops: 1 }),
    holds('privatization', 'a committer locks and flags the readers of f, which look at the flag before they touch x'),
    holds('proxy-privatization', 'as for privatization'),
    fails('strong-isolation', 'a plain store flags nobody', { vars: 1 }),
  ),
  reference(variants.checkedRereads, holds('conflict-opacity', PAPER)),
  reference(variants.abortOnly, holds('opacity', 'an abort is a rollback that keeps nothing')),
  reference(variants.integrated, holds('opacity', 'both mechanisms give up every invalid read')),
  reference(variants.staleReaders, holds('opacity', 'a conflict on what is no longer read is ignored')),
  asPublished(published.asPublished, fails('serializable', UNFLAGGED, { vars: 1 })),
  asPublished(
    published.racyLeave,
    fails('serializable', 'a leaving reader erases one that joins, which then loses an update', {
      program: 'rx ; rx wx | rx wx',
    }),
  ),
  asPublished(
    published.noCheckpoint,
    fails('deadlock-freedom', 'a reader is collected, rolls back, and is then flagged', {
      threads: 3,
      ops: 1,
      vars: 1,
    }),
  ),
  asPublished(published.releaseInLoop, fails('serializable', UNFLAGGED, { vars: 1 })),
  mutant(variants.fallThrough, fails('serializable', STALE)),
  mutant(variants.readIgnoresFlag, fails('opacity', 'a live transaction sees an old x and a new y')),
  mutant(variants.commitIgnoresFlag, fails('serializable', 'lost update', { vars: 1 })),
  mutant(variants.latestCheckpoint, fails('serializable', STALE)),
  mutant(variants.readersUnlocked, fails('serializable', 'write skew')),
  mutant(variants.selfBeforeObject, fails('deadlock-freedom', INVERTED)),
  mutant(variants.lockToLeave, fails('deadlock-freedom', INVERTED, { ops: 1, vars: 1 })),
  mutant(
    variants.lateIncarnation,
    fails('opacity', 'a kept read is overwritten before it is repeated', { program: 'rx ry | wy ; wx' }),
  ),
];
