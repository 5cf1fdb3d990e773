// Picks among the ways to find an order. Each is exact by itself; they differ in what they are fast at.
import type { TxId } from '../history/history.js';
import type { Budget } from './budget.js';
import { mayCommit, type Problem, RULES, type Rules, Versions, type Witness } from './problem.js';
import { findOrder } from './search.js';
import { Polygraph } from './solver/polygraph.js';
import { prune } from './solver/prune.js';
import { repair, type Suspects } from './solver/repair.js';

type Solution = Witness | Suspects;

export function solveByGraph(problem: Problem, budget: Budget, pruning: boolean, hint?: readonly TxId[]): Solution {
  const polygraph = new Polygraph(problem, budget, hint);
  if (polygraph.hopeless !== undefined) return { suspects: polygraph.support([polygraph.hopeless], []) };
  const cycle = polygraph.graph.sort() ?? (pruning ? prune(polygraph, budget) : undefined);
  return cycle ? { suspects: polygraph.support([], cycle) } : repair(polygraph, budget);
}

const solveByPlacing = (problem: Problem, budget: Budget): Solution =>
  findOrder(problem, budget) ?? { suspects: problem.footprints.map(({ id }) => id) };

const sizeOf = ({ footprints }: Problem): number =>
  footprints.reduce((sum, { reads, writes }) => sum + 1 + reads.length + writes.length, 0);

function valuesRepeat({ footprints }: Problem): boolean {
  const versions = new Versions();
  const written = footprints.filter(mayCommit).flatMap(({ writes }) => writes.map(versions.of));
  return versions.keyOf.length < written.length;
}

/** Up to this many transactions, placing them is quicker than building a graph. */
const FEW = 8;

function solveAsGiven(problem: Problem, budget: Budget, hint?: readonly TxId[]): Solution {
  const { rules, footprints } = problem;
  const placeable = !hint && !rules.sessions && !rules.snapshots && !footprints.some(({ lists }) => lists?.length);
  if (rules.conflicts || (placeable && footprints.length <= FEW)) return solveByPlacing(problem, budget);
  // A log that is close to its serial order needs only a few repairs, and pruning would cost more than they do.
  const size = sizeOf(problem);
  const quick = budget.attempt(40 * size + 10_000, (part) => solveByGraph(problem, part, false, hint));
  if (quick) return quick;
  if (!placeable || !valuesRepeat(problem)) return solveByGraph(problem, budget, true, hint);
  for (let steps = 100 * size; ; steps *= 4) {
    const found =
      budget.attempt(steps, (part) => solveByPlacing(problem, part)) ??
      budget.attempt(steps, (part) => solveByGraph(problem, part, true));
    if (found) return found;
  }
}

/** Stronger rules leave fewer choices, and what meets them meets these. */
function stronger({ realTime, sessions, snapshots }: Rules): Rules[] {
  if (realTime) return [];
  const between = [
    (snapshots || !sessions) && RULES['strong-session-serializable'],
    snapshots && !sessions && RULES['strong-session-snapshot-isolation'],
  ];
  return [RULES['strict-serializable'], ...between.filter((rules) => typeof rules === 'object')];
}

const SMALL = 50;

export function solve(problem: Problem, budget: Budget, hint?: readonly TxId[]): Solution {
  const { rules, footprints } = problem;
  for (const strong of footprints.length > SMALL && !hint ? stronger(rules) : []) {
    const found = budget.attempt(3000 * sizeOf(problem), (part) => solveAsGiven({ ...problem, rules: strong }, part));
    if (found && 'order' in found)
      return rules.snapshots && !found.snapshots ? { ...found, snapshots: [...found.order.keys()] } : found;
    // What refutes the stronger rules often refutes these too.
    const few = found && found.suspects.length <= SMALL && restrict(problem, new Set(found.suspects));
    if (few && 'suspects' in solveAsGiven(few, budget)) return found;
  }
  return solveAsGiven(problem, budget, hint);
}

/**
 * Keeps some transactions, and drops each read that one of the others might explain. A solution of the whole is then a
 * solution of the part, so a part without one refutes the whole.
 */
export function restrict(problem: Problem, kept: ReadonlySet<TxId>): Problem {
  const inside = problem.footprints.filter(({ id }) => kept.has(id));
  const keys = new Set(inside.flatMap(({ reads, lists = [] }) => [...reads, ...lists].map(({ key }) => key)));
  const versions = new Versions();
  for (const t of problem.footprints) {
    if (!kept.has(t.id) && mayCommit(t)) for (const write of t.writes) if (keys.has(write.key)) versions.of(write);
  }
  const footprints = inside.map((t) => ({
    ...t,
    reads: t.reads.filter(({ key, value }) => !versions.keys.get(key)?.versions.has(value)),
    lists: t.lists?.filter(({ key }) => !versions.keys.has(key)),
  }));
  return { ...problem, footprints };
}
