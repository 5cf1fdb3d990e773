// One run: a program on a store that has been reset, under one schedule.
import { InputError } from '../../spec/errors.js';
import type { History, Key } from '../../spec/history/history.js';
import { type Program, parseProgram } from '../questions/tm/clients/program.js';
import { assertConnection, Client, type Connection } from './client.js';
import { Recorder } from './recorder.js';
import { SHORT } from './schedule/agenda.js';
import { realTurn } from './schedule/outside.js';
import type { Halt } from './schedule/scheduler.js';
import { nodeOrder } from './schedule/strategies.js';
import type { Grain, Move, Observer, Strategy, Task } from './schedule/task.js';
import type { Subject } from './subject.js';

export interface Trial {
  readonly program: Program;
  readonly keys: readonly Key[];
  readonly grain: Grain;
  readonly strategy: Strategy;
  /** The last client starts when the others have finished. Its moves then say so, and a repeat needs no more. */
  readonly audited?: boolean;
}

export interface Run extends Omit<Trial, 'strategy' | 'audited'> {
  readonly name?: string;
  readonly moves: readonly Move[];
  readonly preemptions: number;
  readonly steps: number;
  /** It went on for so long that the fair order took over. */
  readonly overruled: boolean;
  readonly history: History;
  readonly halt?: Halt;
  /** The halt may be no fault of the store's: something outside might yet have ended it, or a client was stranded. */
  readonly unsure: boolean;
  /** The clients that had not finished, with the call that each was in. */
  readonly waiting: readonly (readonly [client: string, call: string])[];
  /** An error that the adapter does not classify. Without a call, nobody could have caught it. */
  readonly thrown?: { readonly error: unknown; readonly client?: string; readonly call?: string };
}

export interface Watch {
  /** Steps after which a run in which no operation ends is given up. */
  readonly limit?: number;
  observe?(history: () => History): Observer;
}

/** One client, which does a little of everything. */
export const PROBE = { program: parseProgram('rx wy'), keys: ['x', 'y'] };

export const LIMIT = 2000;
const SETUP_LIMIT = 100_000;
/** Steps that the store gets for what it still has to do when its clients have gone. */
const AFTERMATH = 100;

export const messageOf = (error: unknown): string =>
  error instanceof Error
    ? `${error.name === 'Error' ? error.constructor.name : error.name}: ${error.message}`
    : String(error);

/** Runs some of the adapter's code by itself, in Node's own order. It tells what it is `doing`, for an error to name. */
export async function alone<T>(subject: Subject, work: (doing: (what: string) => void) => Promise<T>): Promise<T> {
  const { scheduler, controlled, placeOf } = subject;
  let what = 'loading';
  let settled = false;
  scheduler.follow('node');
  const outcome = work((next) => {
    what = next;
  });
  const settle = (): void => {
    settled = true;
    scheduler.outside.notify();
  };
  outcome.then(settle, settle);
  if (await scheduler.drive(nodeOrder, () => settled, SETUP_LIMIT)) {
    const time = scheduler.unsure || !controlled ? ` within ${scheduler.outside.timing.stuckAfter} ms` : '';
    throw new InputError(`the store's ${what} did not finish${time}`);
  }
  try {
    return await outcome;
  } catch (error) {
    if (!controlled || error instanceof InputError) throw error;
    const place = placeOf(error);
    const fault = what === 'loading' ? 'cannot load it:' : `the store's ${what} threw`;
    throw new InputError(`${place ? `${place.file}:${place.line}: ` : ''}${fault} ${messageOf(error)}`);
  }
}

export async function execute(subject: Subject, trial: Trial, { limit = LIMIT, observe }: Watch = {}): Promise<Run> {
  const { scheduler } = subject;
  const { program, keys, grain, strategy } = trial;
  const clients = program.map((_, i) => new Client(i + 1));
  const open = new Map<Client, Connection>();
  const close = async (client: Client): Promise<unknown> => {
    const connection = open.get(client);
    return open.delete(client) && connection?.close?.();
  };
  scheduler.restart(clients);
  let run: Run;
  try {
    const adapter = await alone(subject, async (doing) => {
      const adapter = await subject.adapter();
      doing('reset');
      await adapter.reset([...keys]);
      doing('connect');
      for (const client of clients) {
        const connection = await adapter.connect();
        assertConnection(connection);
        open.set(client, connection);
      }
      return adapter;
    });
    const recorder = new Recorder({ isAbort: (error) => adapter.isAbort?.(error) === true });
    const session = { subject, adapter, recorder, keys };
    scheduler.follow(
      grain,
      observe?.(() => recorder.history()),
    );
    const start = (client: Client, i: number): Promise<void> =>
      client.run(program[i], open.get(client) as Connection, session, () => close(client));
    const early = Promise.all(clients.slice(0, trial.audited ? -1 : undefined).map(start));
    if (trial.audited) void early.then(() => start(clients[clients.length - 1], clients.length - 1));
    const over = (): boolean =>
      clients.every(({ finished }) => finished) ||
      clients.some(({ failure }) => failure) ||
      scheduler.uncaught.length > 0;
    const halt = await scheduler.drive(strategy, over, limit);
    const { moves, preemptions, steps, overruled, unsure } = scheduler;
    const failed = clients.find(({ failure }) => failure);
    run = {
      program,
      keys,
      grain,
      moves,
      preemptions,
      steps,
      overruled,
      halt,
      unsure: unsure || clients.some(({ stranded }) => stranded),
      name: adapter.name,
      history: recorder.history(),
      waiting: clients.filter(({ finished }) => !finished).map(({ name, doing }) => [name, doing]),
      thrown: failed && { error: failed.failure?.error, client: failed.name, call: failed.doing },
    };
  } finally {
    scheduler.follow('node');
    for (const client of clients) client.abandon();
    for (const task of scheduler.agenda.tasks.filter(({ kind }) => kind === 'turn')) scheduler.agenda.remove(task);
    if ([...open.values()].some((connection) => connection.close))
      await alone(subject, () => Promise.allSettled(clients.map(close))).catch(() => {});
  }
  const clean = run.waiting.length === 0 && !run.thrown;
  // A module may outlive the run, and must not be left with a lock that is held, or waiting for a timer that is gone.
  const lasting = ({ actor, repeats, kind, delay = 0 }: Task): boolean =>
    repeats || kind === 'leap' || actor === scheduler.resident || (scheduler.outside.seen && delay > SHORT);
  const idle = (): boolean => scheduler.agenda.tasks.every(lasting);
  if (!clean) subject.forget();
  else if (!idle()) await scheduler.drive(nodeOrder, () => idle() || scheduler.steps > AFTERMATH, LIMIT);
  scheduler.outside.notice();
  // Node tells of a rejection that nobody handled only when its loop turns.
  await realTurn();
  const [error] = scheduler.uncaught;
  return scheduler.uncaught.length > 0 && !run.thrown && !run.halt ? { ...run, thrown: { error } } : run;
}
