import { InputError } from './errors.js';

export type TxId = number;
export type Key = string;
/** Values are compared with `===`, so an integer is a bigint only where a number cannot hold it. */
export type Value = number | bigint | string | boolean | null;

export type Invocation =
  | { readonly type: 'begin'; readonly tx: TxId; readonly process?: number; readonly readOnly?: boolean }
  | { readonly type: 'read'; readonly tx: TxId; readonly key: Key }
  | { readonly type: 'write'; readonly tx: TxId; readonly key: Key; readonly value: Value }
  | { readonly type: 'tryCommit' | 'tryAbort'; readonly tx: TxId };

export type Response =
  | { readonly type: 'value'; readonly tx: TxId; readonly value: Value }
  | { readonly type: 'ok' | 'committed' | 'aborted'; readonly tx: TxId };

export type Event = Invocation | Response;

export interface History {
  readonly events: readonly Event[];
  /** Initial values. Any other key starts at 0. */
  readonly init?: ReadonlyMap<Key, Value>;
  /** For a history that was read from a file, the line of each event. */
  readonly lines?: readonly number[];
}

export type Status = 'live' | 'commit-pending' | 'committed' | 'aborted';

/** A read or write that was answered. Here and below, a time is an index into the history's events. */
export interface Access {
  readonly type: 'read' | 'write';
  readonly key: Key;
  readonly value: Value;
  readonly invoked: number;
  readonly returned: number;
}

export interface Transaction {
  readonly id: TxId;
  readonly status: Status;
  readonly accesses: readonly Access[];
  readonly start: number;
  /** When it asked to commit, or Infinity. */
  readonly tried: number;
  /** When it was told that it had committed or aborted, or Infinity. */
  readonly end: number;
}

/** The response that completes each invocation. `aborted` may answer any of them instead. */
const ANSWER: Readonly<Record<Invocation['type'], Response['type']>> = {
  begin: 'ok',
  read: 'value',
  write: 'ok',
  tryCommit: 'committed',
  tryAbort: 'aborted',
};

export const isInvocation = (event: Event): event is Invocation => Object.hasOwn(ANSWER, event.type);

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
  if (event.type !== 'aborted' && event.type !== ANSWER[pending]) return `gets '${event.type}' in answer to ${pending}`;
  return undefined;
}

/** In a well-formed history each transaction alternates invocations and their responses, and stops at its end. */
export function assertWellFormed({ events, lines }: History): void {
  const latest = new Map<TxId, Event>();
  events.forEach((event, at) => {
    const fault = malformed(latest.get(event.tx), event);
    if (fault) throw new InputError(`${lines ? '' : `event ${at + 1}: `}transaction ${event.tx} ${fault}`, lines?.[at]);
    latest.set(event.tx, event);
  });
}

/** The transactions of a well-formed history, in the order in which they start. */
export function transactions({ events }: History): Transaction[] {
  type Draft = { -readonly [Field in keyof Transaction]: Transaction[Field] } & { accesses: Access[]; latest: number };
  const drafts = new Map<TxId, Draft>();
  events.forEach((event, at) => {
    let t = drafts.get(event.tx);
    if (!t) {
      t = { id: event.tx, status: 'live', accesses: [], start: at, tried: Infinity, end: Infinity, latest: at };
      drafts.set(event.tx, t);
    }
    const call = events[t.latest];
    if (event.type === 'value' && call.type === 'read') {
      t.accesses.push({ type: 'read', key: call.key, value: event.value, invoked: t.latest, returned: at });
    } else if (event.type === 'ok' && call.type === 'write') {
      t.accesses.push({ type: 'write', key: call.key, value: call.value, invoked: t.latest, returned: at });
    } else if (event.type === 'tryCommit') {
      t.status = 'commit-pending';
      t.tried = at;
    } else if (event.type === 'committed' || event.type === 'aborted') {
      t.status = event.type;
      t.end = at;
    }
    t.latest = at;
  });
  return [...drafts.values()];
}

/** Real-time order: `t` had ended before `u` started. */
export const precedes = (t: { readonly end: number }, u: { readonly start: number }): boolean => t.end < u.start;

/** Each way to end the unfinished transactions: a commit-pending one commits or aborts, a live one aborts. */
export function* completions(unfinished: readonly Transaction[]): Generator<Transaction[]> {
  if (unfinished.length === 0) return yield [];
  const [t, ...others] = unfinished;
  for (const rest of completions(others)) {
    if (t.status === 'committed' || t.status === 'commit-pending') yield [{ ...t, status: 'committed' }, ...rest];
    if (t.status !== 'committed') yield [{ ...t, status: 'aborted' }, ...rest];
  }
}
