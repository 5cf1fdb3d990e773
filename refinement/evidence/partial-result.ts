// What a search of one shard has found, and how the parts of all shards make one result.

import type { Evidence } from '../questions/question.js';
import { jointly, type Uncovered } from '../source/uncovered.js';
import type { Counterexample } from './counterexample.js';
import type { Result } from './result.js';

/** A result that may be of only some of the programs. Whether it is vacuous is a matter for all the parts together. */
export type PartialResult<C = Counterexample> = Omit<Result, 'counterexample'> & {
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

/** The parts of one question as one. A violation stands by itself; anything else needs them all to hold. */
export function pooled<C extends { readonly property: string }>(parts: readonly PartialResult<C>[]): PartialResult<C> {
  const { property } = parts[0];
  // A deadlock is the answer only if the property itself stands.
  const gravest =
    parts.find((part) => part.counterexample?.property === property) ??
    parts.find((part) => part.counterexample) ??
    parts.find((part) => part.verdict !== 'holds') ??
    parts[0];
  const totals = (['states', 'runs', 'cutOff'] as const)
    .filter((name) => parts.some((part) => part[name] !== undefined))
    .map((name) => [name, parts.reduce((sum, part) => sum + (part[name] ?? 0), 0)]);
  return {
    ...gravest,
    ...Object.fromEntries(totals),
    ...(gravest.unreached && parts.every(({ unreached }) => unreached) && jointly(parts as readonly Uncovered[])),
    coverage: combined(
      parts.map(({ coverage }) => coverage),
      (a, b) => a + b,
    ),
    evidence: combined(
      parts.map(({ evidence }) => evidence),
      (a, b) => a || b,
    ),
  };
}

/** The result, given that the part is the whole, or else what is `missing` from it. */
export function concluded<C>(
  { evidence, ...result }: PartialResult<C>,
  missing?: string,
): Omit<PartialResult<C>, 'evidence'> {
  const reason = missing ?? vacuity(evidence);
  return result.verdict === 'holds' && reason ? { ...result, verdict: 'unknown', reason } : result;
}
