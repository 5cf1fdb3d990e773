// The harness. It calls a TM and records what it sees, so an algorithm never reports on itself.
import { show } from '../../hw/data.js';
import { ModelError } from '../../hw/errors.js';
import { branch, checkpoint, emit, type Steps, unfenced } from '../../hw/instructions.js';
import {
  ABORT,
  abort,
  type Context,
  CRASH,
  type Declared,
  RESUME,
  type TmModel,
  type Transaction,
} from '../../hw/tm.js';
import { inOrder } from '../../impl/write-buffer.js';
import { isValue, normalized } from '../../spec/formats/value.js';
import type { Event, Key, TxId, Value } from '../../spec/history.js';
import type { Condition, Marked } from '../../spec/waiting.js';
import { PLAIN, plainScript } from './plain.js';
import type { Op, Txn } from './program.js';
import { awaited } from './waiting.js';

export interface Signal {
  readonly variable: string;
  readonly all: boolean;
}

/** A wait or a signal is part of the request that ends the attempt, so a history has no events for them. */
interface Ending {
  readonly type: 'tryCommit' | 'tryAbort';
  readonly waits?: boolean;
  readonly signal?: Signal;
}

export type Request = Op | Ending;

/** The harness notes in a begin what it is about to run, so that a run tells its program. */
export type Begin = Extract<Event, { type: 'begin' }> &
  Pick<Script, 'plan'> & { readonly plain?: boolean; readonly resumed?: boolean };

export type Answered = Op & { readonly result?: Value };

/** One transaction of a client, as a function of what it has done so far. */
export interface Script {
  readonly readOnly: boolean;
  /** The transaction, where it is settled before it begins. Otherwise its calls tell. */
  readonly plan?: Txn;
  /** Its reads and writes, where they do not depend on what it reads. */
  readonly ops?: readonly Op[];
  /** Plain accesses, outside any transaction, that follow its commit. */
  after?(done: readonly Answered[]): readonly Op[];
  /** It ends by asking to abort, so retrying it until it commits would never end. */
  readonly aborts?: boolean;
  /** What it may wait for. */
  readonly condition?: Condition;
  /** It is only those accesses. */
  readonly plain?: boolean;
  /** What it may ask for next. */
  next(done: readonly Answered[]): readonly Request[];
  /**
   * All that `next` will still need to know of `done`, and that tells this script from the others on offer. Once it is
   * `ending`, `next` is asked again only after a partial rollback.
   */
  recall(done: readonly Answered[], ending: boolean): unknown;
}

export interface Client {
  readonly thread: number;
  readonly threads: number;
  /** Infinity, in a search for progress or for lost wake-ups. An attempt that waits uses one up. */
  readonly retries: number;
  /** How many partial rollbacks it has ids for. They do not count as retries. */
  readonly resumes: number;
  /** It starts over when it has run all its transactions. */
  readonly endless: boolean;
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

function assertAccepted(result: unknown): void {
  if (result === false) throw new ModelError('an operation returned false; to refuse it, call abort()');
}

function* finish(transaction: Transaction, { type, waits, signal }: Ending, tx: TxId): Steps {
  const mark = waits && type === 'tryCommit' && { waits };
  yield* emit({ type, tx, ...mark } satisfies Marked);
  if (signal && transaction.signalWaiters)
    yield* call('signalWaiters', transaction.signalWaiters(signal.variable, signal.all));
  if (waits) yield* call('prepareWait', transaction.prepareWait?.());
  if (type === 'tryAbort') abort();
  assertAccepted(yield* call('commit', transaction.commit?.()));
  yield* emit({ type: 'committed', tx, ...mark } satisfies Marked);
}

function* perform(transaction: Transaction, request: Op, tx: TxId): Steps<Value | undefined> {
  yield* emit({ ...request, tx });
  if (request.type === 'read') {
    const value = yield* call('read', transaction.read?.(request.key));
    if (!isValue(value)) throw new ModelError(`read returned ${show(value)}, which is not a value`);
    yield* emit({ type: 'value', tx, value: normalized(value) } satisfies Event);
    return value;
  }
  assertAccepted(yield* call('write', transaction.write?.(request.key, request.value)));
  yield* emit({ type: 'ok', tx } satisfies Event);
  return undefined;
}

/** What a thread does for the attempt that it is running. */
interface Host {
  /** A checkpoint, to which the thread adds its own state. */
  rest(state: () => unknown): Steps;
  /** The id of the next incarnation. */
  reincarnate(): TxId;
}

const keptBy = (signal: unknown): number | undefined => (signal as { [RESUME]?: number } | undefined)?.[RESUME];

/** Returns what it did, if it committed and need not wait. */
function* attempt(
  model: TmModel,
  id: TxId,
  context: Context,
  script: Script,
  host: Host,
): Steps<readonly Answered[] | undefined> {
  const { thread, readOnly } = context;
  const transaction = model.transaction(context);
  const done: Answered[] = [];
  let tx = id;
  let waits = false;

  const rest = (repeated?: number, ending?: Ending): Steps =>
    host.rest(() => [
      readOnly,
      ending,
      script.recall(done, ending !== undefined),
      transaction,
      model.partialRollback && [done, repeated],
    ]);

  const begin = (resumed: boolean): Steps =>
    emit({
      type: 'begin',
      tx,
      process: thread,
      ...(readOnly && { readOnly }),
      ...(model === PLAIN && { plain: true }),
      ...(script.plan && { plan: script.plan }),
      ...(resumed && { resumed }),
    } satisfies Begin);

  function* resume(kept: number): Steps {
    if (!Number.isInteger(kept) || kept < 0 || kept > done.length)
      throw new ModelError(`resumeAt(${kept}) must keep from 0 to ${done.length} operations`);
    yield* emit({ type: 'aborted', tx } satisfies Event);
    tx = host.reincarnate();
    done.length = kept;
    // Resting keeps these events out of the model's last step. Fused with it, they would hide a missing lock.
    yield* rest(-1);
    yield* begin(true);
    yield* emit({ type: 'ok', tx } satisfies Event);
    for (const [at, { result, ...op }] of done.entries()) {
      yield* emit({ ...op, tx });
      yield* emit(op.type === 'read' ? { type: 'value', tx, value: normalized(result as Value) } : { type: 'ok', tx });
      yield* rest(at);
    }
    if (transaction.resumed) yield* call('resumed', transaction.resumed());
  }

  function* afterwards(committed: boolean): Steps {
    if (!model.waitsBy) return;
    yield* host.rest(() => [
      'afterwards',
      committed,
      waits,
      script.plan,
      committed && script.after?.(done),
      transaction,
    ]);
    // Unfenced, so that the note hides no missing fence of the model's.
    if (waits) yield* unfenced(awaited(thread), () => script.condition ?? null);
    yield* call('afterwards', transaction.afterwards?.(committed));
    if (waits) yield* unfenced(awaited(thread), () => null);
  }

  try {
    yield* begin(false);
    if (transaction.begin) yield* call('begin', transaction.begin());
    yield* emit({ type: 'ok', tx } satisfies Event);
    for (;;) {
      yield* rest();
      const request = yield* branch(script.next(done));
      try {
        if ('key' in request) done.push({ ...request, result: yield* perform(transaction, request, tx) });
        else {
          yield* rest(undefined, request);
          waits = request.waits === true;
          yield* finish(transaction, request, tx);
          break;
        }
      } catch (signal) {
        const kept = keptBy(signal);
        if (kept === undefined || !model.partialRollback) throw signal;
        yield* resume(kept);
      }
    }
  } catch (signal) {
    if (keptBy(signal) !== undefined)
      throw new ModelError('resumeAt() is for a read, write or commit of a model that sets partialRollback');
    if (signal !== ABORT) throw signal;
    if (transaction.rollback) yield* call('rollback', transaction.rollback());
    yield* emit({ type: 'aborted', tx } satisfies Event);
    yield* afterwards(false);
    return undefined;
  }
  yield* afterwards(true);
  return waits ? undefined : done;
}

function declaredBy(ops: readonly Op[]): Declared {
  const keys = (type: Op['type']): Key[] => inOrder(new Set(ops.flatMap((op) => (op.type === type ? [op.key] : []))));
  return { reads: keys('read'), writes: keys('write') };
}

export function* runClient(
  model: TmModel,
  { thread, threads, retries, resumes, endless, transactions }: Client,
): Steps {
  const local = {};
  let count = 0;
  let resumesLeft = resumes;
  let idSeen = false;

  function reincarnate(): TxId {
    if (resumesLeft-- === 0)
      throw new ModelError(
        `thread ${thread} resumes more often than the others can commit; to start over, call abort()`,
      );
    if (idSeen) count++;
    return attemptId(thread, threads, count);
  }

  function* once(tm: TmModel, script: Script, place: unknown): Steps<readonly Answered[] | undefined> {
    const id = attemptId(thread, threads, count);
    const declared = declaredBy((tm.declaresKeys && script.ops) || []);
    const { readOnly, condition } = script;
    const context: Context = { id, thread, threads, readOnly, declared, local, ...(condition && { condition }) };
    // With no end to the retries, an id that the model never looked at is used again: otherwise no state could recur.
    idSeen = retries < Infinity;
    const get = (target: Context, field: keyof Context): unknown => {
      idSeen ||= field === 'id';
      return target[field];
    };
    const rest = (state: () => unknown): Steps => checkpoint(() => [place, count, resumesLeft, idSeen, local, state()]);
    const done = yield* attempt(tm, id, idSeen ? context : new Proxy(context, { get }), script, { rest, reincarnate });
    if (idSeen) count++;
    return done;
  }

  function* transaction(index: number, scripts: readonly Script[]): Steps {
    const between = (place: unknown): Steps => checkpoint(() => [place, count, resumesLeft, local], true);
    yield* between(index);
    const script = yield* branch(scripts);
    let done: readonly Answered[] | undefined = script.plain ? [] : undefined;
    for (let left = retries; !done && left >= 0; left--) {
      if (left !== retries || retries === Infinity) yield* between([index, left, scripts.indexOf(script)]);
      done = yield* once(model, script, [index, left, left > 0 ? scripts.indexOf(script) : -1]);
      if (script.aborts && retries === Infinity) break;
    }
    const accesses = (done && script.after?.(done)) ?? [];
    for (const [at, access] of accesses.entries()) {
      const place = [index, 'plain', accesses.slice(at)];
      yield* between(place);
      yield* once(PLAIN, plainScript(access), place);
    }
  }

  try {
    do for (const [index, scripts] of transactions.entries()) yield* transaction(index, scripts);
    while (endless && transactions.length > 0);
  } catch (signal) {
    if (signal !== CRASH) throw signal;
  }
}
