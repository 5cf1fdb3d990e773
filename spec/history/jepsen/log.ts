// From the entries of a Jepsen log to what is checked, with a note of each thing that had to be inferred.
import * as E from 'fp-ts/lib/Either.js';
import { pipe } from 'fp-ts/lib/function.js';
import { NONE } from '../../columns.js';
import { type Checked, refuse } from '../../errors.js';
import { objects, workloadObjects } from '../../linearizability/objects.js';
import type { SequentialObject } from '../../linearizability/operation.js';
import { type ReadOptions, strayInitial } from '../formats/options.js';
import { showValue } from '../formats/value.js';
import {
  isTransactional,
  type ObjectWorkload,
  type OperationLog,
  type TransactionWorkload,
} from '../formats/workloads.js';
import type { Value } from '../history.js';
import type { Log } from '../log.js';
import { anySucceeded, type Calls, callsOf, lacksInvocations } from './calls.js';
import type { Entries } from './entries.js';
import { inferWorkload, initialOfStore, rivalOf, usesInOperations, usesInTransactions } from './inference.js';
import { operationsOf } from './operations.js';
import { orderOf } from './order.js';
import { Table, transactionCalls } from './table.js';

interface Reading extends Pick<Log, 'subject' | 'rival'> {
  readonly independent: boolean;
  /** The initial value, if it was neither given nor a matter of course. */
  readonly assumed?: Value;
}

function transactionLog(
  calls: Calls,
  workload: TransactionWorkload,
  { initial, init = {} }: ReadOptions,
): Checked<Reading> {
  const { keys, historyOf } = calls.entries.parts;
  const independent = historyOf.some((history) => history !== NONE);
  const stray = strayInitial(init, () => new Set(keys));
  if (stray) return stray;
  if (workload === 'list-append')
    return initial !== undefined || Object.keys(init).length > 0
      ? refuse('a list starts empty, and takes no initial value')
      : E.right({ subject: new Table(calls, true, new Map()), independent });
  const from = (value: Value): Table =>
    new Table(calls, false, new Map([...keys.map((key) => [key, value] as const), ...Object.entries(init)]));
  if (initial !== undefined) return E.right({ subject: from(initial), independent });
  const assumed = workload === 'rw-register' ? null : 0;
  const other = rivalOf(assumed, usesInTransactions(calls));
  const rival = other && { ...other, assumed, subject: () => from(other.initial) };
  return E.right({ subject: from(assumed), independent, assumed, rival });
}

const OBJECTS: Record<ObjectWorkload, (initial: Value | undefined) => SequentialObject | undefined> = {
  'cas-register': objects.register,
  mutex: objects.mutex,
  queue: objects.queue,
  ...workloadObjects,
  bank: () => undefined,
};

function objectLog(calls: Calls, workload: ObjectWorkload, options: ReadOptions): Checked<Reading> {
  const { initial, init = {} } = options;
  const { settings } = calls.entries;
  if (Object.keys(init).length > 0) return refuse(`the workload ${workload} takes one initial value, for all keys`);
  if (initial !== undefined && (workload === 'bank' || workload === 'set'))
    return refuse(
      `the workload ${workload} takes no initial value${workload === 'bank' ? '; give its sum with --total' : ''}`,
    );
  if (workload === 'counter' && !Number.isFinite(initial === undefined ? 0 : initial))
    return refuse('a counter starts at a number');
  return pipe(
    operationsOf(calls, workload),
    E.map((found): Reading => {
      const { operations, independent } = found;
      const from = (value: Value | undefined): OperationLog => ({
        ...found,
        workload,
        object: OBJECTS[workload](value),
        total: options.total ?? (settings.get('total-amount') as number | undefined),
        accounts: settings.get('accounts') as string[] | undefined,
        negativeBalances: options.negativeBalances ?? settings.get('negative-balances?') === true,
      });
      if (initial !== undefined) return { subject: from(initial), independent };
      const defaults: Partial<Record<ObjectWorkload, Value>> = { 'cas-register': null, counter: 0 };
      const assumed = workload === 'kv' ? initialOfStore(operations) : defaults[workload];
      const other = assumed === null ? rivalOf(null, usesInOperations([...operations, ...found.failed])) : undefined;
      const rival = other && { ...other, assumed: null, subject: () => from(other.initial) };
      return { subject: from(assumed), independent, assumed, rival };
    }),
  );
}

export const showInitial = (value: Value): string => (value === null ? 'nil' : showValue(value));

export function jepsenLog(entries: Entries, options: ReadOptions): Checked<Log> {
  const { sequence, by } = orderOf(entries);
  return pipe(
    E.Do,
    E.bind('calls', () => callsOf(entries, sequence)),
    E.bind('workload', ({ calls }) => (options.workload ? E.right(options.workload) : inferWorkload(calls))),
    E.bind('reading', ({ calls, workload }) =>
      isTransactional(workload)
        ? E.flatMap(transactionCalls(calls, workload), () => transactionLog(calls, workload, options))
        : objectLog(calls, workload, options),
    ),
    E.map(({ calls, workload, reading: { subject, rival, independent, assumed } }) => {
      const untimed = lacksInvocations(calls);
      const inferred = [
        !options.workload && `the workload ${workload}`,
        assumed !== undefined && `the initial value ${showInitial(assumed)}`,
        independent && 'a history of its own for each key of a [key value] pair',
      ].filter(Boolean);
      const notes = [
        inferred.length > 0 && `Inferred: ${inferred.join('; ')}.`,
        by && `The file is not in the order of the run, so its entries were ordered by :${by}.`,
        untimed && 'Some operations have no invocation, so nothing says when they began.',
        'operations' in subject &&
          subject.operations.some(({ f, output }) => f === 'cas' && output === false) &&
          'A :cas that fails without an error is taken to have found another value.',
      ].filter((note) => typeof note === 'string');
      return { subject, workload, notes, vacuous: !anySucceeded(calls), untimed, rival };
    }),
  );
}
