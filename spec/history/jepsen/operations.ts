// From Jepsen's calls to operations on an object.
import * as E from 'fp-ts/lib/Either.js';
import { NONE } from '../../columns.js';
import type { Checked } from '../../errors.js';
import { equal, type Operation } from '../../linearizability/operation.js';
import { type ObjectWorkload, type OperationLog, unknownOperation, WORKLOADS } from '../formats/workloads.js';
import { type Calls, mismatch, outcomeOf } from './calls.js';
import { FAIL, INFO, INVOKE, isPair } from './entries.js';
import { keyOf } from './parts.js';

const ANSWERS: readonly unknown[] = ['read', 'get', 'dequeue'];
const TAKES: readonly unknown[] = ['write', 'cas', 'put', 'append', 'enqueue', 'add', 'transfer'];

/**
 * Has `jepsen.independent` put each value in a pair with a key? Writes of pairs do not show that, so something else must be
 * a pair too.
 */
export function isWrapped({ entries, invocation }: Calls): boolean {
  const { value } = entries;
  const wrapped = (entry: number): boolean =>
    isPair(value[entry]) && (entries.name(entry) !== 'cas' || isPair(value[entry][1]));
  const telling = (entry: number): boolean =>
    !TAKES.includes(entries.name(entry)) || entries.name(entry) === 'cas' || entries.name(entry) === 'transfer';
  const keyedRead = (entry: number): boolean =>
    entries.type.data[entry] === INVOKE &&
    !TAKES.includes(entries.name(entry)) &&
    wrapped(entry) &&
    (value[entry] as unknown[])[1] === null;
  return (
    entries.key.size === 0 && ((invocation.every(wrapped) && invocation.some(telling)) || invocation.some(keyedRead))
  );
}

const isNumber = (value: unknown): boolean => typeof value === 'number';

/** What the inputs and results of some workloads must be. Anything else would be compared to no purpose. */
const SHAPES: Readonly<Record<string, readonly [what: string, test: (value: unknown) => boolean] | undefined>> = {
  'counter add': ['a number', isNumber],
  'counter read': ['a number', isNumber],
  'set read': ['a set or a list', (value) => value === null || Array.isArray(value)],
  'bank read': ['a map of balances', (value) => typeof value === 'object'],
  'kv append': ['a string or a number', (value) => typeof value !== 'object'],
};

type Operations = Pick<OperationLog, 'operations' | 'failed' | 'independent'>;

export function operationsOf(calls: Calls, workload: ObjectWorkload): Checked<Operations> {
  const { entries, place } = calls;
  const independent = isWrapped(calls);
  const keyAt = (entry: number): unknown =>
    independent ? (entries.value[entry] as unknown[])[0] : entries.key.get(entry);
  const valueAt = (entry: number): unknown =>
    independent ? (entries.value[entry] as unknown[])[1] : entries.value[entry];
  const unwrappable = (entry: number): boolean => independent && !isPair(entries.value[entry]);
  const [operations, failed]: Operation[][] = [[], []];

  for (const [at, invocation] of calls.invocation.entries()) {
    const [completion, outcome] = [calls.completion[at], outcomeOf(calls, at)];
    const f = WORKLOADS[workload].find((name) => name === entries.name(invocation));
    if (!f) return entries.refuse(invocation, unknownOperation(entries.name(invocation), workload));
    if (entries.parts.count(invocation) > 0)
      return entries.refuse(invocation, `this is a transaction, which the workload ${workload} does not have`);
    if (unwrappable(invocation)) return entries.refuse(invocation, 'the value should be a [key value] pair');
    const [answers, takes, key] = [ANSWERS.includes(f), TAKES.includes(f), keyAt(invocation)];
    const input = takes ? valueAt(invocation) : undefined;
    if (takes && (f === 'cas' ? !isPair(input) : input === undefined))
      return entries.refuse(invocation, `${f} needs ${f === 'cas' ? 'an [old new] pair' : 'a value'}`);
    const [shape, fits] = SHAPES[`${workload} ${f}`] ?? [];
    if (takes && fits?.(input) === false)
      return entries.refuse(invocation, `the value of this ${f} should be ${shape}`);
    const process = entries.process.data[invocation];
    const call = {
      id: place[invocation],
      process: process === NONE ? undefined : process,
      f,
      input,
      key:
        key === undefined ? undefined : workload === 'kv' && !independent && typeof key === 'string' ? key : keyOf(key),
      invoked: place[invocation],
      line: entries.line.data[completion === NONE ? invocation : completion],
    };
    if (outcome === INFO) operations.push(call);
    else if (outcome === FAIL) {
      const compared =
        f === 'cas' &&
        entries.plainFailures.has(completion) &&
        equal(entries.value[completion], entries.value[invocation]);
      if (compared) operations.push({ ...call, output: false, returned: place[completion] });
      else failed.push(call);
    } else {
      // A completion need not repeat what it has no answer to.
      const silent = !answers && (entries.value[completion] ?? null) === null;
      if (!silent && unwrappable(completion))
        return entries.refuse(completion, 'the value should be a [key value] pair');
      const [value, own] = silent ? [null, entries.key.get(completion)] : [valueAt(completion), keyAt(completion)];
      if (own !== undefined && !equal(own, key)) return mismatch(entries, invocation, completion, 'its key differs');
      if (takes && value !== null && !equal(value, input))
        return mismatch(entries, invocation, completion, 'its value differs');
      if (answers && value === undefined) return entries.refuse(completion, `the result of this ${f} is missing`);
      if (answers && fits?.(value) === false)
        return entries.refuse(completion, `the result of this ${f} should be ${shape}`);
      operations.push({ ...call, output: answers ? value : f === 'cas' || undefined, returned: place[completion] });
    }
  }
  return E.right({ operations, failed, independent });
}
