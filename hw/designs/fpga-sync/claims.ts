import { asPublished, fails, holds, mutant, reference } from '../../claims/claim.js';
import { eventDriven, fpgaSync } from './protocol.js';
import * as variants from './variants.js';

const BITS = 'a write sets every pending bit, a read clears its own, and a write waits until all are clear';
const SLOTS = 'a round has one slot for the write and one for each consumer, and no slot is passed';
const EARLY = 'the read is granted before anything is stored';

const SINGLE = { ops: 1, vars: 1 };
const TWO_ROUNDS = { vars: 1 };
const TWO_CONSUMERS = { threads: 3, vars: 1 };
const SAMPLED = { exhaustive: false, threads: 4, ops: 5, vars: 2, runs: 100 };
const BOUNDS = [{}, TWO_CONSUMERS, SAMPLED];
const SHARED_ADDRESS = { program: 'wa wa2 | ra | ra2' };

export default [
  reference(
    fpgaSync,
    ['exactly-once', 'no-overwrite'].flatMap((property) => BOUNDS.map((bounds) => holds(property, BITS, bounds))),
    holds('exactly-once', BITS, SHARED_ADDRESS),
    holds('exactly-once', BITS, { program: 'wa wa wa | ra ra ra | ra ra ra' }),
    holds('written-before-read', BITS),
    holds('livelock-freedom', 'each grant completes an access', { program: 'wa wa | ra ra | ra ra' }),
    BOUNDS.map((bounds) => holds('acyclic-completion', 'the guards are the edges of the static check', bounds)),
    fails('deadlock-freedom', 'each thread waits for what the other writes next', { program: 'rb wa | ra wb' }),
    fails('deadlock-freedom', 'a consumer that stops blocks its producer', { program: 'wa wa wa | ra' }),
    fails('exactly-once', 'port A is unguarded', { program: 'wa | ra | A.wa' }),
    fails('exactly-once', 'port B is unguarded', { program: 'wa | ra | B.wa' }),
    fails('punctual-latency', 'Kulkarni and Brebner, 3.1: another pair can win the port', { program: 'wa wb | ra' }),
  ),
  reference(
    eventDriven,
    ['exactly-once', 'no-overwrite'].flatMap((property) => BOUNDS.map((bounds) => holds(property, SLOTS, bounds))),
    holds('written-before-read', SLOTS),
    BOUNDS.map((bounds) => holds('round-completion', 'the rotation is an order of the rounds', bounds)),
    BOUNDS.map((bounds) => holds('punctual-latency', 'Kulkarni and Brebner, 3.2: a slot takes one cycle', bounds)),
    fails('fixed-latency', 'a slot waits for a busy consumer', SINGLE),
    fails('acyclic-completion', 'rounds cannot overlap, so reads in the other order than the writes block', {
      program: 'wa wb | rb ra',
    }),
  ),
  asPublished(variants.asPublished, fails('written-before-read', EARLY, SINGLE)),
  mutant(variants.sameGuard, fails('acyclic-completion', 'a count of 0 blocks the first write', SINGLE)),
  asPublished(
    variants.counter,
    fails('exactly-once', "a quick consumer reads twice, and uses up the other's share", TWO_CONSUMERS),
    holds('exactly-once', 'with one consumer the counter is its bit'),
    holds('exactly-once', 'each dependency has a count of its own', SHARED_ADDRESS),
    holds('exactly-once', 'in one round nobody asks twice', { ...SINGLE, threads: 3 }),
  ),
  asPublished(
    variants.writeHogsPort,
    fails('acyclic-completion', 'the second write outranks the read that would release it', TWO_ROUNDS),
  ),
  asPublished(
    variants.keyedByAddress,
    fails('exactly-once', "the second write's consumer takes the first value", SHARED_ADDRESS),
  ),
  asPublished(variants.strictRotation, fails('round-completion', 'b is produced first, but a has the first turn')),
  asPublished(
    variants.skipIdleProducers,
    fails('round-completion', 'a round starts whose consumer must first read the other dependency', {
      program: 'wa | wb | ra rb',
    }),
  ),
  asPublished(
    variants.slotPasses,
    fails('exactly-once', 'a busy consumer misses a version', TWO_ROUNDS),
    holds('fixed-latency', 'every slot takes one cycle', TWO_CONSUMERS),
  ),
  mutant(variants.startPending, fails('written-before-read', EARLY, SINGLE)),
  mutant(variants.unguardedWrite, fails('no-overwrite', 'the second write does not wait', TWO_ROUNDS)),
  mutant(
    variants.stayPending,
    fails('exactly-once', 'the consumer reads the first version again', TWO_ROUNDS),
    fails('acyclic-completion', 'the second write is never allowed', TWO_ROUNDS),
  ),
  mutant(variants.releaseBeforeStore, fails('written-before-read', EARLY, SINGLE)),
  mutant(
    variants.earlyWrap,
    fails('no-overwrite', 'the last consumer has no slot', TWO_ROUNDS),
    fails('round-completion', 'the last consumer has no slot', SINGLE),
  ),
];
