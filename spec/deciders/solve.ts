// Picks among the ways to find an order. Each is exact by itself; they differ in what they are fast at.
import type { TxId } from '../history/history.js';
import type { Budget } from './budget.js';
import { growLists, isGrowable } from './lengths.js';
import {
  mayCommit,
  type Problem,
  RULES,
  type Rules,
  type Solution,
  seesSets,
  Versions,
  type Witness,
} from './problem.js';
import { findOrder } from './search.js';
import { type Numbered, numbered, sizeOf, valuesRepeat } from './solver/numbered.js';
import { Polygraph } from './solver/polygraph.js';
import { prune } from './solver/prune.js';
import { SnapshotRepair } from './solver/snapshots.js';
import { solveBySupply } from './solver/supply.js';
import { VisibilityRepair } from './solver/visibility.js';

/** What the certain edges alone refute. */
function refuted(polygraph: Polygraph): Solution | undefined {
  if (polygraph.hopeless !== undefined) return { suspects: polygraph.support([polygraph.hopeless], []) };
  const cycle = polygraph.graph.sort();
  return cycle && { suspects: polygraph.support([], cycle) };
}

export function solveByGraph(
  problem: Numbered,
  rules: Rules,
  budget: Budget,
  pruning: boolean,
  hint?: readonly TxId[],
): Solution {
  const polygraph = new Polygraph(problem, rules, budget, hint);
  const plain = refuted(polygraph);
  if (plain) return plain;
  if (rules.visibility) return new VisibilityRepair(polygraph, budget).run();
  const cycle = pruning ? prune(polygraph, budget) : undefined;
  return cycle ? { suspects: polygraph.support([], cycle) } : new SnapshotRepair(polygraph, budget).run();
}

/** A search that places one transaction at a time, where there is one that suits the problem. */
type Placing = (rules: Rules) => ((budget: Budget) => Witness | undefined) | undefined;

function solveUnder(problem: Numbered, rules: Rules, budget: Budget, { hint, placing }: Aids): Solution {
  if (rules.visibility && !seesSets(rules) && !rules.realTime && !problem.hasLists && !hint)
    return solveBySupply(problem, budget);
  const place = hint ? undefined : placing?.(rules);
  if (rules.visibility && !place) return solveByGraph(problem, rules, budget, false, hint);
  // A log that is close to its serial order needs only a few repairs, and pruning would cost more than they do.
  const size = sizeOf(problem);
  const quick = budget.attempt(40 * size + 10_000, (part) => solveByGraph(problem, rules, part, false, hint));
  if (quick) return quick;
  if (!place) return solveByGraph(problem, rules, budget, true, hint);
  for (let steps = 100 * size; ; steps *= 4) {
    const found =
      budget.attempt(steps, (part) => place(part) ?? { suspects: problem.id }) ??
      budget.attempt(problem.footprints ? steps / 8 : steps, (part) => solveByGraph(problem, rules, part, true));
    if (found) return found;
  }
}

/** Stronger rules leave fewer choices, and what meets them meets these. */
function stronger(problem: Numbered, rules: Rules): Rules[] {
  const { realTime, sessions, snapshots, lostUpdates, visibility } = rules;
  const strict = RULES['strict-serializable'];
  if (realTime) return snapshots ? [strict] : [];
  if (visibility && !seesSets(rules)) return problem.footprints ? [{ visibility: 'committed', realTime: true }] : [];
  if (visibility && visibility !== 'parallel' && !problem.footprints && !valuesRepeat(problem)) return [];
  const weak = snapshots || visibility !== undefined;
  return [
    strict,
    weak && RULES['strong-snapshot-isolation'],
    (lostUpdates || (visibility && visibility !== 'parallel')) && { ...RULES.prefix, realTime: true },
    (weak || !sessions) && RULES['strong-session-serializable'],
    weak && (!sessions || lostUpdates || visibility) && RULES['strong-session-snapshot-isolation'],
  ].filter((each) => typeof each === 'object');
}

const SMALL = 50;

interface Aids {
  readonly hint?: readonly TxId[];
  readonly placing?: Placing;
  /** Whether these few transactions have no solution among themselves. */
  refutes(suspects: readonly TxId[]): boolean;
}

export function solveNumbered(problem: Numbered, rules: Rules, budget: Budget, aids: Aids): Solution {
  const worthTrying = (problem.id.length > SMALL || problem.footprints) && !aids.hint;
  const plain = worthTrying && problem.footprints && refuted(new Polygraph(problem, rules, budget));
  if (plain) return plain;
  for (const strong of worthTrying ? stronger(problem, rules) : []) {
    const found = budget.attempt(3000 * sizeOf(problem), (part) => solveUnder(problem, strong, part, aids));
    if (found && 'order' in found)
      return (rules.snapshots || seesSets(rules)) && !found.snapshots
        ? { ...found, snapshots: found.order.map((_, at) => at) }
        : found;
    // What refutes the stronger rules often refutes these too.
    if (
      found &&
      found.suspects.length <= SMALL &&
      found.suspects.length < problem.id.length &&
      aids.refutes(found.suspects)
    )
      return found;
  }
  return solveUnder(problem, rules, budget, aids);
}

/** Up to this many transactions, placing them is quicker than building a graph. */
const FEW = 8;

export function solve(problem: Problem, budget: Budget, hint?: readonly TxId[]): Solution {
  const { rules, footprints } = problem;
  const lists = footprints.some((t) => t.lists?.length);
  const isSerial = (each: Rules): boolean => !each.sessions && !each.snapshots && !each.visibility && !lists;
  if (rules.conflicts || (isSerial(rules) && !hint && footprints.length <= FEW))
    return findOrder(problem, budget) ?? { suspects: footprints.map(({ id }) => id) };
  const inNumbers = numbered(problem);
  return solveNumbered(inNumbers, rules, budget, {
    hint,
    refutes: (suspects) => 'suspects' in solve(restrict(problem, new Set(suspects)), budget),
    placing(each) {
      const posed = { ...problem, rules: each };
      if (lists && isGrowable(posed)) return (part) => growLists(posed, part);
      return isSerial(each) && valuesRepeat(inNumbers) ? (part) => findOrder(posed, part) : undefined;
    },
  });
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
    lists: t.lists?.map((list) => (versions.keys.has(list.key) ? { ...list, partial: true } : list)),
  }));
  return { ...problem, footprints };
}
