// One client of a store. It stops before each call, and a recorder writes down what it sees.
import { InputError } from '../../spec/errors.js';
import type { Key, Value } from '../../spec/history/history.js';
import { excerpt, listed } from '../../spec/text.js';
import { isScan, type Op, type Txn } from '../questions/tm/clients/program.js';
import { rangeOf, valuesIn } from '../questions/tm/clients/ranges.js';
import type { Accesses, CallbackConnection, ExplicitConnection, StoreAdapter } from './adapter.js';
import type { RecordedAccesses, Recorder } from './recorder.js';
import { Actor, type Task } from './schedule/task.js';
import type { Subject } from './subject.js';

export type Connection = ExplicitConnection | CallbackConnection;

export interface Session {
  readonly subject: Subject;
  readonly adapter: StoreAdapter;
  readonly recorder: Recorder;
  readonly keys: readonly Key[];
}

/** What a client throws from a transaction's callback, to have it rolled back. */
class Rollback extends Error {}

export class Client extends Actor {
  /** The call that it is in. */
  doing = 'begin';
  /** What it stopped with, unless the adapter explained it. */
  failure?: { readonly error: unknown };
  /** It stopped in the middle of a transaction, and had no `close` by which to let go of its locks. */
  stranded = false;
  private abandoned = false;
  private interrupt?: (reason: Error) => void;

  constructor(private readonly process: number) {
    super(`client ${process}`);
  }

  async run(txns: readonly Txn[], connection: Connection, session: Session, close: () => unknown): Promise<void> {
    const { adapter, subject } = session;
    try {
      try {
        for (const txn of txns) {
          if ('transaction' in connection) await this.byCallback(txn, connection, session);
          else await this.explicitly(txn, connection, session);
          this.spinning = false;
          this.ended++;
        }
      } catch (error) {
        // A client that does not know where it stands stops, and lets go of its locks.
        if (this.abandoned || !adapter.isUnknown?.(error)) throw error;
        this.stranded = !connection.close;
        await close();
      }
    } catch (error) {
      if (!this.abandoned) this.failure = { error };
    }
    this.finished = true;
    subject.scheduler.outside.notify();
  }

  /** Unwinds a client that waits for its turn in a run that has been given up, so that the store can clean up. */
  abandon(): void {
    this.abandoned = true;
    this.interrupt?.(new Error('the run was given up'));
  }

  private turn(doing: string, { subject: { scheduler } }: Session): Promise<void> {
    scheduler.progress(this);
    return new Promise((resolve, reject) => {
      // A store that retries after any error would never end, if this threw again.
      if (this.abandoned) return;
      const run = (): void => {
        this.doing = doing;
        this.interrupt = undefined;
        resolve();
      };
      const task: Task = { actor: this, kind: 'turn', label: `calls ${doing}`, run };
      this.interrupt = reject;
      if (scheduler.passes('turn')) void Promise.resolve(task).then((own) => scheduler.run(own));
      else scheduler.enqueue(task);
    });
  }

  private async explicitly(txn: Txn, connection: ExplicitConnection, session: Session): Promise<void> {
    session.subject.features.rollback = typeof connection.rollback === 'function';
    await this.turn('begin', session);
    const tx = session.recorder.begin(this.process);
    try {
      await invoke(session, connection, 'begin');
      await this.access(txn, tx, connection, session);
      if (!txn.aborts) return void (await tx.commit(() => invoke(session, connection, 'commit')));
    } catch (error) {
      if (!session.adapter.isAbort?.(error)) throw error;
      await this.turn('rollback', session);
    }
    await tx.rollback(() => invoke(session, connection, 'rollback'));
  }

  private async byCallback(txn: Txn, connection: CallbackConnection, session: Session): Promise<void> {
    session.subject.features.rollback = true;
    await this.turn('transaction', session);
    let [attempts, asked, aborts] = [0, false, txn.aborts === true];
    const body = async (tx: RecordedAccesses, store: Accesses): Promise<void> => {
      asked = false;
      if (attempts++ > 0) session.subject.scheduler.spin(this);
      await this.access({ ...txn, aborts }, tx, store, session);
      // It asks only once, since a store may retry after any error.
      [asked, aborts] = [aborts, false];
      if (asked) throw new Rollback('the client rolls back');
    };
    try {
      await session.recorder.transaction(async (attempt) => {
        try {
          await invoke(session, connection, 'transaction', (store: Accesses) => attempt((tx) => body(tx, store)));
        } catch (error) {
          // The store may wrap what the client threw.
          if (!asked) throw error;
        }
      }, this.process);
    } catch (error) {
      if (!session.adapter.isAbort?.(error)) throw error;
    }
  }

  private async access({ ops, aborts }: Txn, tx: RecordedAccesses, store: Accesses, session: Session): Promise<void> {
    for (const name of ['scan', 'delete'] as const)
      session.subject.features[name] = typeof store?.[name] === 'function';
    for (const op of ops) {
      await this.turn(describe(op), session);
      await perform(op, tx, store, session);
    }
    await this.turn(aborts ? 'rollback' : 'commit', session);
  }
}

function invoke({ subject }: Session, self: object, name: string, ...args: unknown[]): unknown {
  const method = Reflect.get(self, name);
  if (typeof method !== 'function') throw new InputError(`the connection has no method ${name}`);
  return subject.call(self, method, args);
}

function describe(op: Op): string {
  if (op.type === 'read') return isScan(op) ? `scan(${op.key}, ${op.to})` : `read(${op.key})`;
  return op.deletes ? `delete(${op.key})` : `write(${op.key}, ${op.value})`;
}

const refuse = (reason: string): never => {
  throw new InputError(reason);
};

/** Clients write numbers, so text comes from the adapter's encoding, and says nothing of the store's isolation. */
function asValue(key: Key, value: unknown): Value {
  if (typeof value !== 'string') return value as Value;
  const text = JSON.stringify(excerpt(value));
  return refuse(`a read of ${key} returned the string ${text}; the adapter must give back the number that was written`);
}

async function collected(rows: unknown): Promise<unknown> {
  if (!(Symbol.asyncIterator in Object(rows))) return rows;
  const all: unknown[] = [];
  for await (const row of rows as AsyncIterable<unknown>) all.push(row);
  return all;
}

function perform(op: Op, tx: RecordedAccesses, store: Accesses, session: Session): unknown {
  const { key } = op;
  const call = (name: string, ...args: unknown[]): unknown => invoke(session, store, name, key, ...args);
  if (op.type === 'write')
    return op.deletes
      ? tx.write(key, null, () => call('delete'))
      : tx.write(key, op.value, () => call('write', op.value));
  const absent = session.subject.features.delete ? null : undefined;
  if (!isScan(op))
    return tx.read(key, async () => {
      const value = await call('read');
      return asValue(key, value === undefined ? absent : value);
    });
  const range = rangeOf(session.keys, key, op.to);
  return tx.scan(range, async () =>
    valuesIn(await collected(await call('scan', op.to)), range, refuse).map(
      (value, i) => [range[i], asValue(range[i], value)] as const,
    ),
  );
}

export function assertConnection(candidate: unknown): asserts candidate is Connection {
  const has = (name: string): boolean => typeof (candidate as Record<string, unknown>)?.[name] === 'function';
  const missing = ['begin', 'read', 'write', 'commit'].filter((name) => !has(name));
  if (!has('transaction') && missing.length > 0)
    throw new InputError(`connect gave something with neither the method transaction, nor ${listed(missing)}`);
}
