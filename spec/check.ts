import * as E from 'fp-ts/lib/Either.js';
import { pipe } from 'fp-ts/lib/function.js';
import { type Criterion, criteria } from './criteria/definitions.js';
import { Budget, type Limits, withinBudget } from './deciders/budget.js';
import { decide, type Proof } from './deciders/decide.js';
import { decideLong } from './deciders/long/decide.js';
import type { Checker, Verdict } from './deciders/verdict.js';
import { among, type Checked, fenced, orThrow, refuse } from './errors.js';
import type { ReadOptions } from './history/formats/options.js';
import { readLog, trusted } from './history/formats/parse.js';
import type { OperationLog } from './history/formats/workloads.js';
import { type History, hasLists, type TxId } from './history/history.js';
import { showInitial } from './history/jepsen/log.js';
import { Table } from './history/jepsen/table.js';
import type { Log, Subject } from './history/log.js';
import { linearize, wellTimed } from './linearizability/decide.js';
import type { Operation, SequentialObject } from './linearizability/operation.js';
import { isChecker, orderOperations, runChecker } from './workloads/check.js';
import type { Finding } from './workloads/finding.js';

export interface CheckOptions extends Limits, ReadOptions {
  /** The order in which some or all transactions are thought to have committed. It is verified, and cannot change a verdict. */
  readonly order?: readonly TxId[];
}

export type Question = Criterion | Checker;

/** The type of a verdict's `criterion` stays narrow, so that callers can pass it on. */
const asked = (question: Question): { criterion: Criterion } => ({ criterion: question as Criterion });

const tooLittle = (question: Question, reason: string): Verdict => ({
  verdict: 'unknown',
  ...asked(question),
  budget: 'evidence',
  reason,
});

const verdictOf = (question: Question, limits: Limits, work: (budget: Budget) => Proof | Finding): Verdict =>
  pipe(
    withinBudget(() => work(new Budget(limits))),
    E.match(
      ({ budget }): Verdict => ({ verdict: 'unknown', ...asked(question), budget }),
      (result) => {
        if ('lacks' in result) return tooLittle(question, result.lacks);
        if ('clause' in result) return { verdict: 'violated', ...asked(question), ...result };
        return { verdict: 'holds', ...asked(question), order: [], committed: [], ...result };
      },
    ),
  );

/** Decides whether operations on an object are linearizable. */
export const checkLinearizable = <State>(
  operations: readonly Operation[],
  object: SequentialObject<State>,
  limits: Limits = {},
): Verdict =>
  pipe(
    wellTimed(operations),
    // An object that does not know an operation says so from within the search.
    E.flatMap((timed) => fenced(() => verdictOf('linearizable', limits, (budget) => linearize(timed, object, budget)))),
    orThrow,
  );

function checkOperations(log: OperationLog, question: Question, limits: Limits): Checked<Verdict> {
  const { object, workload } = log;
  if (isChecker(question)) return E.right(verdictOf(question, limits, () => runChecker(log, question)));
  if (!object)
    return refuse(`a ${workload} does not log how it starts, so it has only its own checker; name no criterion`);
  return question === 'linearizable' || question === 'sequential'
    ? E.right(verdictOf(question, limits, (budget) => orderOperations(log, object, question, budget)))
    : refuse(
        `it holds no transactions, so it can be checked to be linearizable or sequential, but not for ${question}`,
      );
}

/** From this many transactions on, a Jepsen log is solved as columns. */
export const LONG = 1000;

export const hasTimedAccesses = (subject: History | Table): boolean =>
  !(subject instanceof Table || subject.coarse || hasLists(subject));

function checkTransactions(subject: History | Table, criterion: Criterion, options: CheckOptions): Checked<Verdict> {
  const { order } = options;
  const ids = new Set(order && (subject instanceof Table ? subject.start : subject.events.map(({ tx }) => tx)));
  const stray = order?.find((id) => !ids.delete(id));
  if (stray !== undefined) return refuse(`the order given has ${stray}, which is no transaction or is there twice`);
  const timed = criterion === 'tms2' || criterion === 'conflict-opacity';
  if (timed && !hasTimedAccesses(subject))
    return refuse(`${criterion} needs registers, and the time of each read and write, which this history lacks`);
  return E.right(
    verdictOf(criterion, options, (budget) => {
      if (!(subject instanceof Table)) return decide(subject, criterion, budget, order);
      return subject.length >= LONG && !order && !timed
        ? decideLong(subject, criterion, budget)
        : decide(subject.history(), criterion, budget, order);
    }),
  );
}

const checkSubject = (subject: Subject, question: Question, options: CheckOptions): Checked<Verdict> =>
  'operations' in subject
    ? checkOperations(subject, question, options)
    : checkTransactions(subject, question as Criterion, options);

/** What is left of each question about real time when only each process's own order is known. */
const WITHOUT_REAL_TIME: Readonly<Partial<Record<Question, Criterion>>> = {
  opacity: 'sequential',
  'final-state-opacity': 'sequential',
  'strict-serializable': 'sequential',
  linearizable: 'sequential',
  'strong-snapshot-isolation': 'strong-session-snapshot-isolation',
};

/** A violation stands only if it does not rest on something that the log leaves open. */
function confirmed(
  { subject, workload, untimed, rival }: Log,
  violation: Verdict,
  options: CheckOptions,
): Checked<Verdict> {
  const { criterion } = violation;
  const otherwise = rival && checkSubject(rival.subject(), criterion, options);
  if (otherwise && E.isRight(otherwise) && otherwise.right.verdict === 'holds') {
    const [assumed, other] = [rival.assumed, rival.initial].map(showInitial);
    return refuse(
      `${criterion} holds if keys start at ${other}, but not if at ${assumed}; say which with --init ${other} or --init ${assumed}`,
      rival.line,
    );
  }
  const weaker = untimed && WITHOUT_REAL_TIME[criterion];
  const unsure = tooLittle(criterion, 'it depends on when operations began, which the log does not say');
  if (!weaker) return E.right(untimed && workload === 'counter' ? unsure : violation);
  return pipe(
    checkSubject(subject, weaker, options),
    E.map((verdict) => (verdict.verdict === 'holds' ? unsure : { ...verdict, criterion })),
  );
}

export const defaultQuestion = ({ subject }: Log): Question =>
  !('operations' in subject) ? 'opacity' : isChecker(subject.workload) ? subject.workload : 'linearizable';

/** As `check`, on what has been read already. */
export const checkLog = (
  log: Log,
  question: Question = defaultQuestion(log),
  options: CheckOptions = {},
): Checked<Verdict> =>
  pipe(
    checkSubject(log.subject, question, options),
    E.flatMap((verdict) => {
      if (log.vacuous) return E.right(tooLittle(question, 'no operation succeeded, so any verdict would be vacuous'));
      return verdict.verdict === 'violated' ? confirmed(log, verdict, options) : E.right(verdict);
    }),
    E.map((verdict) => (log.workload ? { ...verdict, workload: log.workload, notes: log.notes } : verdict)),
  );

/** A history in any form as a log; or the budget that ran out while its text was read. */
export const logOf = (history: History | string, options: CheckOptions): Checked<Log | string> =>
  typeof history === 'string'
    ? readLog(history, options, options.stop)
    : pipe(
        trusted(history, options),
        E.map((subject) => ({ subject })),
      );

/**
 * Decides whether a history meets a criterion: by default opacity, or for a log without transactions, linearizability or
 * the checker of its workload. Throws `InputError` for a malformed history.
 */
export function check(history: History | string, criterion?: Criterion, options: CheckOptions = {}): Verdict {
  return pipe(
    E.Do,
    E.bind('named', () => among('criterion', criterion === undefined ? 'opacity' : criterion, criteria)),
    E.bind('log', () => logOf(history, options)),
    E.flatMap(({ named, log }) =>
      typeof log === 'string'
        ? E.right<never, Verdict>({ verdict: 'unknown', criterion: named, budget: log })
        : checkLog(log, criterion, options),
    ),
    orThrow,
  );
}
