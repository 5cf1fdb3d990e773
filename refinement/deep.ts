// The claims at larger bounds, for when there is time.
import type { Claim, Entry } from './claim.js';
import { settle } from './settings.js';

/** How long a larger proof may take before the next candidate is tried. */
export const DEEP_SECONDS = 10;

const MORE_RUNS = 4;

/**
 * What to ask in place of a claim, the best first: a proof with a thread more, or else a sample of that, or else the claim
 * itself. A fault is already shown at its smallest bounds, and what holds of a faulty model may need its bounds to.
 */
export function deepened(claim: Claim, { kind }: Entry): Claim[] {
  if (kind !== 'reference' || claim.expected !== 'holds' || claim.program !== undefined) return [claim];
  const { bounds, exhaustive, runs } = settle(claim);
  const wider = { ...claim, threads: Math.min(bounds.threads + 1, claim.maxThreads ?? Infinity), ops: bounds.ops };
  if (!exhaustive) return [{ ...wider, ops: bounds.ops + 1, runs: MORE_RUNS * runs }];
  const sampled = { ...wider, exhaustive: false };
  return [wider, settle(sampled).exhaustive ? claim : sampled];
}
