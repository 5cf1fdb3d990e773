import { asPublished, fails, holds, mutant, reference } from '../../claims/claim.js';
import * as published from './as-published.js';
import { cuckoo, cuckooDropsKey } from './cuckoo.js';
import { fusionCoherence } from './protocol.js';
import { twoLevel } from './two-level.js';
import * as variants from './variants.js';

const ACKNOWLEDGED = 'a grant waits for the acknowledgement and data of every conflicting holder, which always answers';
const ONE_BLOCK = { vars: 1 };
const ONE_ACCESS = { vars: 1, ops: 1 };
const SAMPLED = { exhaustive: false, threads: 4, ops: 6, vars: 4, runs: 100 };

const OVERFLOWING = { program: 'w0 w100 w400 r0 | r0' };
const ALONE = { threads: 1, ops: 3, vars: 3 };

const COMPOSED =
  'the table has just the blocks of its L2, and a displacement is one of the evictions that the regions allow';
const STALE_L3 = 'a sole reader upgrades and writes, and the next reader finds the old value in L3';
const DISPLACED = 'a displaced key moves to its other slot, or is reported as evicted';

export default [
  reference(
    fusionCoherence,
    [{ ops: 3, vars: 1 }, {}, SAMPLED].map((bounds) => holds('coherence', ACKNOWLEDGED, bounds)),
    holds('starvation-freedom', 'each grant performs an access, and a program has only so many', ONE_BLOCK),
  ),
  reference(
    twoLevel,
    [OVERFLOWING, SAMPLED].map((bounds) => holds('coherence', COMPOSED, bounds)),
    holds('coherence', COMPOSED, { ops: 2, vars: 3, deep: true }),
  ),
  reference(variants.confirmedGrants, holds('coherence', 'no probe is sent while a grant is on its way', ONE_BLOCK)),
  reference(
    cuckoo,
    holds('refines-set', DISPLACED, { threads: 1, ops: 5, vars: 6 }),
    holds('refines-set', DISPLACED, { ...SAMPLED, threads: 1, ops: 32, vars: 12 }),
  ),
  asPublished(published.asPublished, fails('coherence', 'each of its faults allows a stale read', ONE_ACCESS)),
  mutant(variants.uncheckedWriteHit, fails('data-value', 'one of two readers writes its own copy', ONE_BLOCK)),
  mutant(variants.noDowngrade, fails('data-value', "a reader misses the CPU's dirty block", ONE_ACCESS)),
  mutant(variants.unacknowledged, fails('data-value', 'the grant comes before the write-back', ONE_ACCESS)),
  asPublished(
    published.unorderedChannels,
    fails('single-writer', 'a probe overtakes the grant that it revokes', ONE_ACCESS),
  ),
  asPublished(published.l3ClearedByProbe, fails('data-value', STALE_L3, ONE_BLOCK)),
  asPublished(
    published.oneSharer,
    fails('inclusion', 'a second reader erases the first', ONE_ACCESS),
    fails('data-value', 'the erased reader misses the invalidation', ONE_BLOCK),
  ),
  mutant(variants.unprobedL1, fails('data-value', 'a core reads a block that its L2 has dropped', ONE_BLOCK)),
  mutant(variants.probeOneBlock, fails('inclusion', 'the other block outlives the permission', { ops: 1 })),
  mutant(variants.keepL3, fails('data-value', STALE_L3, ONE_BLOCK)),
  mutant(
    variants.missPassesWriteBack,
    fails('data-value', 'a writer evicts its copy, and reloads it before the write-back lands', ONE_BLOCK),
  ),
  mutant(
    variants.deafWhileStalled,
    fails('deadlock-freedom', 'an upgrade waits for the entry that waits for its acknowledgement', ONE_BLOCK),
  ),
  mutant(
    variants.acknowledgesEarly,
    fails('data-value', 'the reader loads memory before the write-back lands', ONE_ACCESS),
  ),
  mutant(
    variants.asksEarly,
    fails('data-value', 'a writer evicts its region and asks to read it, so the next reader probes nobody', ONE_BLOCK),
  ),
  mutant(
    variants.retriesAfterGrant,
    fails('starvation-freedom', 'the region is lost between grant and access', ONE_ACCESS),
  ),
  mutant(
    variants.victimStays,
    fails('table-tracks-l2', 'three blocks share two slots', ALONE),
    fails('inclusion', 'a probe cannot find the block', ALONE),
  ),
  mutant(
    variants.victimDropped,
    fails('data-value', 'the displaced block was dirty', { program: 'w0 w100 w400 r0/r100/r400' }),
  ),
  mutant(cuckooDropsKey, fails('refines-set', 'the keys 0, 4 and 8 share two slots', { threads: 1, ops: 3, vars: 9 })),
];
