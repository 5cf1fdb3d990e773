// What a scheduler of transactions owes its host, whatever it keeps inside.
import type { Key } from '../history/history.js';

/** What a transaction will touch. It may also read what it writes. */
export interface Footprint<K = Key> {
  readonly reads: readonly K[];
  readonly writes: readonly K[];
}

export const touched = <K>({ reads, writes }: Footprint<K>): K[] => [...new Set([...reads, ...writes])];

export const conflict = <K>(a: Footprint<K>, b: Footprint<K>): boolean =>
  a.writes.some((key) => touched(b).includes(key)) || b.writes.some((key) => a.reads.includes(key));

/** Those that have been submitted and not started, though they conflict with none that is live. */
export const heldBack = (
  submitted: readonly Footprint[],
  live: readonly number[],
  finished: readonly number[],
): number[] =>
  submitted
    .map((_, i) => i + 1)
    .filter((id) => !live.includes(id) && !finished.includes(id))
    .filter((id) => !live.some((other) => conflict(submitted[id - 1], submitted[other - 1])));

/** Transactions are numbered from 1. A live one has been started, and has not finished. */
export function exclusion(
  workload: readonly Footprint[],
  live: readonly number[],
  finished: readonly number[],
): string | undefined {
  const twice = [...live, ...finished].find((id, at, all) => all.indexOf(id) < at);
  if (twice !== undefined) return `Required: a transaction starts once. But T${twice} has started again.`;
  for (const a of live) {
    const b = live.find((id) => id > a && conflict(workload[a - 1], workload[id - 1]));
    if (b !== undefined) return `Required: conflicting transactions are never live together. But T${a} and T${b} are.`;
  }
  return undefined;
}
