// From Jepsen's operations to transactions, or to operations on an object.
import * as E from 'fp-ts/lib/Either.js';
import { type Checked, refuse } from '../../errors.js';
import { objects } from '../../linearizability/objects.js';
import { canonical, equal, type Operation, type SequentialObject } from '../../linearizability/operation.js';
import { excerpt, listed } from '../../text.js';
import type { Event, History, Key, Value } from '../history.js';
import type { Entry, Invocation } from './jepsen.js';
import { isValue, normalized } from './value.js';

/** The names of each workload's operations. Those of the first three are the parts of a transaction. */
const WORKLOADS = {
  'rw-register': ['r', 'w'],
  'list-append': ['r', 'append'],
  'multi-register': ['read', 'write'],
  'cas-register': ['read', 'write', 'cas'],
  kv: ['get', 'put', 'append'],
  mutex: ['acquire', 'release'],
  queue: ['enqueue', 'dequeue'],
} as const;

export type Workload = keyof typeof WORKLOADS;
export const workloads = Object.keys(WORKLOADS) as readonly Workload[];
export const isTransactional = (workload: Workload): boolean => workloads.indexOf(workload) < 3;

const fail = ({ line }: Entry, reason: string): Checked<never> => refuse(reason, line);

const unknownOperation = (entry: Entry, f: unknown, workload: Workload): Checked<never> =>
  fail(entry, `unknown operation '${excerpt(String(f))}'; the workload ${workload} has ${listed(WORKLOADS[workload])}`);

const isParts = (value: unknown): value is unknown[][] =>
  Array.isArray(value) && value.every((part) => Array.isArray(part) && typeof part[0] === 'string');

export function inferWorkload(all: readonly Invocation[]): Checked<Workload> {
  const [first] = all;
  const plain = workloads.find(
    (each) => !isTransactional(each) && all.some(({ f }) => WORKLOADS[each].some((name) => name === f)),
  );
  const holdsParts = all.some(({ value }) => isParts(value) && value.length > 0);
  if (plain && !(holdsParts && all.every(({ value }) => isParts(value)))) return E.right(plain);
  if (!holdsParts && first.f !== undefined && first.f !== 'txn')
    return fail(first, `unknown operation '${excerpt(first.f)}', of no workload that we know`);
  const has = (test: (part: unknown[]) => boolean): boolean =>
    all.some(
      ({ value, completion }) =>
        (isParts(value) && value.some(test)) || (isParts(completion?.value) && completion.value.some(test)),
    );
  if (has(([f]) => f === 'w')) return E.right('rw-register');
  if (has(([f]) => f === 'read' || f === 'write')) return E.right('multi-register');
  return E.right(has(([f, , value]) => f === 'append' || Array.isArray(value)) ? 'list-append' : 'rw-register');
}

/** The key 1 and the key "1" stay apart. */
const keyOf = (key: unknown): Key =>
  typeof key === 'string' && !/^(["[{\d-]|null$|true$|false$)/.test(key) ? key : canonical(key);
const scalar = (value: unknown): Value => (isValue(value) ? normalized(value) : canonical(value));

export function transactionsOf(all: readonly Invocation[], workload: Workload): Checked<History> {
  const [reading, writing] = WORKLOADS[workload];
  const events: Event[] = [];
  const lines: number[] = [];
  const keys = new Map<unknown, Key>();
  const add = ({ line }: Entry, first: Event, second?: Event): void => {
    lines[events.push(first) - 1] = line;
    if (second) lines[events.push(second) - 1] = line;
  };
  const ends = all
    .filter(({ completion }) => completion && completion.type !== 'info')
    .sort((a, b) => (a.completion as Entry).index - (b.completion as Entry).index);
  let ended = 0;
  const endBefore = (index: number): void => {
    for (; ended < ends.length && (ends[ended].completion as Entry).index < index; ended++) {
      const { index: tx, completion } = ends[ended];
      add(completion as Entry, { type: completion?.type === 'ok' ? 'committed' : 'aborted', tx });
    }
  };

  for (const invocation of all) {
    const { index: tx, process, completion } = invocation;
    const entry = completion?.type === 'ok' ? completion : invocation;
    const ok: Event = { type: 'ok', tx };
    endBefore(tx);
    add(invocation, { type: 'begin', tx, process }, ok);
    if (!isParts(entry.value) || entry.value.some((part) => part.length !== 3))
      return fail(entry, 'the value should be a list of [operation key value]');
    for (const [f, name, value] of entry.value) {
      const key = keys.get(name) ?? (keys.set(name, keyOf(name)).get(name) as Key);
      if (f === writing) add(entry, { type: f === 'append' ? 'append' : 'write', tx, key, value: scalar(value) }, ok);
      else if (f !== reading) return unknownOperation(entry, f, workload);
      else if (entry === invocation) continue;
      else if (workload !== 'list-append')
        add(entry, { type: 'read', tx, key }, { type: 'value', tx, value: scalar(value) });
      else if (value !== null && !Array.isArray(value))
        return fail(entry, `a read of the list ${excerpt(key)} returns no list`);
      else add(entry, { type: 'read', tx, key }, { type: 'list', tx, values: (value ?? []).map(scalar) });
    }
    add(invocation, { type: 'tryCommit', tx });
  }
  endBefore(Infinity);
  const init = new Map<Key, Value>(workload === 'rw-register' ? [...keys.values()].map((key) => [key, null]) : []);
  return E.right({ init, events, lines, coarse: true });
}

export interface OperationLog {
  readonly operations: readonly Operation[];
  readonly object: SequentialObject;
}

const isPair = (value: unknown): value is [unknown, unknown] => Array.isArray(value) && value.length === 2;

/** `observedFailures`: a cas that fails has seen another value. So it is in text logs; elsewhere a failure says nothing. */
export function operationsOf(
  all: readonly Invocation[],
  workload: Workload,
  observedFailures: boolean,
  initial?: Value,
): Checked<OperationLog> {
  // Jepsen's independent tests put each value in a pair with its key.
  const paired =
    workload === 'cas-register' &&
    all.every(({ f, value }) => isPair(value) && (f !== 'cas' || isPair(value[1]))) &&
    all.some(({ f }) => f !== 'cas' && f !== 'write');
  const unpack = ({ value }: Entry): unknown => (paired ? (value as unknown[])[1] : value);
  const operations: Operation[] = [];
  for (const invocation of all) {
    const { index, completion } = invocation;
    const f = WORKLOADS[workload].find((name) => name === invocation.f);
    if (!f) return unknownOperation(invocation, invocation.f, workload);
    const [answers, takes] = [
      ['read', 'get', 'dequeue'].includes(f),
      ['write', 'cas', 'put', 'append', 'enqueue'].includes(f),
    ];
    const input = takes ? unpack(invocation) : undefined;
    if (takes && (f === 'cas' ? !isPair(input) : input === undefined))
      return fail(invocation, `${f} needs ${f === 'cas' ? 'an [old new] pair' : 'a value'}`);
    const key = paired ? (invocation.value as unknown[])[0] : invocation.key;
    const call = {
      id: index,
      f,
      input,
      key: key === undefined ? undefined : workload === 'kv' && typeof key === 'string' ? key : keyOf(key),
      invoked: index,
      line: (completion ?? invocation).line,
    };
    if (!completion || completion.type === 'info') operations.push(call);
    else if (completion.type === 'fail') {
      if (f === 'cas' && observedFailures && equal(completion.value, invocation.value))
        operations.push({ ...call, output: false, returned: completion.index });
    } else if (answers && paired && !isPair(completion.value))
      return fail(completion, 'the value should be a [key value] pair');
    else if (answers && unpack(completion) === undefined) return fail(completion, `the result of this ${f} is missing`);
    else
      operations.push({
        ...call,
        output: answers ? unpack(completion) : f === 'cas' || undefined,
        returned: completion.index,
      });
  }
  const object = { 'cas-register': objects.register, kv: objects.kv, mutex: objects.mutex, queue: objects.queue }[
    workload as 'kv'
  ];
  return E.right({ operations, object: object(initial) });
}
