import { asPublished, everywhere, fails, further, holds, mutant, queue, reference } from '../../hw/claims/claim.js';
import * as published from './as-published.js';
import { pessimistic } from './reference.js';
import * as variants from './variants.js';

const PAPER = 'Matveev and Shavit, section 2.1';
const UNANNOUNCED = 'a committer passes a reader that has loaded the clock but not yet stored it';
const LINGERING = 'a writer waits for quiescence on the entry of one that has finished';
const REFRESHED = 'a reader that wakes late releases the next committer, whose stamps it no longer checks';
const STORE_LOAD = 'each side stores, then loads what the other stores: SC orders that, and TSO does not';

const onlyUnderSc = [holds('opacity', STORE_LOAD), fails('opacity', STORE_LOAD, { memory: 'tso' })];

export default [
  reference(
    pessimistic,
    everywhere('opacity', PAPER),
    holds('opacity', PAPER, { unbounded: true }),
    further('opacity', PAPER),
    holds('opacity', PAPER, { threads: 3, deep: true }),
    holds('opacity', PAPER, { txns: 2, deep: true }),
    queue,
    holds('never-aborts', PAPER),
    fails('obstruction-freedom', 'a committer waits for older readers', { ops: 1 }),
    holds('privatization', 'Matveev and Shavit, section 2.2'),
    holds('proxy-privatization', 'Matveev and Shavit, section 2.2'),
    fails('strong-isolation', 'a plain store comes between two reads'),
    holds('deadlock-freedom', PAPER),
    holds('deadlock-freedom', PAPER, { memory: 'tso' }),
    holds('even-stamps', 'a committer starts from an odd version'),
  ),
  reference(variants.lateSignal, everywhere('opacity', PAPER)),
  asPublished(published.asPublished, fails('opacity', UNANNOUNCED), fails('deadlock-freedom', LINGERING, { ops: 1 })),
  asPublished(published.unannouncedReader, fails('opacity', UNANNOUNCED)),
  asPublished(published.neverIdle, fails('deadlock-freedom', LINGERING, { ops: 1 })),
  asPublished(published.refreshedVersion, fails('opacity', REFRESHED, { txns: 2, vars: 1 })),
  mutant(variants.skipQuiescence, fails('opacity', 'an older reader sees the write-back')),
  mutant(variants.skipReadWait, fails('opacity', 'a newer reader sees the write-back')),
  mutant(variants.noCommitFence, onlyUnderSc),
  mutant(variants.noBeginFence, onlyUnderSc),
  mutant(
    variants.skipWriterSync,
    fails('opacity', 'a second writer moves the clock on during a write-back', { threads: 3, vars: 1 }),
    fails('even-stamps', 'a writer commits from an even version', { ops: 1 }),
  ),
  mutant(
    variants.staleProgress,
    fails('opacity', 'a later transaction of the thread no longer waits', { txns: 2, vars: 1 }),
  ),
];
