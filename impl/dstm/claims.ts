import { asPublished, everywhere, fails, further, holds, mutant, queue, reference } from '../../hw/claims/claim.js';
import { dstm } from './reference.js';
import * as variants from './variants.js';

const WRITE_SKEW = 'Lesani and Palsberg, "Proving Non-opacity": write skew';

const VALIDATES = 'each read validates all earlier ones, and validation aborts the writers that could undo it';

export default [
  reference(
    dstm,
    everywhere('opacity', VALIDATES),
    further('opacity', VALIDATES),
    holds('opacity', VALIDATES, { threads: 3, deep: true }),
    holds('opacity', VALIDATES, { txns: 2, deep: true }),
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
