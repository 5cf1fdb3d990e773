import { everywhere, fails, holds, mutant, queue, reference, SAMPLED } from '../../hw/claims/claim.js';
import { sto } from './reference.js';
import { commitOrder, traces } from './traces.js';
import * as variants from './variants.js';
import { sequenced } from './witness.js';

const PAPER = 'Hu, Han and Bai, Theorems 4.1 to 4.6';
const INSIDE = `${PAPER}; a sequence point lies inside its transaction`;
const GHOST = 'moving a ghost action changes no history';
const OWN_WRITE = 'a read misses the write before it';
const KEPT = 'a writer can never finish';

const ONE = { ops: 1, vars: 1 };
const ALONE = { threads: 1, vars: 1 };

export default [
  reference(
    sto,
    everywhere('strict-serializable', INSIDE).map((claim) => (claim.exhaustive ? claim : { ...claim, runs: 150 })),
    holds('strict-serializable', INSIDE, { txns: 2, vars: 1 }),
    holds('strict-serializable', INSIDE, { txns: 2, deep: true }),
    holds('strict-serializable', INSIDE, { threads: 3, vars: 1 }),
    holds('strict-serializable', INSIDE, { threads: 3, deep: true }),
    queue,
    fails('opacity', 'nothing is validated before commit, so two reads of one variable may differ', { vars: 1 }),
    holds('deadlock-freedom', 'locks are taken in key order, and a reader holds none'),
    fails('obstruction-freedom', 'a committer may stall while it holds a lock', ONE),
    fails('livelock-freedom', "two committers each find the other's lock on what they read"),
    fails('starvation-freedom', 'a stream of writers aborts a reader every time', ONE),
    fails('privatization', 'an installation can land after the flag has been committed'),
    fails('proxy-privatization', 'an installation can land after the flag has been committed'),
    fails('strong-isolation', 'a plain store comes between two reads', { vars: 1 }),
  ),
  reference(
    sequenced,
    holds('sequence-order', PAPER),
    holds('sequence-order', PAPER, { ...ONE, threads: 3 }),
    holds('sequence-order', PAPER, { ...SAMPLED, runs: 100 }),
  ),
  reference(traces, holds('serial-trace', PAPER)),
  reference(variants.unguardedRead, holds('strict-serializable', 'validation finds the lock, or the version after it')),
  mutant(
    variants.asPublished,
    fails('opacity', OWN_WRITE, ALONE),
    fails('deadlock-freedom', KEPT, { ...ALONE, ops: 1 }),
  ),
  mutant(variants.noOwnWrites, fails('serializable', OWN_WRITE, ALONE)),
  mutant(variants.lockKept, fails('deadlock-freedom', KEPT, { ...ALONE, ops: 1 })),
  mutant(variants.unsortedLocks, fails('deadlock-freedom', 'two writers lock in opposite orders')),
  mutant(
    variants.ignoreLocks,
    fails('serializable', 'validation passes in the middle of an installation'),
    fails('sequence-order', 'a reader that is placed after a writer keeps the old version', ONE),
  ),
  mutant(variants.validateBeforeLock, fails('serializable', 'lost update', { vars: 1 })),
  mutant(
    variants.lateSequencePoint,
    holds('strict-serializable', GHOST, { vars: 1 }),
    fails('sequence-order', "a writer is placed between a reader's validation and its sequence point", ONE),
  ),
  mutant(
    variants.earlySequencePoint,
    holds('strict-serializable', GHOST, { vars: 1 }),
    fails('sequence-order', "a reader commits between a writer's sequence point and its lock", ONE),
  ),
  mutant(commitOrder, fails('serial-trace', 'a writer commits between the validation and the commit of a reader', ONE)),
  mutant(variants.keepVersion, fails('serializable', 'lost update', { vars: 1 })),
  mutant(variants.latestReadOnly, fails('serializable', 'two reads of one variable differ, and commit', { vars: 1 })),
];
