import { fails, holds, mutant, reference } from '../../claims/claim.js';
import { srs } from './reference.js';
import { bareToken, noWait, staleCache } from './variants.js';

const TRAVELS = 'the only copy that is ever used travels with the token';
const LARGER = { exhaustive: false, threads: 3, ops: 4, vars: 3, runs: 100 };
const RELAYS = { ops: 3, vars: 1 };

export default [
  reference(
    srs,
    ['only-srs-outcomes', 'all-srs-outcomes', 'sequential-consistency'].flatMap((property) => [
      holds(property, TRAVELS, RELAYS),
      holds(property, TRAVELS, LARGER),
    ]),
    fails('deadlock-freedom', 'a processor may keep a token that another waits for', { ops: 1 }),
  ),
  mutant(
    staleCache,
    ['only-srs-outcomes', 'sequential-consistency'].map((property) =>
      fails(property, 'an old copy outlives a store elsewhere', RELAYS),
    ),
  ),
  mutant(
    bareToken,
    ['only-srs-outcomes', 'all-srs-outcomes'].map((property) => fails(property, 'a store is left behind', { vars: 1 })),
  ),
  mutant(noWait, fails('only-srs-outcomes', 'a load overtakes the hand-over', { vars: 1 })),
];
