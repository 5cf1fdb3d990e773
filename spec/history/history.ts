import * as E from 'fp-ts/lib/Either.js';
import { type Checked, refuse } from '../errors.js';
import { excerpt } from '../text.js';

export type TxId = number;
export type Key = string;
/** Values are compared with `===`, so an integer is a bigint only where a number cannot hold it. */
export type Value = number | bigint | string | boolean | null;

export type Invocation =
  | { readonly type: 'begin'; readonly tx: TxId; readonly process?: number; readonly readOnly?: boolean }
  | { readonly type: 'read'; readonly tx: TxId; readonly key: Key }
  | { readonly type: 'write' | 'append'; readonly tx: TxId; readonly key: Key; readonly value: Value }
  | { readonly type: 'tryCommit' | 'tryAbort'; readonly tx: TxId };

export type Response =
  | { readonly type: 'value'; readonly tx: TxId; readonly value: Value }
  /** The answer to a read of a key that is appended to. Such a key starts as the empty list. */
  | { readonly type: 'list'; readonly tx: TxId; readonly values: readonly Value[] }
  | { readonly type: 'ok' | 'committed' | 'aborted'; readonly tx: TxId };

export type Event = Invocation | Response;

export interface History {
  readonly events: readonly Event[];
  /** Initial values. Any other key starts at 0. */
  readonly init?: ReadonlyMap<Key, Value>;
  /**
   * Only the start and the end of each transaction have a time, as in a Jepsen log. Its operations are listed at its
   * start, and its reads count from its end.
   */
  readonly coarse?: boolean;
  /** For a history that was read from a file, the line of each event. */
  readonly lines?: readonly number[];
}

export type Status = 'live' | 'commit-pending' | 'committed' | 'aborted';

/** A read or write that was answered. Here and below, a time is an index into the history's events. */
export interface Access {
  readonly type: 'read' | 'write' | 'append';
  readonly key: Key;
  readonly value: Value;
  /** What a read of a list returned. Its `value` is then null. */
  readonly list?: readonly Value[];
  readonly invoked: number;
  readonly returned: number;
}

export interface Transaction {
  readonly id: TxId;
  /** Without one, it is a session by itself. */
  readonly process?: number;
  readonly status: Status;
  readonly accesses: readonly Access[];
  readonly start: number;
  /** When it asked to commit, or Infinity. */
  readonly tried: number;
  /** When it was told that it had committed or aborted, or Infinity. */
  readonly end: number;
}

/** Transactions in the order of their starts. Those of a long log are made only when they are asked for. */
export interface Transactions {
  readonly length: number;
  at(index: number): Transaction;
  /** Negative if there is none with this id. */
  indexOf(id: TxId): number;
}

/** The response that completes each invocation. `aborted` may answer any of them instead. */
const ANSWER: ReadonlyMap<string, Response['type']> = new Map(
  Object.entries({
    begin: 'ok',
    read: 'value',
    write: 'ok',
    append: 'ok',
    tryCommit: 'committed',
    tryAbort: 'aborted',
  } as const),
);

export const isInvocation = (event: Event): event is Invocation => ANSWER.has(event.type);

export function initialValue({ init }: Pick<History, 'init'>, key: Key): Value {
  const value = init?.get(key);
  return value === undefined ? 0 : value;
}

export const prefix = (history: History, length: number): History => ({
  ...history,
  events: history.events.slice(0, length),
});

/** Why `event` cannot follow `previous`, the last event of the same transaction. */
function malformed(previous: Event | undefined, event: Event): string | undefined {
  if (previous?.type === 'committed' || previous?.type === 'aborted') return `has already ${previous.type}`;
  const pending = previous && isInvocation(previous) ? previous.type : undefined;
  if (isInvocation(event)) {
    if (pending) return `is still waiting for the answer to its ${pending}`;
    return previous && event.type === 'begin' ? 'has already begun' : undefined;
  }
  if (!pending) return `gets the response '${event.type}' with no operation pending`;
  if (event.type === 'list' && pending === 'read') return undefined;
  if (event.type !== 'aborted' && event.type !== ANSWER.get(pending))
    return `gets '${event.type}' in answer to ${pending}`;
  return undefined;
}

/** In a well-formed history each transaction alternates invocations and their responses, and stops at its end. */
export function wellFormed(history: History): Checked<History> {
  const { events, lines, init } = history;
  const latest = new Map<TxId, Event>();
  const isList = new Map<Key, boolean>([...(init?.keys() ?? [])].map((key) => [key, false]));
  for (const [at, event] of events.entries()) {
    const call = latest.get(event.tx);
    let fault = malformed(call, event);
    if (call && 'key' in call && event.type !== 'aborted') {
      const list = call.type === 'append' || event.type === 'list';
      const known = isList.get(call.key);
      if (known === undefined) isList.set(call.key, list);
      else if (known !== list)
        fault ??= `uses the ${known ? 'list' : 'register'} '${excerpt(call.key)}' as a ${list ? 'list' : 'register'}`;
    }
    if (fault) return refuse(`${lines ? '' : `event ${at + 1}: `}transaction ${event.tx} ${fault}`, lines?.[at]);
    latest.set(event.tx, event);
  }
  return E.right(history);
}

export const hasLists = ({ events }: History): boolean =>
  events.some(({ type }) => type === 'append' || type === 'list');

/** The transactions of a well-formed history, in the order in which they start. */
export function transactions({ events, coarse }: History): Transaction[] {
  type Draft = { -readonly [Field in keyof Transaction]: Transaction[Field] } & { accesses: Access[]; latest: number };
  const drafts = new Map<TxId, Draft>();
  let t: Draft | undefined;
  for (let at = 0; at < events.length; at++) {
    const event = events[at];
    if (t?.id !== event.tx) t = drafts.get(event.tx);
    if (!t) {
      const process = event.type === 'begin' ? event.process : undefined;
      t = {
        id: event.tx,
        process,
        status: 'live',
        accesses: [],
        start: at,
        tried: Infinity,
        end: Infinity,
        latest: at,
      };
      drafts.set(event.tx, t);
    }
    const [call, invoked] = [events[t.latest], t.latest];
    if (event.type === 'value' && call.type === 'read') {
      t.accesses.push({ type: 'read', key: call.key, value: event.value, list: undefined, invoked, returned: at });
    } else if (event.type === 'list' && call.type === 'read') {
      t.accesses.push({ type: 'read', key: call.key, value: null, list: event.values, invoked, returned: at });
    } else if (event.type === 'ok' && (call.type === 'write' || call.type === 'append')) {
      t.accesses.push({ type: call.type, key: call.key, value: call.value, list: undefined, invoked, returned: at });
    } else if (event.type === 'tryCommit') {
      t.status = 'commit-pending';
      t.tried = at;
    } else if (event.type === 'committed' || event.type === 'aborted') {
      t.status = event.type;
      t.end = at;
    }
    t.latest = at;
  }
  for (const each of coarse ? drafts.values() : []) {
    if (each.end === Infinity) each.accesses = each.accesses.filter(({ type }) => type !== 'read');
    for (const access of each.accesses)
      if (access.type === 'read') (access as { returned: number }).returned = each.end;
  }
  return [...drafts.values()];
}

/** Real-time order: `t` had ended before `u` started. */
export const precedes = (t: { readonly end: number }, u: { readonly start: number }): boolean => t.end < u.start;

type Timed = Pick<Transaction, 'process' | 'start' | 'end'>;

/** Session order: the same, within one process. */
export const precedesInSession = (t: Timed, u: Timed): boolean =>
  t.process !== undefined && t.process === u.process && precedes(t, u);

/** Each way to end the unfinished transactions: a commit-pending one commits or aborts, a live one aborts. */
export function* completions(unfinished: readonly Transaction[]): Generator<Transaction[]> {
  if (unfinished.length === 0) return yield [];
  const [t, ...others] = unfinished;
  for (const rest of completions(others)) {
    if (t.status === 'committed' || t.status === 'commit-pending') yield [{ ...t, status: 'committed' }, ...rest];
    if (t.status !== 'committed') yield [{ ...t, status: 'aborted' }, ...rest];
  }
}
