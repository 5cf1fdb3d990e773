// A criterion on a history of transactions.
import type { Criterion } from '../criteria/definitions.js';
import { type History, prefix, type Transaction, type TxId, transactions } from '../history/history.js';
import type { Budget } from './budget.js';
import { core } from './core.js';
import { problemOf } from './footprints.js';
import { type BadPrefix, shortestBadPrefix } from './prefixes.js';
import { type Problem, RULES, type Rules } from './problem.js';
import { restrict, solve } from './solve.js';
import { decideTms2 } from './tms2.js';
import { type Dependency, validate, validateUncommitted } from './validate.js';
import type { Holds } from './verdict.js';
import { locate, orderViolation, tms2Violation, type Violation } from './violation.js';

export type Proof = Omit<Holds, 'verdict' | 'criterion'>;

interface Solved {
  readonly proof: Proof;
  readonly early: Dependency[];
}

interface Refuted {
  readonly history: History;
  readonly all: readonly Transaction[];
  readonly small: Problem;
}

/** `suspects` are looked at first: they had no solution in a longer prefix. */
function attempt(
  history: History,
  rules: Rules,
  budget: Budget,
  hint?: readonly TxId[],
  suspects?: readonly TxId[],
): Solved | Refuted {
  budget.spend(history.events.length);
  const all = transactions(history);
  const problem = problemOf(history, all, rules);
  const hinted = hint && !rules.conflicts ? solve(problem, budget, hint) : undefined;
  const known =
    suspects && 'suspects' in solve(restrict(problem, new Set(suspects)), budget) ? { suspects } : undefined;
  const solution = known ?? (hinted && 'order' in hinted ? hinted : solve(problem, budget));
  if ('suspects' in solution) return { history, all, small: core(problem, solution.suspects, budget) };
  const [given, placed] = [new Set(hint), new Set(hint && solution.order)];
  const agrees =
    String(hint?.filter((id) => placed.has(id))) === String(hint && solution.order.filter((id) => given.has(id)));
  return {
    proof: { ...solution, ...(hint && { hint: agrees ? 'confirmed' : 'rejected' }) },
    early:
      rules.visibility === 'uncommitted'
        ? validateUncommitted(history, all, solution)
        : validate(history, all, rules, solution),
  };
}

const explained = ({ history, all, small }: Refuted, budget: Budget): Violation =>
  orderViolation(history, all, small, budget);

/** The length of the first prefix in which a core has no solution. Others may have gone wrong before it. */
function onset({ history, all, small }: Refuted, budget: Budget): number {
  const { footprints } = small;
  if (footprints.length > 20) return history.events.length;
  const members = footprints.map(({ id }) => all.find((t) => t.id === id) as Transaction);
  const readAt = members.map(({ accesses }, i) =>
    footprints[i].reads.map(
      ({ key, value, seen }) =>
        accesses.find((a) => a.type === 'read' && a.key === key && (seen || a.value === value))?.returned ?? 0,
    ),
  );
  const until = (time: number): Problem => ({
    ...small,
    footprints: footprints.map((t, i) => {
      const status = t.end <= time ? t.status : members[i].tried <= time ? 'commit-pending' : 'live';
      return {
        ...t,
        status,
        end: t.end <= time ? t.end : Infinity,
        reads: t.reads.filter((_, r) => readAt[i][r] <= time),
      };
    }),
  });
  const times = [...readAt.flat(), ...footprints.map(({ end }) => end)].sort((a, b) => a - b);
  return (
    (times.find((time) => time < Infinity && 'suspects' in solve(until(time), budget)) ?? history.events.length) + 1
  );
}

function decideOpacity(history: History, budget: Budget, hint?: readonly TxId[]): Proof | Violation {
  const { length } = history.events;
  let proof: Proof = { order: [], committed: [] };
  let suspects: TxId[] | undefined;
  const bad = shortestBadPrefix<BadPrefix & { violation: Violation }>(length, (n) => {
    const result = attempt(
      n === length ? history : prefix(history, n),
      RULES.opacity,
      budget,
      n === length ? hint : undefined,
      suspects,
    );
    if ('small' in result) suspects = result.small.footprints.map(({ id }) => id);
    if ('small' in result) return { length: n, guess: onset(result, budget), violation: explained(result, budget) };
    if (n === length) ({ proof } = result);
    return result.early;
  });
  return bad ? { ...bad.violation, event: locate(history, bad.length - 1) } : proof;
}

export function decide(
  history: History,
  criterion: Criterion,
  budget: Budget,
  hint?: readonly TxId[],
): Proof | Violation {
  if (criterion === 'opacity') return decideOpacity(history, budget, hint);
  if (criterion !== 'tms2') {
    const result = attempt(history, RULES[criterion], budget, hint);
    return 'proof' in result ? result.proof : explained(result, budget);
  }
  const result = decideTms2(history, budget);
  if (typeof result !== 'number') {
    validate(history, transactions(history), RULES.opacity, result);
    return result;
  }
  // TMS2 implies opacity, and a history that breaks both is better explained by the weaker one.
  const bad = prefix(history, result + 1);
  const weaker = budget.optional(50 * history.events.length + 100_000, (steps) => attempt(bad, RULES.opacity, steps));
  return {
    ...(weaker && 'small' in weaker ? explained(weaker, budget) : tms2Violation(bad)),
    event: locate(history, result),
  };
}
