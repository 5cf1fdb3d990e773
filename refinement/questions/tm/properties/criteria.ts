// A criterion as a property of a model: every history that the model can produce meets it, each prefix included.
import { check } from '../../../../spec/check.js';
import type { Criterion } from '../../../../spec/criteria/definitions.js';
import { OutOfBudget } from '../../../../spec/deciders/budget.js';
import { RULES } from '../../../../spec/deciders/problem.js';
import { tms2Key, tms2Start, tms2Step } from '../../../../spec/deciders/tms2.js';
import type { Event } from '../../../../spec/history/history.js';
import { keepingHistory, memoized } from '../../monitors.js';
import type { Monitor, Violation } from '../../question.js';
import { reasonsWithPhantoms } from '../clients/ranges.js';
import { canViolate, MAX_TRANSACTIONS, SummaryMonitor } from './order-monitor.js';
import type { Definition, Extent } from './property.js';

function violation(events: readonly Event[], criterion: Criterion): Violation | undefined {
  const verdict = check({ events }, criterion);
  if (verdict.verdict === 'unknown') throw new OutOfBudget(verdict.budget);
  if (verdict.verdict === 'holds') return undefined;
  return {
    events: verdict.event ? verdict.event.index + 1 : events.length,
    explanation: reasonsWithPhantoms({ events }, verdict),
  };
}

function firstViolation(events: readonly Event[], criterion: Criterion): Violation | undefined {
  if (criterion === 'opacity' || criterion === 'tms2') return violation(events, criterion);
  for (const [at, event] of events.entries()) {
    const found = canViolate(event) ? violation(events.slice(0, at + 1), criterion) : undefined;
    if (found) return found;
  }
  return undefined;
}

function summary(criterion: Criterion, { transactions, threads }: Extent): Monitor<Event> | undefined {
  if (transactions > MAX_TRANSACTIONS) return undefined;
  if (criterion !== 'tms2') return new SummaryMonitor(RULES[criterion], transactions, threads);
  return memoized({
    start: tms2Start(),
    key: tms2Key,
    step(state, event) {
      const next = tms2Step(state, event);
      return next.worlds.size > 0 ? next : undefined;
    },
  });
}

export const byCriterion =
  (criterion: Criterion): Definition =>
  ({ extent }) => ({
    monitor: () => keepingHistory({ holds: (events) => !violation(events, criterion) }),
    summary: () => summary(criterion, extent),
    judge: (events) => firstViolation(events, criterion),
  });
