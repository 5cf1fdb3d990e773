import { asPublished, everywhere, fails, further, holds, mutant, queue, reference } from '../../hw/claims/claim.js';
import { mcrt } from './reference.js';
import * as variants from './variants.js';

const VALIDATES = 'each read validates all reads, and every writer, even one that aborts, leaves a new version';

export default [
  reference(
    mcrt,
    everywhere('opacity', VALIDATES),
    holds('opacity', VALIDATES, { unbounded: true, deep: true }),
    further('opacity', VALIDATES),
    holds('opacity', VALIDATES, { threads: 3, deep: true }),
    holds('opacity', VALIDATES, { txns: 2, deep: true }),
    queue,
    fails('livelock-freedom', 'two writers that lock in opposite orders can abort each other every time'),
    fails('privatization', 'a doomed writer stores in place, and undoes it, after the flag has been committed'),
    holds('deadlock-freedom', 'nothing waits'),
  ),
  asPublished(
    variants.asPublished,
    fails('opacity', 'Lesani and Palsberg, "Proving Non-opacity": write exposure', { ops: 1 }),
  ),
  mutant(
    variants.keepVersionOnAbort,
    fails('opacity', "a writer stores, rolls back and unlocks between a reader's checks"),
  ),
];
