// Cuts a problem that has no solution down to a few transactions and reads that have none either.
import type { TxId } from '../history/history.js';
import type { Budget } from './budget.js';
import type { Binding, Problem } from './problem.js';
import { restrict, solve } from './solve.js';

/** Drops as much as it can while `fails` stays true: large runs first, then single items until none can go. */
export function minimize<A>(items: readonly A[], fails: (subset: readonly A[]) => boolean): readonly A[] {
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
/** So it does after this many trials that run out of steps. */
const MAX_UNDECIDED = 12;

export function core(problem: Problem, suspects: readonly TxId[], budget: Budget): Problem {
  let effort = 0;
  // What is left of lists with repeated elements is soon too hard to be worth a search.
  const steps = problem.footprints.some(({ lists }) => lists?.length) ? STEPS_PER_TRIAL / 40 : STEPS_PER_TRIAL;
  const fails = (part: () => Problem, size: number): boolean => {
    effort += size;
    const failed = effort < MAX_EFFORT && budget.optional(steps, (trial) => 'suspects' in solve(part(), trial));
    if (failed === undefined) effort += MAX_EFFORT / MAX_UNDECIDED;
    return failed === true;
  };
  // A read that nothing could explain is the shortest argument that there is.
  const flawed = problem.footprints.find(
    ({ flaw, status }) => flaw && (problem.rules.everyone || status === 'committed'),
  );
  const suspected = restrict(problem, new Set(flawed ? [flawed.id] : suspects));
  const start = fails(() => suspected, 0) ? suspected : problem;
  const ids = start.footprints.map(({ id }) => id);
  const few = restrict(
    start,
    new Set(minimize(ids, (kept) => fails(() => restrict(start, new Set(kept)), ids.length / 8 + kept.length))),
  );
  // The last are dropped first, and an argument from the order of appends alone names the gravest anomaly.
  const reads = few.footprints
    .flatMap((t) => t.reads)
    .sort((a, b) => Number(a.witness === undefined) - Number(b.witness === undefined));
  return withReads(
    few,
    minimize(reads, (kept) => fails(() => withReads(few, kept), few.footprints.length)),
  );
}
