import { asPublished, everywhere, fails, holds, mutant, queue, reference } from '../../hw/claims/claim.js';
import { compiled } from './compiler.js';
import * as compilers from './compiler-mutants.js';
import { fibonacci } from './fibonacci.js';
import * as programs from './fibonacci-variants.js';
import { lazyStm } from './reference.js';
import * as variants from './variants.js';

const LOCKED = 'a commit holds the lock of all that it read or wrote from its validation to its last store';
const PAPER = 'Li, Zhang, Chen and Fu, Theorem 3.3';
const ONE_READ = 'a single read sees the latest store, which is that of a commit';
const PATTERN = `${PAPER}: each program locks, validates, stores and unlocks as Fig. 14 does`;
const MIXED = 'nothing is validated before commit, so a transaction may see an old x and a new y';
const ZOMBIE = 'a transaction that read the flag early goes on to read the private variable';

const ONE = { ops: 1, vars: 1 };
const ALONE = { threads: 1, ops: 1 };

export default [
  reference(
    lazyStm,
    everywhere('strict-serializable', LOCKED).map((claim) => (claim.exhaustive ? claim : { ...claim, runs: 150 })),
    holds('strict-serializable', LOCKED, { txns: 2, vars: 1 }),
    holds('strict-serializable', LOCKED, { txns: 2, deep: true }),
    holds('strict-serializable', LOCKED, { threads: 3, deep: true }),
    queue,
    fails('opacity', MIXED),
    holds('opacity', ONE_READ, { ops: 1, txns: 2 }),
    fails('opacity', 'a commit returns with its stores still buffered', { ...ONE, memory: 'tso' }),
    holds('deadlock-freedom', 'Li, Zhang, Chen and Fu, section 2.2: nothing waits'),
    holds('livelock-freedom', 'locks are tried in key order, and a failed validation needs a commit of another thread'),
    fails('obstruction-freedom', 'a committer may stall while it holds a lock', ONE),
    fails('starvation-freedom', 'a rival may hold the lock at every attempt', ONE),
    fails('privatization', ZOMBIE),
    fails('proxy-privatization', ZOMBIE),
    fails('strong-isolation', 'a plain access ignores locks', { vars: 1 }),
  ),
  reference(variants.wordByWord, holds('strict-serializable', LOCKED)),
  reference(
    variants.fenced,
    holds('strict-serializable', LOCKED),
    holds('opacity', ONE_READ, { ops: 1, memory: 'tso' }),
    fails('opacity', MIXED, { memory: 'tso' }),
  ),
  reference(
    fibonacci,
    holds('fibonacci', PAPER),
    holds('fibonacci', PAPER, { program: 'fib | peek' }),
    holds('never-stuck', PAPER),
    holds('lock-balance', 'Li, Zhang, Chen and Fu, Fig. 12: rule COMMIT'),
    holds('outputs', LOCKED),
    ['permissions', 'assertions'].flatMap((property) => [
      holds(property, PAPER),
      holds(property, PAPER, { program: 'fib | fib | peek', deep: true }),
    ]),
  ),
  reference(
    compiled,
    ['permissions', 'assertions', 'never-stuck'].flatMap((property) => [
      holds(property, PATTERN, { program: 'rx wy | ry wx rx' }),
      holds(property, PATTERN, { deep: true }),
      holds(property, PATTERN, { threads: 3, ops: 1, deep: true }),
      holds(property, PATTERN, { exhaustive: false, threads: 3, ops: 4, vars: 3, runs: 100, deep: true }),
    ]),
  ),
  asPublished(
    programs.asPublished,
    fails('fibonacci', 'curr is stored while l2 is free', ALONE),
    fails('assertions', 'the second cast moves no permission', ALONE),
    fails('permissions', 'curr is validated without its lock', ALONE),
    holds('outputs', 'l1 alone keeps the commits apart', { ops: 1 }),
  ),
  asPublished(programs.emptyReadSet, fails('assertions', 'validate keeps the read set in Fig. 2', ALONE)),
  asPublished(programs.currAtUlk1, fails('assertions', 'l1 guards prev in the invariant', { ops: 1 })),
  mutant(variants.lockWrites, fails('serializable', 'validation passes in the middle of a write-back')),
  mutant(variants.unsortedLocks, fails('livelock-freedom', 'two commits each take the lock that the other wants next')),
  mutant(variants.validateBeforeLock, fails('serializable', 'lost update', { vars: 1 })),
  mutant(variants.unlockBeforeWriteBack, fails('serializable', 'lost update', { vars: 1 })),
  mutant(variants.skipValidation, fails('serializable', 'lost update', { vars: 1 })),
  mutant(variants.leakLock, fails('livelock-freedom', 'every later attempt finds the lock held', ONE)),
  mutant(variants.skipWriteLog, fails('serializable', 'a read misses the write before it', { threads: 1, vars: 1 })),
  mutant(
    programs.earlyUnlock,
    fails('fibonacci', 'curr is stored while both locks are free', ALONE),
    fails('permissions', 'a thread stores to what another has locked', { ops: 1 }),
  ),
  mutant(programs.earlyWriteBack, fails('never-stuck', 'Fig. 2 allows no sw in an active transaction', ALONE)),
  mutant(programs.leakLock, fails('lock-balance', 'a failed validation keeps l1', { ops: 1 })),
  mutant(
    programs.skipValidation,
    fails('fibonacci', 'a transaction that saw (2, 2) commits (2, 4)', { ops: 1 }),
    fails('outputs', 'two transactions print 3', { ops: 1 }),
  ),
  mutant(compilers.lockWrites, fails('permissions', 'a word is validated that is not private', ONE)),
  mutant(
    compilers.earlyUnlock,
    fails('permissions', 'a thread stores to what another has locked', ONE),
    fails('assertions', 'what was written is no longer private', ONE),
  ),
  mutant(compilers.freeAll, fails('permissions', "a thread frees another's lock", ONE)),
  mutant(compilers.keepLocks, fails('permissions', 'Fig. 12: rule COMMIT', ONE)),
];
