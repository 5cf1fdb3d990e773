import { everywhere, fails, further, holds, mutant, queue, reference, SAMPLED } from '../../hw/claims/claim.js';
import { ownershipTable } from './reference.js';
import * as variants from './variants.js';

const TWO_PHASE = 'strict two-phase locking, on units that cover the variables whatever the hash';
const ALIAS = 'Zilles and Rajwar, section 2.1: a write and a read of two blocks meet in one entry';
const TORN = 'a writer gets past a reader, whose two reads then differ';

/** Every run under SC is also one under TSO. */
const TSO = { memory: 'tso' } as const;
const ONE_KEY = { vars: 1 };
const ONE_OP = { ops: 1 };

export default [
  reference(
    ownershipTable,
    everywhere('opacity', TWO_PHASE),
    holds('opacity', TWO_PHASE, { unbounded: true }),
    further('opacity', TWO_PHASE),
    holds('opacity', TWO_PHASE, { threads: 3, deep: true }),
    queue,
    fails('livelock-freedom', 'two readers refuse each other the upgrade, again and again', ONE_KEY),
    fails('obstruction-freedom', 'an owner that has stalled keeps its entries', { ...ONE_OP, ...ONE_KEY }),
    holds('privatization', 'a transaction that has read the flag keeps its entry until it has written back'),
    fails('strong-isolation', 'Zilles and Rajwar, section 6: plain accesses pass the table by', ONE_KEY),
  ),
  reference(variants.oneEntry, holds('opacity', TWO_PHASE, TSO), fails('no-false-conflicts', ALIAS, ONE_OP)),
  reference(variants.tagged, holds('opacity', TWO_PHASE)),
  reference(
    variants.taggedOneEntry,
    holds('opacity', TWO_PHASE, TSO),
    holds('opacity', TWO_PHASE, { ...SAMPLED, runs: 100 }),
    holds('no-false-conflicts', 'Zilles and Rajwar, section 5'),
  ),
  reference(
    variants.taggedWideBlocks,
    holds('opacity', TWO_PHASE),
    fails('no-false-conflicts', 'a tag does not tell the words of a block apart', ONE_OP),
  ),
  reference(
    variants.stalling,
    holds('opacity', TWO_PHASE, ONE_OP),
    fails('deadlock-freedom', 'two readers wait for each other to upgrade', ONE_KEY),
  ),
  mutant(variants.upgradeAnyReader, fails('opacity', TORN, ONE_KEY)),
  mutant(variants.countPerBlock, fails('never-aborts', 'a transaction conflicts with itself', { threads: 1 })),
  mutant(variants.readerFrees, fails('opacity', TORN, { ...ONE_KEY, txns: 2 })),
  mutant(variants.releaseBeforeWriteBack, fails('opacity', 'lost update', ONE_KEY)),
  mutant(variants.racyInsert, fails('opacity', 'two transactions miss, and both insert', ONE_KEY)),
  mutant(variants.ignoreTag, holds('opacity', TWO_PHASE), fails('no-false-conflicts', ALIAS, ONE_OP)),
];
