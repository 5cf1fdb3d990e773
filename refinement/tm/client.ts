// The harness. It calls a TM and records what it sees, so an algorithm never reports on itself.
import { show } from '../../hw/data.js';
import { ModelError } from '../../hw/errors.js';
import { branch, checkpoint, emit, type Steps } from '../../hw/instructions.js';
import { ABORT, abort, type Context, type TmModel, type Transaction } from '../../hw/tm.js';
import { isValue, normalized } from '../../spec/formats/value.js';
import type { Event, TxId, Value } from '../../spec/history.js';
import type { Op, Txn } from './program.js';

export type Request = Op | { readonly type: 'tryCommit' | 'tryAbort' };

/** The harness notes in a begin what it is about to run, so that a run tells its program. */
export type Begin = Extract<Event, { type: 'begin' }> & Pick<Script, 'plan'>;

export type Answered = Op & { readonly result?: Value };

/** One transaction of a client, as a function of what it has done so far. */
export interface Script {
  readonly readOnly: boolean;
  /** The transaction, where it is settled before it begins. Otherwise its calls tell. */
  readonly plan?: Txn;
  /** What it may ask for next. */
  next(done: readonly Answered[]): readonly Request[];
  /** All that `next` will still need to know of `done`, and that tells this script from the others on offer. */
  recall(done: readonly Answered[]): unknown;
}

export interface Client {
  readonly thread: number;
  readonly threads: number;
  readonly retries: number;
  /** For each of its transactions, the scripts that it may follow. */
  readonly transactions: readonly (readonly Script[])[];
}

/** The `count`-th attempt of a thread, from 0. Each thread's first has the thread's own number. */
export const attemptId = (thread: number, threads: number, count: number): TxId => thread + threads * count;

function* call<T>(name: string, steps: Steps<T> | undefined): Steps<T> {
  if (steps?.[Symbol.iterator] === undefined)
    throw new ModelError(`${name} must be a generator method: *${name}() { ... }`);
  return yield* steps;
}

function* perform(transaction: Transaction, request: Request, tx: TxId): Steps<Value | undefined> {
  yield* emit({ ...request, tx });
  if (request.type === 'tryAbort') abort();
  if (request.type === 'read') {
    const value = yield* call('read', transaction.read?.(request.key));
    if (!isValue(value)) throw new ModelError(`read returned ${show(value)}, which is not a value`);
    yield* emit({ type: 'value', tx, value: normalized(value) } satisfies Event);
    return value;
  }
  const result: unknown = yield* request.type === 'write'
    ? call('write', transaction.write?.(request.key, request.value))
    : call('commit', transaction.commit?.());
  if (result === false) throw new ModelError('an operation returned false; to refuse it, call abort()');
  yield* emit({ type: request.type === 'write' ? 'ok' : 'committed', tx } satisfies Event);
  return undefined;
}

/** Returns whether the attempt committed. */
function* attempt(
  model: TmModel,
  context: Context,
  script: Script,
  rest: (state: () => unknown) => Steps,
): Steps<boolean> {
  const { id: tx, thread, readOnly } = context;
  const transaction = model.transaction(context);
  const done: Answered[] = [];
  try {
    yield* emit({
      type: 'begin',
      tx,
      process: thread,
      ...(readOnly && { readOnly }),
      ...(script.plan && { plan: script.plan }),
    } satisfies Begin);
    if (transaction.begin) yield* call('begin', transaction.begin());
    yield* emit({ type: 'ok', tx } satisfies Event);
    for (;;) {
      yield* rest(() => [readOnly, script.recall(done), transaction]);
      const request = yield* branch(script.next(done));
      const result = yield* perform(transaction, request, tx);
      if (!('key' in request)) return true;
      done.push({ ...request, result });
    }
  } catch (signal) {
    if (signal !== ABORT) throw signal;
    if (transaction.rollback) yield* call('rollback', transaction.rollback());
    yield* emit({ type: 'aborted', tx } satisfies Event);
    return false;
  }
}

export function* runClient(model: TmModel, { thread, threads, retries, transactions }: Client): Steps {
  const local = {};
  let count = 0;
  const rest = (place: unknown[], state?: () => unknown): Steps => checkpoint(() => [place, count, local, state?.()]);
  for (const [index, scripts] of transactions.entries()) {
    yield* rest([index]);
    const script = yield* branch(scripts);
    for (let retry = 0; retry <= retries; retry++) {
      const place = [index, retry, retry < retries ? scripts.indexOf(script) : -1];
      if (retry > 0) yield* rest(place, () => [script.readOnly, script.recall([])]);
      const context = { id: attemptId(thread, threads, count++), thread, threads, readOnly: script.readOnly, local };
      if (yield* attempt(model, context, script, (state) => rest(place, state))) break;
    }
  }
}
