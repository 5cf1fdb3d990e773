import * as E from 'fp-ts/lib/Either.js';
import { pipe } from 'fp-ts/lib/function.js';
import { type Criterion, criteria } from './criteria/definitions.js';
import { Budget, type Limits, withinBudget } from './deciders/budget.js';
import { decide } from './deciders/decide.js';
import type { Verdict } from './deciders/verdict.js';
import { among, type Checked, fenced, orThrow, refuse } from './errors.js';
import { type ReadOptions, readLog, trusted } from './history/formats/parse.js';
import type { OperationLog } from './history/formats/workloads.js';
import { type History, hasLists, type TxId } from './history/history.js';
import { linearize, wellTimed } from './linearizability/decide.js';
import type { Operation, SequentialObject } from './linearizability/operation.js';

export interface CheckOptions extends Limits, ReadOptions {
  /** The order in which some or all transactions are thought to have committed. It is verified, and cannot change a verdict. */
  readonly order?: readonly TxId[];
}

const verdictOf = (
  criterion: Criterion,
  limits: Limits,
  work: (budget: Budget) => ReturnType<typeof decide>,
): Verdict =>
  pipe(
    withinBudget(() => work(new Budget(limits))),
    E.match(
      ({ budget }): Verdict => ({ verdict: 'unknown', criterion, budget }),
      (result) =>
        'order' in result ? { verdict: 'holds', criterion, ...result } : { verdict: 'violated', criterion, ...result },
    ),
  );

/** An object that does not know an operation says so from within the search. */
const checkOperations = <State>(
  operations: readonly Operation[],
  object: SequentialObject<State>,
  limits: Limits,
): Checked<Verdict> =>
  E.flatMap(wellTimed(operations), (timed) =>
    fenced(() => verdictOf('linearizable', limits, (budget) => linearize(timed, object, budget))),
  );

/** Decides whether operations on an object are linearizable. */
export const checkLinearizable = <State>(
  operations: readonly Operation[],
  object: SequentialObject<State>,
  limits: Limits = {},
): Verdict => orThrow(checkOperations(operations, object, limits));

function checkHistory(history: History, criterion: Criterion, options: CheckOptions): Checked<Verdict> {
  const { order } = options;
  const ids = new Set(order && history.events.map(({ tx }) => tx));
  const stray = order?.find((id) => !ids.delete(id));
  if (stray !== undefined) return refuse(`the order given has ${stray}, which is no transaction or is there twice`);
  if ((criterion === 'tms2' || criterion === 'conflict-opacity') && (history.coarse || hasLists(history)))
    return refuse(`${criterion} needs registers, and the time of each read and write, which this history lacks`);
  return E.right(verdictOf(criterion, options, (budget) => decide(history, criterion, budget, order)));
}

/** As `check`, on what has been read already. */
export function checkLog(
  log: History | OperationLog,
  criterion: Criterion | undefined,
  options: CheckOptions,
): Checked<Verdict> {
  if ('events' in log) return checkHistory(log, criterion ?? 'opacity', options);
  return (criterion ?? 'linearizable') === 'linearizable'
    ? checkOperations(log.operations, log.object, options)
    : refuse(`it holds no transactions, so it can be checked to be linearizable, but not for ${criterion}`);
}

/**
 * Decides whether a history meets a criterion: by default opacity, or for a log without transactions, linearizability.
 * Throws `InputError` for a malformed history.
 */
export function check(history: History | string, criterion?: Criterion, options: CheckOptions = {}): Verdict {
  return pipe(
    among('criterion', criterion === undefined ? 'opacity' : criterion, criteria),
    E.flatMap(() => (typeof history === 'string' ? readLog(history, options) : trusted(history, options))),
    E.flatMap((log) => checkLog(log, criterion, options)),
    orThrow,
  );
}
