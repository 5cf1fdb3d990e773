// One client of a store. It stops before each call, and a recorder writes down what it sees.
import { InputError } from '../../spec/errors.js';
import type { Key, Value } from '../../spec/history/history.js';
import { excerpt, listed } from '../../spec/text.js';
import type { Op, Txn } from '../questions/tm/clients/program.js';
import type { Accesses, CallbackConnection, ExplicitConnection, StoreAdapter } from './adapter.js';
import type { RecordedAccesses, Recorder } from './recorder.js';
import { Actor, type Task } from './schedule/task.js';
import type { Subject } from './subject.js';

export type Connection = ExplicitConnection | CallbackConnection;

/** The optional methods that a connection has shown. A callback can always roll back, by throwing. */
export type Feature = 'rollback' | 'scan' | 'delete';

export interface Session {
  readonly subject: Subject;
  readonly adapter: StoreAdapter;
  readonly recorder: Recorder;
  readonly keys: readonly Key[];
  readonly features: Set<Feature>;
}

/** What a client throws from a transaction's callback, to have it rolled back. */
class Rollback extends Error {}

export class Client extends Actor {
  /** The call that it is in. */
  doing = 'begin';
  /** What it stopped with, unless the adapter explained it. */
  failure?: { readonly error: unknown };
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
        }
      } catch (error) {
        // A client that does not know where it stands stops, and lets go of its locks.
        if (this.abandoned || !adapter.isUnknown?.(error)) throw error;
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
    if (typeof connection.rollback === 'function') session.features.add('rollback');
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
    session.features.add('rollback');
    await this.turn('transaction', session);
    let [attempts, asked] = [0, false];
    const body = async (tx: RecordedAccesses, store: Accesses): Promise<void> => {
      asked = false;
      if (attempts++ > 0) session.subject.scheduler.spin(this);
      await this.access(txn, tx, store, session);
      asked = txn.aborts === true;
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

const describe = (op: Op): string => (op.type === 'read' ? `read(${op.key})` : `write(${op.key}, ${op.value})`);

/** Clients write numbers, so text comes from the adapter's encoding, and says nothing of the store's isolation. */
function asValue(key: Key, value: unknown): Value {
  if (typeof value !== 'string') return value as Value;
  throw new InputError(
    `a read of ${key} returned the string ${JSON.stringify(excerpt(value))}; the adapter must give back the number that was written`,
  );
}

function perform(op: Op, tx: RecordedAccesses, store: Accesses, session: Session): unknown {
  const { key } = op;
  if (op.type === 'write') return tx.write(key, op.value, () => invoke(session, store, 'write', key, op.value));
  return tx.read(key, async () => asValue(key, await invoke(session, store, 'read', key)));
}

export function assertConnection(candidate: unknown): asserts candidate is Connection {
  const has = (name: string): boolean => typeof (candidate as Record<string, unknown>)?.[name] === 'function';
  const missing = ['begin', 'read', 'write', 'commit'].filter((name) => !has(name));
  if (!has('transaction') && missing.length > 0)
    throw new InputError(`connect gave something with neither the method transaction, nor ${listed(missing)}`);
}
