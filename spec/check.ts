import { type Criterion, criteria } from './criteria/definitions.js';
import { Budget, type Limits, OutOfBudget } from './deciders/budget.js';
import { shortestBadPrefix } from './deciders/prefixes.js';
import { problemOf, RULES, type Rules, type Witness } from './deciders/problem.js';
import { findOrder } from './deciders/search.js';
import { decideTms2 } from './deciders/tms2.js';
import { type Dependency, validate } from './deciders/validate.js';
import { locate, orderViolation, tms2Violation, type Violation } from './deciders/violation.js';
import { oneOf } from './errors.js';
import { toHistory } from './formats/parse.js';
import { type History, prefix } from './history.js';
import type { Verdict } from './verdict.js';

function solve(history: History, rules: Rules, budget: Budget): { witness: Witness; early: Dependency[] } | undefined {
  budget.spend(history.events.length);
  const witness = findOrder(problemOf(history, rules), budget);
  return witness && { witness, early: validate(history, rules, witness) };
}

function decideOpacity(history: History, budget: Budget): Witness | Violation {
  const whole = solve(history, RULES.opacity, budget);
  const length = shortestBadPrefix(
    history,
    (part) => (part.events.length === history.events.length ? whole : solve(part, RULES.opacity, budget))?.early,
  );
  if (whole && length === undefined) return whole.witness;
  const bad = prefix(history, length ?? history.events.length);
  return { ...orderViolation(bad, RULES.opacity, budget), event: locate(history, bad.events.length - 1) };
}

function decide(history: History, criterion: Criterion, budget: Budget): Witness | Violation {
  if (criterion === 'opacity') return decideOpacity(history, budget);
  if (criterion !== 'tms2') {
    return solve(history, RULES[criterion], budget)?.witness ?? orderViolation(history, RULES[criterion], budget);
  }
  const result = decideTms2(history, budget);
  if (typeof result !== 'number') {
    validate(history, RULES.opacity, result);
    return result;
  }
  // TMS2 implies opacity, and a history that breaks both is better explained by the weaker one.
  const bad = prefix(history, result + 1);
  const opaque = budget.optional(1_000_000, (steps) => solve(bad, RULES.opacity, steps) !== undefined);
  return {
    ...(opaque === false ? orderViolation(bad, RULES.opacity, budget) : tms2Violation(bad)),
    event: locate(history, result),
  };
}

/** Decides whether a history meets a criterion. Throws `InputError` for a malformed history. */
export function check(history: History | string, criterion: Criterion = 'opacity', limits: Limits = {}): Verdict {
  oneOf('criterion', criterion, criteria);
  try {
    const result = decide(toHistory(history), criterion, new Budget(limits));
    return 'order' in result
      ? { verdict: 'holds', criterion, ...result }
      : { verdict: 'violated', criterion, ...result };
  } catch (error) {
    if (error instanceof OutOfBudget) return { verdict: 'unknown', criterion, budget: error.budget };
    throw error;
  }
}
