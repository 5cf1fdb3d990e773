import { type Criterion, criteria } from './criteria/definitions.js';
import { Budget, type Limits, OutOfBudget } from './deciders/budget.js';
import { decide } from './deciders/decide.js';
import type { Verdict } from './deciders/verdict.js';
import { InputError, oneOf } from './errors.js';
import { type ReadOptions, readLog, toHistory } from './history/formats/parse.js';
import type { OperationLog } from './history/formats/workloads.js';
import type { History, TxId } from './history/history.js';
import { linearize } from './linearizability/decide.js';
import type { Operation, SequentialObject } from './linearizability/operation.js';

export interface CheckOptions extends Limits, ReadOptions {
  /** The order in which some or all transactions are thought to have committed. It is verified, and cannot change a verdict. */
  readonly order?: readonly TxId[];
}

function verdictOf(criterion: Criterion, limits: Limits, work: (budget: Budget) => ReturnType<typeof decide>): Verdict {
  try {
    const result = work(new Budget(limits));
    return 'order' in result
      ? { verdict: 'holds', criterion, ...result }
      : { verdict: 'violated', criterion, ...result };
  } catch (error) {
    if (error instanceof OutOfBudget) return { verdict: 'unknown', criterion, budget: error.budget };
    throw error;
  }
}

/** Decides whether operations on an object are linearizable. */
export const checkLinearizable = <State>(
  operations: readonly Operation[],
  object: SequentialObject<State>,
  limits: Limits = {},
): Verdict => verdictOf('linearizable', limits, (budget) => linearize(operations, object, budget));

/** As `check`, on what has been read already. */
export function checkLog(
  log: History | OperationLog,
  criterion: Criterion | undefined,
  options: CheckOptions,
): Verdict {
  if ('operations' in log) {
    if ((criterion ?? 'linearizable') === 'linearizable') return checkLinearizable(log.operations, log.object, options);
    throw new InputError(`it holds no transactions, so it can be checked to be linearizable, but not for ${criterion}`);
  }
  const { order } = options;
  const ids = new Set(order && log.events.map(({ tx }) => tx));
  const stray = order?.find((id) => !ids.delete(id));
  if (stray !== undefined)
    throw new InputError(`the order given has ${stray}, which is no transaction or is there twice`);
  return verdictOf(criterion ?? 'opacity', options, (budget) => decide(log, criterion ?? 'opacity', budget, order));
}

/**
 * Decides whether a history meets a criterion: by default opacity, or for a log without transactions, linearizability.
 * Throws `InputError` for a malformed history.
 */
export function check(history: History | string, criterion?: Criterion, options: CheckOptions = {}): Verdict {
  if (criterion !== undefined) oneOf('criterion', criterion, criteria);
  return checkLog(
    typeof history === 'string' ? readLog(history, options) : toHistory(history, options),
    criterion,
    options,
  );
}
