// An ITL formula as a property of a model: it is true of the history of every complete run.

import { Budget, OutOfBudget } from '../../../../spec/deciders/budget.js';
import type { Event } from '../../../../spec/history/history.js';
import { evaluate, parse } from '../../../../spec/itl/evaluate.js';
import { historyInterval } from '../../../../spec/itl/history-atoms.js';
import { FormulaMonitor, type Universe } from '../../../../spec/itl/monitor.js';
import { reasonLines } from '../../../../spec/itl/reason.js';
import { assertMeaningful } from '../../../../spec/itl/scope.js';
import type { Formula } from '../../../../spec/itl/syntax.js';
import { keepingHistory, memoized } from '../../monitors.js';
import type { Monitor, Violation } from '../../question.js';
import type { Definition, Extent } from './property.js';

function historyFormula(text: string): Formula {
  const formula = parse(text);
  assertMeaningful(formula, historyInterval({ events: [] }, new Budget()), new Map());
  return formula;
}

function violation(formula: Formula, events: readonly Event[]): Violation | undefined {
  const evaluation = evaluate(formula, { events });
  if (evaluation.verdict === 'unknown') throw new OutOfBudget(evaluation.budget);
  return evaluation.verdict === 'holds' ? undefined : { explanation: reasonLines(evaluation.reason) };
}

/** Keeps what is left of the formula. That needs all that its quantifiers can range over. */
function summary(formula: Formula, { transactions, keys, values }: Extent): Monitor<Event> | undefined {
  if (!values) return undefined;
  const txns = Array.from({ length: transactions }, (_, i) => i + 1);
  const universe: Universe = new Map(Object.entries({ txns, keys, values: [...new Set([0, ...values()])] }));
  const watcher = new FormulaMonitor(formula, universe);
  return memoized({
    start: watcher.start,
    step: (watch, event) => watcher.step(watch, event),
    accepts: (watch) => watch.accepts,
    key: (watch) => watcher.key(watch),
  });
}

export function byFormula(text: string): Definition {
  let parsed: Formula | undefined;
  return ({ extent }) => {
    parsed ??= historyFormula(text);
    const formula = parsed;
    return {
      monitor: () => keepingHistory({ accepts: (events) => !violation(formula, events) }),
      summary: () => summary(formula, extent),
      judge: (events, ended) => (ended ? violation(formula, events) : undefined),
    };
  };
}
