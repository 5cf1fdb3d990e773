import { fails, holds, mutant, reference } from '../../claims/claim.js';
import { srs } from '../srs/reference.js';
import { bareToken, noWait, staleCache } from '../srs/variants.js';
import { tso } from './reference.js';
import { ignoreFence, noBuffers, splitSwap } from './variants.js';

const EQUIVALENT = 'Owens, Sarkar and Sewell prove the machine and the axioms of x86-TSO equivalent';
const TRAVELS = 'the only copy that is ever used travels with the token';
const LARGER = { exhaustive: false, threads: 3, ops: 3, runs: 100 };
const RELAYS = { ops: 3, vars: 1 };

export default [
  reference(
    tso,
    ['only-tso-outcomes', 'all-tso-outcomes'].flatMap((property) => [
      holds(property, EQUIVALENT),
      holds(property, EQUIVALENT, LARGER),
    ]),
    fails('sequential-consistency', 'store buffering'),
  ),
  mutant(ignoreFence, fails('only-tso-outcomes', 'store buffering across a fence', { program: 'Sx1 F Ly | Sy2 F Lx' })),
  mutant(splitSwap, fails('only-tso-outcomes', 'two swaps both find the initial value', { ops: 1 })),
  mutant(
    noBuffers,
    holds('sequential-consistency', 'stores go straight to memory', { vars: 1 }),
    fails('all-tso-outcomes', 'store buffering never shows'),
  ),

  reference(
    srs,
    ['only-srs-outcomes', 'all-srs-outcomes', 'sequential-consistency'].flatMap((property) => [
      holds(property, TRAVELS, RELAYS),
      holds(property, TRAVELS, { ...LARGER, ops: 4, vars: 3 }),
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
