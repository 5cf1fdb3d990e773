// Cuts a problem that has no solution down to a few transactions and reads that have none either.
import type { Budget } from './budget.js';
import { type Binding, type Footprint, mayCommit, type Problem, Versions } from './problem.js';
import { findOrder } from './search.js';

/** Drops as much as it can while `fails` stays true: large runs first, then single items. */
export function minimize<A>(items: readonly A[], fails: (subset: readonly A[]) => boolean): readonly A[] {
  let kept = items;
  for (let size = kept.length; size > 1; ) {
    size = Math.ceil(size / 2);
    for (let end = kept.length; end > 0; end -= size) {
      const from = Math.max(0, end - size);
      const subset = kept.toSpliced(from, end - from);
      if (fails(subset)) kept = subset;
    }
  }
  return kept;
}

/**
 * Keeps some transactions, and drops each read that one of the others might explain. A solution of the whole is then a
 * solution of the part, so a part without one refutes the whole.
 */
function restrict(problem: Problem, kept: readonly Footprint[]): Problem {
  const versions = new Versions();
  const inside = new Set(kept);
  const outside = problem.footprints.filter((t) => !inside.has(t) && mayCommit(t));
  const excused = new Set(outside.flatMap((t) => t.writes.map(versions.of)));
  const footprints = kept.map((t) => ({ ...t, reads: t.reads.filter((read) => !excused.has(versions.of(read))) }));
  return { ...problem, footprints };
}

function withReads(problem: Problem, reads: readonly Binding[]): Problem {
  const kept = new Set(reads);
  return {
    ...problem,
    footprints: problem.footprints.map((t) => ({ ...t, reads: t.reads.filter((r) => kept.has(r)) })),
  };
}

const STEPS_PER_TRIAL = 200_000;
const MAX_TRIALS = 2000;

export function core(problem: Problem, budget: Budget): Problem {
  let trials = 0;
  const fails = (part: () => Problem): boolean =>
    trials++ < MAX_TRIALS && budget.optional(STEPS_PER_TRIAL, (trial) => !findOrder(part(), trial)) === true;
  const few = restrict(
    problem,
    minimize(problem.footprints, (kept) => fails(() => restrict(problem, kept))),
  );
  const reads = few.footprints.flatMap((t) => t.reads);
  return withReads(
    few,
    minimize(reads, (kept) => fails(() => withReads(few, kept))),
  );
}
