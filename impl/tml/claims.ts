import { everywhere, fails, further, holds, mutant, queue, reference } from '../../hw/claims/claim.js';
import { tml } from './reference.js';
import { checkBeforeLoad, oddBegin, restoreSequence } from './variants.js';

const SINCE_BEGIN = 'a read returns only if no writer has started since begin';

export default [
  reference(
    tml,
    everywhere('opacity', SINCE_BEGIN),
    holds('opacity', SINCE_BEGIN, { unbounded: true }),
    holds('opacity', SINCE_BEGIN, { unbounded: true, threads: 3 }),
    holds('livelock-freedom', 'only a writer causes aborts, and it commits', { unbounded: true }),
    further('opacity', SINCE_BEGIN),
    holds('opacity', SINCE_BEGIN, { threads: 3, deep: true }),
    holds('opacity', SINCE_BEGIN, { txns: 2, deep: true }),
    holds('tms2', 'every read is of the latest snapshot, and a writer runs alone'),
    queue,
    fails('never-aborts', 'a writer aborts every other transaction', { ops: 1 }),
    holds('livelock-freedom', 'only a writer causes aborts, and it commits'),
    fails('starvation-freedom', 'a stream of writers aborts a reader every time', { ops: 1 }),
    holds('privatization', 'writers run alone, and a doomed reader aborts before its read returns'),
    holds('deadlock-freedom', 'only begin waits, for a writer that never does'),
  ),
  mutant(oddBegin, fails('opacity', 'a reader that begins beside a writer sees its writes in place', { ops: 1 })),
  mutant(checkBeforeLoad, fails('opacity', 'a writer starts between the check and the load', { ops: 1 })),
  mutant(restoreSequence, fails('opacity', 'a reader cannot tell that a writer has come and gone')),
];
