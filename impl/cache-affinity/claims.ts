import { asPublished, fails, holds, mutant, reference, SAMPLED } from '../../hw/claims/claim.js';
import * as probe from './variants.js';

const DELAYS = 'a gate only delays the base, which is opaque';
const ONE_WORD = 'every change of the word is atomic, and the quota has a floor';
const ZERO = 'a tick zeroes the peak with a thread inside, and the next makes that the quota';
const MOVED = 'a thread enters one zone and leaves the other';

const ONE_VAR = { vars: 1 };
const TINY = { ops: 1, vars: 1 };
const FEW = { ...SAMPLED, runs: 20 };
/** The gate cannot tell what a transaction does, so empty ones show as much of it at far less cost. */
const TWICE = { program: 'commit ; commit | commit ; commit' };

export default [
  reference(
    probe.probe,
    holds('opacity', DELAYS),
    holds('opacity', DELAYS, { ...ONE_VAR, memory: 'tso' }),
    holds('opacity', DELAYS, { ...FEW, memory: 'tso' }),
    holds('fifo', 'strict serializability implies it', FEW),
  ),
  ...probe.overOthers.map((model) => reference(model, holds('opacity', DELAYS, { program: 'rx wx | rx wx' }))),
  reference(
    probe.watched,
    holds('sound-gate', ONE_WORD, { program: 'rx ; commit | wx' }),
    fails('within-quota', 'a tick lowers the quota to 1 with two inside', TWICE),
  ),
  reference(probe.zoned, holds('opacity', DELAYS, TINY)),
  reference(probe.migrating, holds('opacity', DELAYS, FEW)),
  reference(probe.restless, holds('sound-gate', 'a thread leaves by the gate that it entered', { program: 'rx | wx' })),
  reference(
    probe.quota1,
    holds('never-aborts', 'one transaction runs at a time', ONE_VAR),
    fails('starvation-freedom', 'a thread can leave and enter again ahead of another', TINY),
    fails('obstruction-freedom', 'the thread inside may stall', TINY),
  ),
  reference(
    probe.zonedQuota1,
    holds('opacity', DELAYS, TINY),
    fails('never-aborts', 'two zones admit two transactions', TINY),
  ),
  asPublished(probe.asPublished, fails('sound-gate', MOVED, { program: 'commit | commit' })),
  asPublished(probe.zeroQuota, fails('positive-quota', ZERO, TWICE), fails('deadlock-freedom', ZERO, TWICE)),
  asPublished(probe.movesInside, fails('slot-accounting', MOVED, TINY)),
  mutant(probe.splitAdmission, fails('admission-bound', 'two threads pass the test at quota 1', TINY)),
  mutant(
    probe.abortKeepsSlot,
    fails('slot-accounting', 'a client aborts', { ...TINY, threads: 1, aborts: true }),
    fails('deadlock-freedom', 'an abort uses up the only slot', { ...TINY, aborts: true }),
  ),
  mutant(
    probe.blocksOnEquality,
    fails('admission-bound', 'a third enters after the quota has fallen below two', {
      program: 'commit ; commit | commit | commit',
    }),
  ),
  mutant(probe.plainRetune, fails('slot-accounting', "the daemon's store undoes an entry or a departure", TINY)),
];
