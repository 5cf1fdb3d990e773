import { everywhere, fails, further, holds, mutant, queue, reference } from '../../hw/claims/claim.js';
import { globalLock } from './reference.js';
import { lockOnWrite } from './variants.js';

const SERIAL = 'transactions run one at a time';

export default [
  reference(
    globalLock,
    everywhere('opacity', SERIAL),
    further('opacity', SERIAL),
    holds('opacity', SERIAL, { threads: 3, deep: true }),
    holds('opacity', SERIAL, { txns: 2, deep: true }),
    holds('tms2', SERIAL),
    holds('conflict-opacity', SERIAL),
    queue,
    holds('never-aborts', 'nothing can refuse'),
    fails('obstruction-freedom', 'the holder of the lock may stall', { ops: 1 }),
    holds('livelock-freedom', 'whoever takes the lock commits'),
    fails('starvation-freedom', 'the lock is not fair', { ops: 1 }),
    holds('privatization', 'a transaction is over before the next begins'),
    holds('proxy-privatization', 'a transaction is over before the next begins'),
    fails('strong-isolation', 'a plain load sees a write in place', { ops: 1 }),
    holds('deadlock-freedom', 'there is one lock, and its holder never waits'),
  ),
  mutant(lockOnWrite, fails('opacity', 'a reader without the lock sees a write in place', { ops: 1 })),
];
