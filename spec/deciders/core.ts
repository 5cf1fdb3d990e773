// Cuts a problem that has no solution down to a few transactions and reads that have none either.
import type { TxId } from '../history/history.js';
import type { Budget } from './budget.js';
import type { Binding, Problem } from './problem.js';
import { restrict, solve } from './solve.js';

/** Drops as much as it can while `fails` stays true: large runs first, then single items until none can go. */
function minimize<A>(items: readonly A[], fails: (subset: readonly A[]) => boolean): readonly A[] {
  let kept = items;
  for (let size = kept.length; size > 0; size = size === 1 ? 0 : Math.ceil(size / 2)) {
    for (let end = kept.length; end > 0; end -= size) {
      const from = Math.max(0, end - size);
      const subset = kept.toSpliced(from, end - from);
      if (fails(subset)) kept = subset;
    }
  }
  return kept;
}

function withReads(problem: Problem, reads: readonly Binding[]): Problem {
  const kept = new Set(reads);
  return {
    ...problem,
    footprints: problem.footprints.map((t) => ({ ...t, reads: t.reads.filter((read) => kept.has(read)) })),
  };
}

const STEPS_PER_TRIAL = 2_000_000;
/** In transactions, over all trials. Past it the core stays larger than it could be. */
const MAX_EFFORT = 400_000;

export function core(problem: Problem, suspects: readonly TxId[], budget: Budget): Problem {
  let effort = 0;
  const fails = (part: () => Problem, size: number): boolean => {
    effort += size;
    return (
      effort < MAX_EFFORT && budget.optional(STEPS_PER_TRIAL, (trial) => 'suspects' in solve(part(), trial)) === true
    );
  };
  const suspected = restrict(problem, new Set(suspects));
  const start = fails(() => suspected, 0) ? suspected : problem;
  const ids = start.footprints.map(({ id }) => id);
  const few = restrict(
    start,
    new Set(minimize(ids, (kept) => fails(() => restrict(start, new Set(kept)), ids.length / 8 + kept.length))),
  );
  const reads = few.footprints.flatMap((t) => t.reads);
  return withReads(
    few,
    minimize(reads, (kept) => fails(() => withReads(few, kept), few.footprints.length)),
  );
}
