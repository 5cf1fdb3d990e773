import { everywhere, fails, further, holds, mutant, queue, reference } from '../../hw/claims/claim.js';
import { norec } from './reference.js';
import * as variants from './variants.js';

const LESANI = 'Lesani, Luchangco and Moir prove that NOrec refines TMS2';
const NEEDS_THREE = 'it takes a commit during a validation that another commit caused';

export default [
  reference(
    norec,
    everywhere('opacity', LESANI),
    holds('opacity', LESANI, { unbounded: true, deep: true }),
    holds('opacity', LESANI, { unbounded: true, memory: 'tso', deep: true }),
    holds('livelock-freedom', 'only a commit causes aborts', { unbounded: true, deep: true }),
    fails('starvation-freedom', 'a stream of writers makes a reader validate for ever', {
      unbounded: true,
      deep: true,
    }),
    further('opacity', LESANI),
    holds('opacity', LESANI, { threads: 3, deep: true }),
    holds('opacity', LESANI, { txns: 2, deep: true }),
    holds('tms2', LESANI),
    queue,
    fails('obstruction-freedom', 'a writer may stall during its write-back', { ops: 1 }),
    holds('livelock-freedom', 'only a commit causes aborts'),
    holds('privatization', 'write-backs do not overlap, and every read looks at the sequence lock'),
    holds('proxy-privatization', 'write-backs do not overlap, and every read looks at the sequence lock'),
    fails('strong-isolation', 'a plain store does not move the sequence lock'),
    holds('deadlock-freedom', 'the holder of the sequence lock never waits'),
  ),
  reference(
    variants.noRecheck,
    holds('opacity', 'both callers of validate repeat the comparison that it drops', { threads: 3 }),
    holds('opacity', 'both callers of validate repeat the comparison that it drops', { memory: 'tso' }),
  ),
  mutant(variants.skipReadValidation, fails('opacity', 'a commit between two reads goes unnoticed')),
  mutant(variants.skipReload, fails('opacity', 'a value from before the validation joins those after it')),
  mutant(variants.oddBegin, fails('opacity', 'a reader that begins during a write-back sees part of it')),
  mutant(variants.skipCommitValidation, fails('opacity', 'lost update'), fails('serializable', 'lost update')),
  mutant(
    variants.lateSnapshot,
    holds('opacity', NEEDS_THREE),
    fails('opacity', NEEDS_THREE, { threads: 3 }),
    fails('opacity', NEEDS_THREE, { unbounded: true, deep: true }),
  ),
];
