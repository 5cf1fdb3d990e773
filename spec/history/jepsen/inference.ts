// What a log does not say: its workload, and how its keys start.
import * as E from 'fp-ts/lib/Either.js';
import { NONE } from '../../columns.js';
import type { Checked } from '../../errors.js';
import type { Operation } from '../../linearizability/operation.js';
import { excerpt } from '../../text.js';
import { isTransactional, WORKLOADS, type Workload, workloads } from '../formats/workloads.js';
import type { Value } from '../history.js';
import { type Calls, outcomeOf } from './calls.js';
import { isPair, OK } from './entries.js';
import { isWrapped } from './operations.js';
import { APPEND, READ, W, WRITE } from './parts.js';

function ofTransactions({ entries: { parts } }: Calls): Workload {
  const kinds = parts.kind.done();
  if (kinds.includes(W)) return 'rw-register';
  if (kinds.includes(READ) || kinds.includes(WRITE)) return 'multi-register';
  return kinds.includes(APPEND) || parts.lists.length > 0 ? 'list-append' : 'rw-register';
}

/** Both have `add` and `read`, so only what the reads return tells them apart. */
function setOrCounter(calls: Calls, add: number): Checked<Workload> {
  const { entries, invocation, completion } = calls;
  const wrapped = isWrapped(calls);
  const results = [...completion]
    .filter((_, call) => entries.name(invocation[call]) === 'read' && outcomeOf(calls, call) === OK)
    .map((entry) => entries.value[entry])
    .map((value) => (wrapped && isPair(value) ? value[1] : value));
  const [sets, numbers] = [
    results.some(Array.isArray),
    results.some((value) => typeof value === 'number' || typeof value === 'bigint'),
  ];
  if (sets !== numbers) return E.right(sets ? 'set' : 'counter');
  return entries.refuse(
    add,
    'the reads do not show whether this adds to a set or to a counter; say which with --workload',
  );
}

export function inferWorkload(calls: Calls): Checked<Workload> {
  const { entries, invocation } = calls;
  const { parts } = entries;
  const names = parts.kind.length > 0 ? [] : [...new Set(Array.from(invocation, (entry) => entries.name(entry)))];
  if (names.every((name) => name === undefined || name === 'txn')) return E.right(ofTransactions(calls));
  const known = (workload: Workload): number => WORKLOADS[workload].filter((name) => names.includes(name)).length;
  const [best] = workloads.filter((each) => !isTransactional(each)).sort((a, b) => known(b) - known(a));
  const first = (name: string | undefined): number => invocation.find((entry) => entries.name(entry) === name) ?? NONE;
  if (known(best) === 0) {
    const stranger = names.find((name) => name !== undefined && name !== 'txn');
    return entries.refuse(
      first(stranger),
      `unknown operation '${excerpt(String(stranger))}', of no workload that we know`,
    );
  }
  if (best === 'set') return setOrCounter(calls, first('add'));
  const readsMany =
    names.length === 1 &&
    names[0] === 'read' &&
    entries.value.some((value) => typeof value === 'object' && value !== null && !isPair(value));
  return readsMany
    ? entries.refuse(first('read'), 'it has only reads, which do not show its workload; say which with --workload')
    : E.right(best);
}

/** A store of strings starts with empty ones, unless it answers nil. Any other starts with nil. */
export function initialOfStore(operations: readonly Operation[]): Value {
  const results = operations.map(({ output }) => output);
  const strings = operations.every(({ f, input }) => f !== 'put' || typeof input === 'string');
  return results.includes('') || (strings && !results.includes(null)) ? '' : null;
}

/** Calls `visit` for each read that succeeded and each write that was invoked, with the time of that. */
export type Uses = (value: Value, visit: (reads: boolean, key: unknown, time: number, line: number) => void) => void;

export const usesInTransactions =
  (calls: Calls): Uses =>
  (value, visit) => {
    const { parts, line } = calls.entries;
    const code = parts.code(value);
    for (let t = 0; t < calls.invocation.length; t++) {
      const succeeded = outcomeOf(calls, t) === OK;
      const entry = (succeeded ? calls.completion : calls.invocation)[t];
      for (let part = parts.first.data[entry]; part < parts.first.data[entry + 1]; part++) {
        const reads = parts.kind.data[part] <= READ;
        if (parts.value.data[part] === code && parts.size.data[part] === NONE && (succeeded || !reads))
          visit(reads, parts.key.data[part], calls.place[reads ? entry : calls.invocation[t]], line.data[entry]);
      }
    }
  };

export const usesInOperations =
  (operations: readonly Operation[]): Uses =>
  (value, visit) => {
    for (const { f, key, input, output, invoked, returned, line = 0 } of operations) {
      const [found, written] =
        f === 'cas' ? [output ? (input as unknown[])[0] : undefined, (input as unknown[])[1]] : [output, input];
      if (found === value && returned !== undefined) visit(true, key, returned, line);
      if (written === value) visit(false, key, invoked, line);
    }
  };

/**
 * Registers start as nil or as 0. It may be the other one, if no read returns the one that we assume, and a read returns
 * the other before anyone has written it.
 */
export function rivalOf(assumed: Value, uses: Uses): { readonly initial: Value; readonly line: number } | undefined {
  const initial = assumed === null ? 0 : null;
  let [confirmed, first] = [false, Infinity];
  uses(assumed, (reads) => {
    confirmed ||= reads;
  });
  if (confirmed) return undefined;
  const written = new Map<unknown, number>();
  uses(initial, (reads, key, time) => reads || written.set(key, Math.min(time, written.get(key) ?? Infinity)));
  uses(initial, (reads, key, time, line) => {
    if (reads && time < (written.get(key) ?? Infinity)) first = Math.min(first, line);
  });
  return first < Infinity ? { initial, line: first } : undefined;
}
