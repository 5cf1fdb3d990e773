// The claims at larger bounds, for when there is time.
import type { Claim, Entry } from '../../hw/claims/claim.js';
import { RANGES, settle } from '../questions/options.js';

/** How long a candidate may take before the next is tried. */
export const DEEP_SECONDS = 10;

/**
 * What to ask in place of a claim: the first of these that comes to a verdict. A fault is already shown at its smallest
 * bounds, and what holds of a faulty model may be false at larger ones.
 */
export function deepened(claim: Claim, { kind }: Entry): Claim[] {
  if (
    claim.deep ||
    claim.unbounded ||
    kind !== 'reference' ||
    claim.expected !== 'holds' ||
    claim.program !== undefined
  )
    return [claim];
  const { bounds, exhaustive, runs } = settle(claim);
  const more = (bound: 'threads' | 'ops'): number =>
    Math.min(bounds[bound] + 1, claim.atMost?.[bound] ?? RANGES[bound][1]);
  const wider = { ...claim, threads: more('threads'), ops: bounds.ops };
  if (!exhaustive)
    return [
      { ...wider, ops: more('ops'), runs: 2 * runs },
      { ...claim, runs: 4 * runs },
    ];
  const sampled = { ...wider, exhaustive: false, runs: 1000 };
  return settle(sampled).exhaustive ? [wider, claim] : [wider, sampled, claim];
}
