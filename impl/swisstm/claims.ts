import {
  asPublished,
  everywhere,
  fails,
  further,
  holds,
  mutant,
  queue,
  reference,
  SAMPLED,
} from '../../hw/claims/claim.js';
import type { Query } from '../../hw/claims/query.js';
import * as published from './as-published.js';
import { swisstm } from './reference.js';
import * as variants from './variants.js';

const SNAPSHOT = 'all reads are valid at validTs, and a writer is ordered at its tick';
const EXCUSED = 'a word is excused only by a ring that holds every commit since its version';
const SHARED_LOCK = 'two writers of different words want one write lock';
const SIBLINGS = 'a committer clears the bucket of the word, and the watched bucket is still as it was';
const HOLDER = 'each of two committers excuses the stripe that the other has locked: write skew';

/** Every run under SC is also one under TSO. */
const TSO = { memory: 'tso' } as const;
const BRIEFLY = { ...SAMPLED, runs: 100 };
const ONE_KEY = { vars: 1 };
/** Two commits pass one reader. All programs of 2 threads x 2 transactions are too many to search. */
const twoCommits = (first: string, second: string, key = 'x') => ({
  program: `r${key} r${key} | ${first} ; ${second}`,
});
const unsound = (source: string, options: Query) =>
  ['sound-excuses', 'opacity'].map((property) => fails(property, source, options));

export default [
  reference(
    swisstm,
    holds('opacity', SNAPSHOT, TSO),
    holds('opacity', SNAPSHOT, { unbounded: true }),
    holds('opacity', SNAPSHOT, BRIEFLY),
    further('opacity', SNAPSHOT),
    holds('opacity', SNAPSHOT, { threads: 3, deep: true }),
    fails('no-false-conflicts', 'Natarajan and Mittal, section IV', { ops: 1 }),
    fails('obstruction-freedom', 'a committer may stall while it holds a read lock', { ops: 1, vars: 1 }),
    fails('privatization', 'a write-back can land after the flag has been committed'),
  ),
  reference(variants.wordStripes, holds('opacity', SNAPSHOT)),
  reference(variants.hl, everywhere('opacity', EXCUSED), queue, fails('no-false-conflicts', SHARED_LOCK, { ops: 1 })),
  reference(variants.ahl, holds('opacity', EXCUSED, TSO), holds('opacity', EXCUSED, BRIEFLY)),
  reference(variants.hlAudited, holds('sound-excuses', EXCUSED)),
  reference(variants.ahlAnyPolicy, holds('opacity', EXCUSED), holds('opacity', EXCUSED, twoCommits('wx', 'wy'))),
  reference(variants.hlClearing, holds('opacity', EXCUSED)),
  asPublished(published.asPublished, fails('opacity', SIBLINGS, twoCommits('wx wy', 'wx', 'y'))),
  asPublished(
    published.halfEvicted,
    fails('opacity', 'the second bucket reused splits a commit, whose rest looks whole', twoCommits('wx wy', 'wy wz')),
  ),
  asPublished(published.siblingsFirst, fails('opacity', SIBLINGS, twoCommits('wx wy', 'wx', 'y'))),
  asPublished(published.excuseLocked, fails('serializable', HOLDER)),
  asPublished(
    published.wordBeforeVersion,
    fails('opacity', 'the scan sees the new word, and the recheck the old version', twoCommits('wx', 'wy')),
  ),
  asPublished(published.firstEntryOnly, fails('opacity', 'the second read is never validated')),
  asPublished(published.overflowSkipsCommit, fails('deadlock-freedom', 'the stripe stays locked')),
  asPublished(published.unlockPerEntry, fails('opacity', 'a stripe is free with one of its two words written')),
  mutant(
    variants.reloadVersion,
    fails('opacity', 'a commit between the scan and the second load is excused unseen', {
      program: 'rx ry rx | wy ; wx',
    }),
  ),
  mutant(variants.noRecheck, unsound('the bucket of the word is reused during the scan', twoCommits('wx', 'wy'))),
  mutant(variants.keepSiblings, unsound('half a commit looks whole', twoCommits('wx wy', 'wy'))),
  mutant(variants.strictScan, unsound('the first commit after the read is overlooked', ONE_KEY)),
  mutant(variants.overflowKeepsRing, unsound('a commit is missing from a valid ring', {})),
  mutant(variants.switchOffKeepsRing, unsound('a commit is missing from a valid ring', twoCommits('wx', 'wy'))),
  mutant(
    variants.lateClock,
    fails('opacity', 'a commit between the validation and the load is taken as seen', twoCommits('wx', 'wx')),
  ),
];
