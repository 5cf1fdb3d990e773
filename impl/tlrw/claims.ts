import { asPublished, everywhere, fails, holds, mutant, queue, reference } from '../../hw/claims/claim.js';
import * as published from './as-published.js';
import { backOff, pacedBackOff } from './back-off.js';
import { bitToken, clhToken, irrevocable } from './irrevocable.js';
import * as mutants from './mutants.js';
import { tlrw } from './reference.js';
import * as variants from './variants.js';

const LOCKING = 'Dice and Shavit, section 2.3: a transaction holds a lock on all that it has read or written';
const TOKEN = 'Dice and Shavit, section 2.4';
const BUFFERED = 'the flag is still in the store buffer when the writer looks for it';
const TWICE = 'an upgrade and then the commit both decrement the count';
const OVERTAKEN = 'a rival times out, and wins the lock again before the irrevocable one looks';
const OUTGROWN = 'Dice and Shavit, section 2.3: the time-out outgrows the time for which a rival holds the lock';
const OWN_RIVAL = 'a second write times out against the first';

const TINY = { ops: 1, vars: 1 };
const PATIENT = { ...TINY, against: variants.noTimeouts.id };
const opaque = holds('opacity', LOCKING);
const opaqueUnderTso = holds('opacity', LOCKING, { memory: 'tso' });

export default [
  reference(
    tlrw,
    everywhere('opacity', LOCKING),
    holds('opacity', LOCKING, { unbounded: true }),
    holds('opacity', LOCKING, { unbounded: true, threads: 3, deep: true }),
    holds('opacity', LOCKING, { txns: 2, vars: 1, aborts: true }),
    holds('opacity', LOCKING, { threads: 3, vars: 1 }),
    holds('opacity', LOCKING, { txns: 2, memory: 'tso', deep: true }),
    holds('opacity', LOCKING, { threads: 3, deep: true }),
    queue,
    holds('privatization', LOCKING, { memory: 'tso' }),
    holds('proxy-privatization', LOCKING, { memory: 'tso' }),
    holds('deadlock-freedom', 'Dice and Shavit, section 2.3: every wait times out'),
    fails('livelock-freedom', 'Dice and Shavit, section 2.3: both sides can time out again and again', TINY),
    fails('obstruction-freedom', 'the holder of a lock may stall', TINY),
    fails('strong-isolation', 'a plain load sees a write in place', TINY),
  ),
  reference(variants.unslotted, opaqueUnderTso, holds('reader-count', 'each decrement has its increment', { vars: 1 })),
  reference(variants.mixed, opaqueUnderTso),
  reference(variants.casless, opaqueUnderTso),
  reference(variants.caslessMixed, opaqueUnderTso, holds('opacity', LOCKING, { ...TINY, threads: 3 })),
  reference(variants.byteLock128, opaqueUnderTso, holds('opacity', LOCKING, { ...TINY, threads: 3 })),
  reference(
    backOff,
    holds('opacity', LOCKING, { retries: 1 }),
    fails('livelock-freedom', 'Dice and Shavit, section 2.3: a rival can be slower than any time-out', {
      program: 'rx | wx',
    }),
  ),
  reference(
    pacedBackOff,
    holds('livelock-freedom', OUTGROWN, TINY),
    holds('livelock-freedom', OUTGROWN, { program: 'rx ry | wx wy', deep: true }),
    fails('livelock-freedom', 'two upgrades wait for each other, and time out together', {
      program: 'rx wx | rx wx',
      deep: true,
    }),
  ),
  reference(variants.bitLock, opaque),
  reference(variants.ioMux, opaque),
  reference(variants.lazy, opaque),
  reference(variants.oneStripe, opaque),
  reference(
    variants.noTimeouts,
    holds('livelock-freedom', 'Dice and Shavit, section 2.3: one byte-lock by itself is deadlock-free', TINY),
    fails('deadlock-freedom', 'two readers both upgrade', { vars: 1 }),
  ),
  reference(
    irrevocable,
    opaque,
    holds('irrevocability', TOKEN, { vars: 1 }),
    holds('irrevocability', TOKEN, { deep: true }),
    holds('livelock-freedom', 'a rival that has timed out cannot take the wanted stripe again', { vars: 1 }),
  ),
  reference(
    clhToken,
    holds('never-aborts', TOKEN),
    holds('never-aborts', TOKEN, { threads: 3, ops: 1, txns: 2, deep: true }),
    holds('starvation-freedom', `${TOKEN}: the queue is fair`, TINY),
  ),
  reference(bitToken, holds('never-aborts', TOKEN), fails('starvation-freedom', 'the bit is not fair', TINY)),
  asPublished(
    published.asPublished,
    holds('opacity', LOCKING, { memory: 'tso', vars: 1 }),
    fails('livelock-freedom', OVERTAKEN, TINY),
  ),
  mutant(
    mutants.writeBarrier,
    holds('opacity', 'SC needs no barrier', { vars: 1 }),
    fails('opacity', BUFFERED, { ...TINY, memory: 'tso' }),
  ),
  mutant(mutants.doubleDecrement, fails('reader-count', TWICE, { threads: 1, vars: 1 })),
  mutant(mutants.ownRival, fails('never-aborts', OWN_RIVAL, { threads: 1, vars: 1 })),
  mutant(
    mutants.undoOldestFirst,
    fails('opacity', 'an abort leaves the first of two writes behind', { vars: 1, aborts: true }),
  ),
  asPublished(
    published.spinningReader,
    fails('livelock-freedom', 'the writer looks at the count only while the reader has raised it', PATIENT),
  ),
  asPublished(published.duellingWriters, fails('livelock-freedom', 'both raise, see each other, and lower', PATIENT)),
  asPublished(
    published.arrivalsFirst,
    fails('opacity', 'a reader that comes and goes between the loads hides one that stays', { threads: 3, vars: 1 }),
  ),
  asPublished(published.starvingIrrevocable, fails('livelock-freedom', OVERTAKEN, TINY)),
  mutant(mutants.firstLineOnly, fails('opacity', 'a reader in the second line sees a write in place', TINY)),
  mutant(mutants.wordStore, fails('opacity', "a reader erases its neighbour's flag, and then upgrades", { vars: 1 })),
  mutant(mutants.noBackOff, fails('livelock-freedom', 'a reader and a writer see each other, and both give up', TINY)),
  mutant(mutants.skipDrain, fails('opacity', 'a reader sees a write in place', TINY)),
  mutant(mutants.unlockBeforeUndo, fails('opacity', 'a reader sees an aborted write', { ...TINY, aborts: true })),
  mutant(mutants.shortReadLock, fails('serializable', 'lost update', { vars: 1 })),
  mutant(
    mutants.bitBeforeOwner,
    fails('opacity', "a late store erases the next writer's id, which admits a reader", { ...TINY, threads: 3 }),
  ),
  mutant(mutants.irrevocableTimesOut, fails('irrevocability', 'it meets a lock that is held', TINY)),
];
