import { fails, holds, mutant, reference } from '../../claims/claim.js';
import { tso } from './reference.js';
import { ignoreFence, noBuffers, splitSwap } from './variants.js';

const EQUIVALENT = 'Owens, Sarkar and Sewell prove the machine and the axioms of x86-TSO equivalent';
const LARGER = { exhaustive: false, threads: 3, ops: 3, runs: 100 };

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
];
