// Runs one program on a real store. Each client stops before every operation, and the schedule says who goes on.
import { InputError } from '../../spec/errors.js';
import type { History, Key } from '../../spec/history/history.js';
import type { Program, Txn } from '../questions/tm/clients/program.js';
import type { Accesses, CallbackConnection, ExplicitConnection, StoreAdapter } from './adapter.js';
import { type RecordedAttempt, Recorder } from './recorder.js';

export interface Timing {
  /** Milliseconds after which an operation is taken to be blocked, so that others go on. */
  readonly patience: number;
  /** Milliseconds after which a run in which all are blocked is given up. */
  readonly stuckAfter: number;
}

interface Observed {
  readonly history: History;
  /** Why it did not come to its end, if it did not. */
  readonly unfinished?: string;
}

const MAX_STEPS = 2000;

/** Unwinds the clients of a run that has been given up. */
class Abandoned extends Error {}

/** Whether the promise settles in time. It leaves no timer behind. */
async function settlesWithin(ms: number, promise: Promise<unknown>): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<boolean>((resolve) => {
    timer = setTimeout(resolve, ms, false);
  });
  return Promise.race([promise.then(() => true), late]).finally(() => clearTimeout(timer));
}

class Gates {
  /** The clients that wait for their turn. */
  readonly waiting = new Map<number, { open(): void; abandon(reason: Error): void }>();
  readonly running = new Set<number>();
  private abandoned = false;
  private changed = (): void => {};

  gate(client: number): Promise<void> {
    if (this.abandoned) return Promise.reject(new Abandoned());
    return new Promise((open, abandon) => {
      this.waiting.set(client, { open, abandon });
      this.rest(client);
    });
  }

  rest(client: number): void {
    this.running.delete(client);
    this.changed();
  }

  release(client: number): void {
    this.running.add(client);
    this.waiting.get(client)?.open();
    this.waiting.delete(client);
  }

  until(ms: number, condition: () => boolean): Promise<boolean> {
    const met = new Promise<void>((resolve) => {
      this.changed = () => condition() && resolve();
      this.changed();
    });
    return settlesWithin(ms, met);
  }

  abandon(): void {
    this.abandoned = true;
    for (const { abandon } of this.waiting.values()) abandon(new Abandoned());
  }
}

interface Client {
  readonly process: number;
  readonly adapter: StoreAdapter;
  readonly recorder: Recorder;
  turn(): Promise<void>;
}

async function access(
  { ops }: Txn,
  tx: Pick<RecordedAttempt, 'read' | 'write'>,
  store: Accesses,
  { turn }: Client,
): Promise<void> {
  for (const op of ops) {
    await turn();
    await (op.type === 'read'
      ? tx.read(op.key, () => store.read(op.key))
      : tx.write(op.key, op.value, () => store.write(op.key, op.value)));
  }
  await turn();
}

async function explicitly(txn: Txn, connection: ExplicitConnection, client: Client): Promise<void> {
  const tx = client.recorder.begin(client.process);
  try {
    await connection.begin();
    await access(txn, tx, connection, client);
    await tx.commit(() => connection.commit());
  } catch (error) {
    if (!client.adapter.isAbort?.(error)) throw error;
    await tx.rollback(() => connection.rollback());
  }
}

async function byCallback(txn: Txn, connection: CallbackConnection, client: Client): Promise<void> {
  try {
    await client.recorder.transaction(
      (attempt) => connection.transaction((store) => attempt((tx) => access(txn, tx, store, client))),
      client.process,
    );
  } catch (error) {
    if (!client.adapter.isAbort?.(error)) throw error;
  }
}

export async function interleave(
  adapter: StoreAdapter,
  program: Program,
  keys: readonly Key[],
  schedule: readonly number[],
  timing: Timing,
): Promise<Observed> {
  const recorder = new Recorder({ isAbort: (error) => adapter.isAbort?.(error) === true });
  const gates = new Gates();
  const connections: (ExplicitConnection | CallbackConnection)[] = [];
  const errors: unknown[] = [];
  const inTime = async <T>(what: string, work: T | PromiseLike<T>): Promise<T> => {
    const promise = Promise.resolve(work);
    if (await settlesWithin(timing.stuckAfter, promise)) return promise;
    throw new InputError(`the store's ${what} did not finish within ${timing.stuckAfter} ms`);
  };

  async function runClient(txns: readonly Txn[], index: number): Promise<void> {
    const connection = connections[index];
    const client = { process: index + 1, adapter, recorder, turn: () => gates.gate(index) };
    try {
      for (const txn of txns) {
        await client.turn();
        await ('transaction' in connection ? byCallback(txn, connection, client) : explicitly(txn, connection, client));
      }
    } catch (error) {
      // A client that does not know where it stands stops, and lets go of its locks.
      if (!adapter.isUnknown?.(error)) errors.push(error);
      else await close(index).catch((failure) => errors.push(failure));
    }
    gates.rest(index);
  }

  const closed = new Set<number>();
  async function close(index: number): Promise<void> {
    if (!closed.has(index) && closed.add(index)) await inTime('close', connections[index].close?.());
  }

  async function drive(): Promise<string | undefined> {
    for (let step = 0; step < MAX_STEPS; step++) {
      const movable = await gates.until(
        timing.stuckAfter,
        () => gates.waiting.size > 0 || gates.running.size === 0 || errors.length > 0,
      );
      if (errors.length > 0) throw errors[0];
      if (!movable) return `every unfinished client was blocked for ${timing.stuckAfter} ms`;
      const ready = [...gates.waiting.keys()].sort();
      if (ready.length === 0) return undefined;
      const client = ready[(schedule[step] ?? 0) % ready.length];
      gates.release(client);
      await gates.until(timing.patience, () => !gates.running.has(client));
    }
    return `it took more than ${MAX_STEPS} operations`;
  }

  try {
    await inTime('reset', adapter.reset(keys));
    while (connections.length < program.length) connections.push(await inTime('connect', adapter.connect()));
    program.forEach(runClient);
    const unfinished = await drive();
    return { history: recorder.history(), unfinished };
  } finally {
    gates.abandon();
    await Promise.allSettled(connections.map((_, index) => close(index)));
  }
}
