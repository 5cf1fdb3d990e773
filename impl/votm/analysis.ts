// The paper's model of execution time under a quota, and the rule that it draws from it.

/** The time that some transactions spend in attempts that commit, and in those that abort. */
export interface Cycles {
  readonly committed: number;
  readonly aborted: number;
}

/** Equation 2, from the cycles with no gate. An abort survives with probability (quota - 1) / (threads - 1). */
export const makespan = ({ committed, aborted }: Cycles, quota: number, threads: number): number =>
  ((quota === 1 ? 0 : (aborted * (quota - 1)) / (threads - 1)) + committed) / quota;

/** Equation 5, from the cycles at that quota. It is infinite in a livelock, and NaN at quota 1, where nothing aborts. */
export const delta = ({ committed, aborted }: Cycles, quota: number): number => aborted / (committed * (quota - 1));

export const halved = (quota: number): number => Math.max(1, Math.floor(quota / 2));
export const doubled = (quota: number, threads: number): number => Math.min(threads, quota * 2);

/** Observation 1. */
export function adapted(cycles: Cycles, quota: number, threads: number): number {
  const contention = delta(cycles, quota);
  if (contention > 1) return halved(quota);
  return contention < 1 ? doubled(quota, threads) : quota;
}
