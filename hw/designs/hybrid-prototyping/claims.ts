import { asPublished, fails, holds, mutant, reference } from '../../claims/claim.js';
import { hybridPrototyping } from './protocol.js';
import * as variants from './variants.js';

const TIMING = 'parallel-timing';
const STAMPS = 'a transfer ends at the later of its attempt and the stamp of its slot, whoever is emulated first';
const SETTLED = `${STAMPS}, and a notification is matched only when no earlier call can still be made`;
const FROZEN = 'the waiter goes on from the time at which it began to wait';

const SINGLE = { ops: 1, vars: 1 };
const ONE_CHANNEL = { vars: 1 };
const THREE_TASKS = { ...SINGLE, threads: 3 };
const SAMPLED = { exhaustive: false, threads: 4, ops: 6, vars: 3, runs: 100 };
const TWO_NOTIFICATIONS = { program: '5:notify-e 2:notify-e | 3:wait-e 1:wait-e' };

export default [
  reference(
    hybridPrototyping,
    [ONE_CHANNEL, THREE_TASKS, SAMPLED].map((bounds) => holds(TIMING, SETTLED, bounds)),
    holds('bounded-fifo', STAMPS, SAMPLED),
  ),
  reference(
    variants.anyOrder,
    [THREE_TASKS, SAMPLED].map((bounds) => holds(TIMING, SETTLED, bounds)),
  ),
  ...[variants.proseChannels, variants.listingChannels].map((kernel) =>
    reference(
      kernel,
      [{ ...ONE_CHANNEL, ops: 3 }, SAMPLED].map((bounds) => holds(TIMING, STAMPS, bounds)),
      holds('bounded-fifo', STAMPS, ONE_CHANNEL),
      holds('bounded-fifo', 'an event that tasks use directly leaves the stamps of a channel alone', {
        program: '5:notify-e 1:put-a | 3:wait-e 1:get-a',
      }),
    ),
  ),
  asPublished(variants.asPublished, fails(TIMING, FROZEN, SINGLE)),
  asPublished(variants.frozenClock, fails(TIMING, FROZEN, SINGLE)),
  asPublished(
    variants.eagerMatch,
    fails(TIMING, 'the later of two notifiers is emulated first, and wakes the waiter', {
      ...THREE_TASKS,
      against: hybridPrototyping.id,
    }),
    holds(TIMING, 'one notifier makes its stamps in order, and the earliest is taken', TWO_NOTIFICATIONS),
  ),
  asPublished(
    variants.latestMatch,
    fails(TIMING, 'the first wait takes the notification that the second needs', TWO_NOTIFICATIONS),
  ),
  asPublished(
    variants.pinnedMinimum,
    fails('deadlock-freedom', 'a task that cannot run holds the minimum, so the other never blocks', SINGLE),
  ),
  mutant(variants.lateStamp, fails('bounded-fifo', 'an item is got before it was put', { ops: 1 })),
  mutant(variants.alwaysBlock, fails(TIMING, 'the put is earlier than the blocked get, and wakes nobody', SINGLE)),
  mutant(
    variants.putIgnoresStamp,
    [TIMING, 'bounded-fifo'].map((property) =>
      fails(property, 'a slot is filled again before it was emptied', { program: '1:put-a 1:put-a | 5:get-a' }),
    ),
  ),
  mutant(variants.getIgnoresStamp, fails(TIMING, 'an item is got before it was put', SINGLE)),
  mutant(variants.forgetfulNotify, fails(TIMING, 'the notifier is emulated before the waiter', SINGLE)),
  mutant(variants.anyAge, fails(TIMING, 'a notification that should be lost wakes a later waiter', SINGLE)),
];
