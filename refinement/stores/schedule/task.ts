// What a scheduler chooses among: pieces of code that run without a break.
import type { Site } from '../../source/async/transform.js';

/** A client, or the store's background: whatever was started before the clients. */
export class Actor {
  /** How often it has come to each site since its last operation was answered. */
  readonly visits = new Map<unknown, number>();
  /** It polls or retries, so it gets nowhere unless others run. */
  spinning = false;
  /** It has just gone round once more, and it is another's turn. */
  yielding = false;
  finished = false;
  /** How many of its transactions have ended. */
  ended = 0;
  lastRan = 0;

  constructor(
    readonly name: string,
    readonly isClient = true,
  ) {}
}

/** Each kind of task, with its place in Node's order. A `reaction` is a callback of `then`; a `turn` is a client's next call; a `leap` moves the clock. */
export const URGENCY = {
  Atomics: 0,
  nextTick: 1,
  await: 2,
  reaction: 2,
  queueMicrotask: 2,
  turn: 2,
  setImmediate: 3,
  timer: 4,
  leap: 4,
};

export type Kind = keyof typeof URGENCY;

export interface Task {
  actor: Actor;
  readonly kind: Kind;
  /** Where it resumes. */
  readonly site?: Site;
  /** For a callback, where it was set. That is costly to find, so only a run with an observer has it. */
  readonly origin?: Site;
  /** An actor's tasks that share a queue keep their order, as Node promises that they do. */
  readonly queue?: unknown;
  /** For a timer: the milliseconds that it was set for, and the time when they are up. */
  readonly delay?: number;
  due?: number;
  readonly repeats?: boolean;
  /** What it is, in words, where its kind does not say. */
  readonly label?: string;
  /** It only resolves a promise. */
  readonly bare?: boolean;
  run(): void;
}

/**
 * How much is left to choice. Under `node`, all runs in Node's own order. Under `callbacks`, timers, immediates and
 * clients' calls come in any order, and promises run on as in Node. Under `awaits`, anything may be held back.
 */
export const grains = ['node', 'callbacks', 'awaits'] as const;
export type Grain = (typeof grains)[number];

export interface Options {
  /** The first is what a fair scheduler that never preempts would run. */
  readonly tasks: readonly Task[];
  /** So many of them, from the first, can be chosen without a preemption. */
  readonly free: number;
  /** The next task of each actor that has work to do, which a long timer is not. */
  readonly fronts: readonly Task[];
  /** All the tasks in Node's order, even those that must wait for an earlier one in their queue. */
  readonly ready: readonly Task[];
  readonly now: number;
}

/** Chooses an index into the tasks. */
export type Strategy = (options: Options) => number;

/** One choice as plain data: the `choice`-th of the tasks of that actor, in Node's order. */
export interface Move {
  readonly actor: string;
  readonly choice: number;
}

/** Sees a run, to tell of it afterward. */
export interface Observer {
  /** An actor has begun to wait for what will make this task ready. */
  expected(task: Task): void;
  /** An actor has made a promise by hand. */
  promised(actor: Actor, site: Site): void;
  /** `overtaken` is the task that would have run, if this one preempts it. */
  entering(task: Task, overtaken?: Task): void;
}
