// What a search of one shard has found, and how the shares of all shards make one result.

import type { Evidence } from '../questions/question.js';
import type { Counterexample } from './counterexample.js';
import type { Result } from './result.js';

/** A result that may be of only some of the programs. Whether it is vacuous is a matter for all the shares together. */
export type Share<C = Counterexample> = Omit<Result, 'counterexample'> & {
  readonly counterexample?: C;
  readonly evidence: Evidence;
};

/** Why these runs could not have shown a fault, if so. */
export function vacuity(evidence: Evidence): string | undefined {
  const lacking = Object.keys(evidence).find((name) => !evidence[name]);
  return lacking && `vacuous: no ${lacking}`;
}

function combined<A>(records: readonly Readonly<Record<string, A>>[], add: (a: A, b: A) => A): Record<string, A> {
  const all = new Map<string, A>();
  for (const [name, value] of records.flatMap(Object.entries))
    all.set(name, all.has(name) ? add(all.get(name) as A, value) : value);
  return Object.fromEntries(all);
}

/** Shares of one question as one. A violation stands by itself; anything else needs them all to hold. */
export function pooled<C extends { readonly property: string }>(shares: readonly Share<C>[]): Share<C> {
  const { property } = shares[0];
  // A deadlock is the answer only if the property itself stands.
  const gravest =
    shares.find((share) => share.counterexample?.property === property) ??
    shares.find((share) => share.counterexample) ??
    shares.find((share) => share.verdict !== 'holds') ??
    shares[0];
  const totals = (['states', 'runs', 'cutOff'] as const)
    .filter((name) => shares.some((share) => share[name] !== undefined))
    .map((name) => [name, shares.reduce((sum, share) => sum + (share[name] ?? 0), 0)]);
  return {
    ...gravest,
    ...Object.fromEntries(totals),
    coverage: combined(
      shares.map(({ coverage }) => coverage),
      (a, b) => a + b,
    ),
    evidence: combined(
      shares.map(({ evidence }) => evidence),
      (a, b) => a || b,
    ),
  };
}

/** The result, given that the share is the whole, or else what is `missing` from it. */
export function concluded<C>({ evidence, ...result }: Share<C>, missing?: string): Omit<Share<C>, 'evidence'> {
  const reason = missing ?? vacuity(evidence);
  return result.verdict === 'holds' && reason ? { ...result, verdict: 'unknown', reason } : result;
}
