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
import type { Monitor, Oracle, Violation } from '../../question.js';

/** The formulas that can be asked of any TM by name. */
export const FORMULAS: Readonly<Record<string, string>> = {
  local: 'Local',
  global: 'Global',
  doomed: 'Doomed',
  fresh: 'Fresh',
};

export function historyFormula(text: string): Formula {
  const formula = parse(text);
  assertMeaningful(formula, historyInterval({ events: [] }, new Budget()), new Map());
  return formula;
}

/** With a `universe`, the search keeps what is left of the formula in its state; without, the history. */
export function formulaOracle(formula: Formula, universe?: () => Universe): Oracle<Event> {
  function violation(events: readonly Event[]): Violation | undefined {
    const evaluation = evaluate(formula, { events });
    if (evaluation.verdict === 'unknown') throw new OutOfBudget(evaluation.budget);
    return evaluation.verdict === 'holds' ? undefined : { explanation: reasonLines(evaluation.reason) };
  }
  function monitor(): Monitor<Event> {
    if (!universe) return keepingHistory({ accepts: (events) => !violation(events) });
    const watcher = new FormulaMonitor(formula, universe());
    return memoized({
      start: watcher.start,
      step: (watch, event) => watcher.step(watch, event),
      accepts: (watch) => watch.accepts,
      key: (watch) => watcher.key(watch),
    });
  }
  return { monitor, judge: (events, ended) => (ended ? violation(events) : undefined) };
}
