import { asPublished, fails, further, holds, mutant, reference, SAMPLED } from '../../hw/claims/claim.js';
import * as probe from './variants.js';

const DELAYS = 'a gate only delays the base, which is opaque';
const ONE_WORD = 'every change of the word is atomic, and the quota has a floor';
const ZERO = 'a tick zeroes the peak with a thread inside, and the next makes that the quota';
const SAME_GATE = 'a thread leaves by the gate that it entered';
const MOVED = 'a thread enters one zone and leaves the other';

const ONE_VAR = { vars: 1 };
const TINY = { ops: 1, vars: 1 };
/** The daemons make random runs long. */
const FEW = { ...SAMPLED, txns: 1, ops: 2, runs: 100 };
const DEEP = { deep: true };
/** The gate cannot tell what a transaction does, so empty ones show as much of it at far less cost. */
const TWICE = { program: 'commit ; commit | commit ; commit' };
/** Two aborts that blame one thread make a swap worth while. */
const MIGRATES = { program: 'rx abort ; rx abort | commit | commit', exhaustive: false, runs: 100 };

export default [
  reference(
    probe.probe,
    holds('opacity', DELAYS),
    holds('opacity', DELAYS, { ...ONE_VAR, memory: 'tso' }),
    holds('opacity', DELAYS, { ...FEW, memory: 'tso' }),
    further('opacity', DELAYS, ONE_VAR).map((claim) => ({ ...claim, ...DEEP })),
    holds('fifo', 'strict serializability implies it', FEW),
  ),
  ...probe.overOthers.map((model) =>
    reference(
      model,
      holds('opacity', DELAYS, { program: 'rx wx | rx wx' }),
      holds('opacity', DELAYS, { ...ONE_VAR, ...DEEP }),
    ),
  ),
  reference(
    probe.watched,
    holds('sound-gate', ONE_WORD, { program: 'rx ; commit | wx' }),
    holds('sound-gate', ONE_WORD, DEEP),
    fails('within-quota', 'a tick lowers the quota to 1 with two inside', TWICE),
  ),
  reference(probe.zoned, holds('opacity', DELAYS, ONE_VAR)),
  reference(probe.migrating, holds('opacity', DELAYS, FEW), holds('sound-gate', SAME_GATE, MIGRATES)),
  reference(
    probe.restless,
    holds('sound-gate', SAME_GATE, { program: 'rx | wx' }),
    holds('sound-gate', SAME_GATE, DEEP),
  ),
  reference(
    probe.quota1,
    holds('never-aborts', 'one transaction runs at a time'),
    fails('starvation-freedom', 'a thread can leave and enter again ahead of another', TINY),
    fails('obstruction-freedom', 'the thread inside may stall', TINY),
  ),
  reference(
    probe.zonedQuota1,
    holds('opacity', DELAYS),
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
