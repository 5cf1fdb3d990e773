// The clients that a proof is about. They are interpreted like the model, and yield requests of their own: to `ask` for a
// choice, and to `note` a call or a return.
import { ABORT, type Context, type Scope, type TmModel } from '../../../hw/machine/tm.js';
import type { Note } from '../automaton.js';

export type Call = Pick<Note, 'type' | 'key'> & { readonly value?: number };

export interface Orders extends Scope {
  readonly calls: readonly Call[];
  /** Each transaction is read-only, or not. */
  readonly modes: readonly boolean[];
  /** It does not rest after an abort. */
  readonly retries: boolean;
  /** Where it runs one program over and over: the calls of its transaction. */
  readonly script?: readonly Call[];
  /** Having committed that, it ends. */
  readonly once?: boolean;
}

type Requests<A = void> = Generator<object, A, never>;

const NO_KEYS = { reads: [], writes: [] };

export function* client(model: TmModel, orders: Orders, thread: number, id: number): Requests {
  const local = {};
  const { threads, modes, retries, once } = orders;
  for (let idle = true; ; ) {
    const readOnly: boolean = yield { kind: 'ask', options: modes, idle };
    yield { kind: 'note', type: 'begin', readOnly };
    idle =
      (yield* attempt(model, orders, { id, thread, threads, readOnly, declared: NO_KEYS, local }, readOnly)) ||
      !retries;
    if (idle && once) yield { kind: 'ask', options: [], idle };
  }
}

/** Returns whether it committed. */
export function* attempt(
  model: TmModel,
  { keys, calls, script }: Orders,
  context: Context,
  readOnly: boolean,
): Requests<boolean> {
  const transaction = model.transaction(context);
  const options = calls.filter(({ type }) => !readOnly || type !== 'write');
  try {
    if (transaction.begin) yield* transaction.begin() as Requests;
    for (let done = 0; ; done += script ? 1 : 0) {
      const { type, key = -1, value: given }: Call = yield { kind: 'ask', options: script ? [script[done]] : options };
      // The note of a write is answered with its value.
      const value: number = yield { kind: 'note', type, key, value: given };
      if (type === 'tryAbort') throw ABORT;
      if (type === 'read')
        yield { kind: 'note', type: 'value', key, value: yield* transaction.read(keys[key]) as Requests<unknown> };
      else {
        const result: unknown = yield* (
          type === 'write' ? transaction.write(keys[key], value) : transaction.commit()
        ) as Requests;
        if (result === false)
          yield { kind: 'refuse', reason: 'returns false from an operation, instead of calling abort()' };
        if (type === 'tryCommit') break;
      }
    }
  } catch (signal) {
    if (signal !== ABORT) throw signal;
    if (transaction.rollback) yield* transaction.rollback() as Requests;
    yield { kind: 'note', type: 'aborted' };
    return false;
  }
  yield { kind: 'note', type: 'committed' };
  return true;
}

export function* daemon(body: (scope: Scope) => Requests, { keys, threads }: Scope): Requests {
  yield* body({ keys, threads });
  yield { kind: 'ask', options: [] };
}
