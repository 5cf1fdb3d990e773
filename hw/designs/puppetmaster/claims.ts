import { asPublished, fails, further, holds, mutant, reference, SAMPLED } from '../../claims/claim.js';
import * as models from './reference.js';
import * as variants from './variants.js';

const EXCLUSION = 'Chomphoochan, section 3.1';
const SERIAL = 'transactions that overlap do not conflict, so the order of their starts explains every read';
const REFRESHED = 'failed checks bring refreshes, and two of those remove a finished transaction';
const DRAINS = 'when nothing is active, the oldest waiting transaction can start';
const EMPTIED = 'the second of two refreshes installs a shadow that was never rebuilt';

const X = { vars: 1 };
const ONE = { ops: 1, vars: 1 };
const THREE = { threads: 3, ops: 1 };
const FEW = { ...SAMPLED, retries: 0, runs: 100 };
const WORKLOADS = { exhaustive: false, threads: 6, ops: 2, vars: 3, runs: 100 };

const PROMPT = 'no-needless-wait';
const excludes = [THREE, WORKLOADS].map((bounds) => holds('exclusion', EXCLUSION, bounds));

export default [
  reference(
    models.puppetmaster,
    holds('opacity', SERIAL),
    holds('opacity', SERIAL, { ...X, memory: 'tso' }),
    holds('opacity', SERIAL, FEW),
    holds('opacity', SERIAL, { ...FEW, memory: 'tso', threads: 4, txns: 1, values: 3 }),
    further('opacity', SERIAL, { vars: 1, deep: true }),
    holds('livelock-freedom', REFRESHED, { ops: 1 }),
    fails('obstruction-freedom', 'nothing starts while the scheduler stalls', { ...ONE, threads: 1 }),
    fails('strong-isolation', 'the scheduler never hears of a plain store', X),
  ),
  reference(
    models.greedy,
    holds('opacity', SERIAL, X),
    fails('starvation-freedom', 'x and y are never free at once', { program: 'wx wy | wx | wy' }),
  ),
  reference(models.tournament, holds('opacity', SERIAL, X)),
  reference(models.adaptive, holds('opacity', SERIAL, ONE), holds('livelock-freedom', REFRESHED, ONE)),
  reference(models.adaptiveScheduler, holds('exclusion', EXCLUSION), holds('livelock-freedom', REFRESHED, { ops: 1 })),
  reference(
    models.bloomScheduler,
    excludes,
    holds('livelock-freedom', REFRESHED),
    holds('livelock-freedom', REFRESHED, { ...THREE, deep: true }),
    fails(PROMPT, 'Chomphoochan, section 3.7.3: one filter cannot tell two readers from a conflict', ONE),
  ),
  reference(
    models.greedyScheduler,
    excludes,
    holds(PROMPT, 'the look-ahead has room for the two that may wait', { ...THREE, atMost: { threads: 3 } }),
    fails(PROMPT, 'two that wait fill the look-ahead', { program: 'wx | wx | wx | wy' }),
  ),
  reference(
    models.tournamentScheduler,
    excludes,
    holds(PROMPT, 'whoever loses a match enters the next tournament', { ...THREE, atMost: { threads: 4 } }),
  ),
  reference(
    models.splitFilters,
    holds('exclusion', EXCLUSION),
    holds('exclusion', EXCLUSION, WORKLOADS),
    holds(PROMPT, `${REFRESHED}; and x and y alone make no false hit`, { atMost: { threads: 2 } }),
    fails(PROMPT, 'y and z together set the bits of x', { vars: 3 }),
  ),
  reference(
    models.smallTournament,
    holds('deadlock-freedom', DRAINS, { vars: 3 }),
    fails('deadlock-freedom', 'three objects never fit a table of two names', { threads: 1, ops: 3, vars: 3 }),
    holds('exclusion', EXCLUSION, { ...WORKLOADS, atMost: { ops: 2 } }),
  ),
  asPublished(variants.asPublished, fails('exclusion', EMPTIED, ONE)),
  asPublished(variants.earlyRefresh, fails('exclusion', EMPTIED, ONE)),
  asPublished(variants.compactingList, fails('exclusion', 'an active transaction slides under the cursor', THREE)),
  asPublished(variants.overlappedInsert, fails('exclusion', 'both pass before either is inserted', ONE)),
  asPublished(
    variants.gapOnly,
    fails('livelock-freedom', 'the first refresh closes the gap, and keeps the stale bits', ONE),
  ),
  asPublished(
    variants.fullPoolOnly,
    fails('deadlock-freedom', 'one transaction never fills the pool', { ...ONE, threads: 1 }),
    fails('deadlock-freedom', 'the names run out before the pool is full', { program: 'wx wy | wz' }),
  ),
  mutant(variants.insertSkipsShadow, fails('exclusion', 'a refresh forgets an active transaction', ONE)),
  mutant(variants.doneClearsBits, fails('exclusion', 'x and y share a bit', THREE)),
  mutant(variants.shadowKept, fails('livelock-freedom', 'a finished transaction stays in both filters', ONE)),
  mutant(
    variants.neverRefreshes,
    [PROMPT, 'livelock-freedom'].map((property) => fails(property, 'a finished transaction stays in the filter', ONE)),
  ),
  mutant(variants.noLookahead, fails(PROMPT, 'one that waits blocks the one behind it', THREE)),
  mutant(
    variants.inputFirst,
    fails('deadlock-freedom', 'look-ahead and retry queues both fill up', { ...THREE, ...X }),
  ),
  mutant(variants.writesIgnoreReaders, fails('serializable', 'a write comes between two reads', X)),
  mutant(variants.unorderedPuppet, fails('exclusion', 'the scheduler forgets the wrong transaction', THREE)),
  mutant(variants.namesFreedEarly, fails('exclusion', 'one object gets two names', THREE)),
  mutant(variants.falseDeclarations, fails('serializable', 'nothing keeps conflicting transactions apart', X)),
];
