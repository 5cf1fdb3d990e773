import { asPublished, everywhere, fails, holds, mutant, queue, reference } from '../../hw/claims/claim.js';
import { dstm } from './reference.js';
import * as variants from './variants.js';

const WRITE_SKEW = 'Lesani and Palsberg, "Proving Non-opacity": write skew';

export default [
  reference(
    dstm,
    everywhere('opacity', 'each read validates all earlier ones, and validation aborts the writers that could undo it'),
    queue,
    holds('obstruction-freedom', 'Herlihy, Luchangco, Moir and Scherer: any rival can be aborted'),
    holds('deadlock-freedom', 'nothing waits'),
  ),
  asPublished(variants.asPublished, fails('opacity', WRITE_SKEW), fails('serializable', WRITE_SKEW)),
  mutant(
    variants.validateAtCommit,
    fails('opacity', 'a doomed transaction sees two states'),
    holds('strict-serializable', 'commit still validates'),
  ),
];
