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
import { stmVariants } from './reference.js';
import * as variants from './variants.js';

const VALIDATED = 'every read is followed by a validation of all, which no committer of one of them can pass unseen';
const TWO_PHASE = 'strict two-phase locking';
const SKEW = 'two transactions validate by versions alone, and then both publish: write skew';
const STORE_LOAD = 'each side marks, then loads what the other marks: SC orders that, and TSO does not';
const LATE = 'a writer stores between the checks and the load';

const ONE_KEY = { vars: 1 };
/** Every run under SC is also one under TSO. */
const TSO = { memory: 'tso' } as const;
const BRIEFLY = { ...SAMPLED, runs: 100 };
const stalls = fails('obstruction-freedom', 'no lock is ever taken from its owner', { ops: 1, vars: 1 });
const livelocks = fails('livelock-freedom', 'Heindl and Pokam, footnote 1');
const [lateLoad, inPlaceLateLoad] = variants.lateLoad;

export default [
  reference(
    stmVariants,
    everywhere('opacity', VALIDATED),
    holds('opacity', VALIDATED, { unbounded: true, deep: true }),
    further('opacity', VALIDATED),
    holds('opacity', VALIDATED, { threads: 3, deep: true }),
    queue,
    stalls,
    livelocks,
    fails('privatization', 'a write-back can land after the flag has been committed'),
  ),
  reference(
    variants.inPlace,
    holds('opacity', VALIDATED, TSO),
    holds('opacity', VALIDATED, BRIEFLY),
    stalls,
    fails('strong-isolation', 'a plain load sees a write that has not committed', { ops: 1, vars: 1 }),
  ),
  reference(
    variants.pessimistic,
    holds('opacity', TWO_PHASE, TSO),
    holds('opacity', TWO_PHASE, BRIEFLY),
    stalls,
    livelocks,
    holds('privatization', 'a transaction that has read the flag keeps it locked until it has written back'),
  ),
  ...variants.ideals.map((model) =>
    reference(model, holds('opacity', 'a commit checks its reads and publishes its writes at one instant')),
  ),
  ...variants.strictValidation.map((model) =>
    reference(model, holds('opacity', 'a lock is taken by a read-modify-write, which is a fence', TSO)),
  ),
  reference(variants.boundedWait, holds('opacity', VALIDATED)),
  reference(
    variants.commitOnly,
    holds('strict-serializable', 'Heindl and Pokam, section 2.2'),
    fails('opacity', 'a doomed transaction reads on', ONE_KEY),
  ),
  ...[...variants.asPublished, ...variants.statecharts].map((model) => asPublished(model, fails('serializable', SKEW))),
  asPublished(variants.versionsOnly, fails('serializable', SKEW)),
  mutant(lateLoad, fails('opacity', LATE, ONE_KEY)),
  mutant(inPlaceLateLoad, fails('serializable', LATE, { ops: 1, vars: 1, aborts: true })),
  mutant(
    variants.keepVersionOnAbort,
    fails('serializable', 'a write and its undoing fit between two looks at the version', {
      ops: 1,
      vars: 1,
      aborts: true,
    }),
  ),
  mutant(variants.marksAtCommitOnly, fails('opacity', 'a reader sees one of two objects released, and not the other')),
  mutant(variants.writeDropsRead, fails('serializable', 'lost update', ONE_KEY)),
  mutant(variants.rereadOverwrites, fails('serializable', 'two reads of one variable differ', ONE_KEY)),
  mutant(variants.noFence, fails('serializable', STORE_LOAD, TSO)),
  mutant(variants.unboundedWait, fails('deadlock-freedom', 'two writers take two locks in opposite orders')),
  mutant(variants.upgradeIgnoresReaders, fails('serializable', 'a writer passes a reader, which reads again', ONE_KEY)),
];
