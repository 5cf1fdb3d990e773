// Node's timers, immediates and ticks, as tasks of a scheduler.
import { AsyncResource } from 'node:async_hooks';
import { nextTick } from 'node:process';
import { promisify } from 'node:util';
import type { Site } from '../../source/async/transform.js';
import type { Scheduler } from '../schedule/scheduler.js';
import type { Task } from '../schedule/task.js';

type Callback = (...args: unknown[]) => void;

interface Waiting {
  readonly signal?: AbortSignal;
}

export interface Timers {
  /** What `node:timers` and `node:timers/promises` export. */
  readonly timers: { setTimeout(callback: Callback, ms: number): unknown };
  readonly promises: object;
  nextTick(callback: Callback): void;
  queueMicrotask(callback: Callback): void;
}

const { queueMicrotask } = globalThis;

/** The `resolve` of a promise is native, and has no name. */
const isResolver = (callback: Callback): boolean =>
  callback.name === '' && Function.prototype.toString.call(callback).endsWith('{ [native code] }');

/** A callback in the context in which it was given, for a store that uses `AsyncLocalStorage`. */
function bound(callback: Callback, self: unknown, args: unknown[]): () => void {
  if (typeof callback !== 'function') throw new TypeError('The "callback" argument must be of type function');
  if (isResolver(callback)) return () => callback(...args);
  const resource = new AsyncResource('tmspec');
  return () => resource.runInAsyncScope(callback, self, ...args);
}

const aborted = ({ reason }: AbortSignal): Error =>
  Object.assign(new Error('The operation was aborted', { cause: reason }), { name: 'AbortError', code: 'ABORT_ERR' });

/** `here` is where the store's code now is, if anyone will ask. */
export function virtualTimers(scheduler: Scheduler, here: () => Site | undefined): Timers {
  const numbered = new Map<unknown, Timer>();

  class Timer {
    private readonly task: Task;
    private referenced = true;
    private cleared = false;

    /** Without a delay, it is an immediate. */
    constructor(callback: Callback, args: unknown[], delay?: number, repeats = false) {
      const call = bound(callback, this, args);
      const run = (): void => {
        if (repeats) this.refresh();
        call();
      };
      const kind = delay === undefined ? 'setImmediate' : 'timer';
      const bare = isResolver(callback);
      // What a promise waits for may take any time, so only callbacks keep their order.
      const queue = bare ? undefined : (delay ?? kind);
      this.task = { actor: scheduler.running, kind, origin: here(), queue, delay, repeats, bare, run };
      this.refresh();
    }

    refresh(): this {
      const { task } = this;
      scheduler.cancel(task);
      if (task.delay !== undefined) task.due = scheduler.now + task.delay;
      if (!this.cleared) scheduler.enqueue(task);
      return this;
    }

    close(): this {
      this.cleared = true;
      return this.refresh();
    }

    ref(): this {
      this.referenced = true;
      return this;
    }

    unref(): this {
      this.referenced = false;
      return this;
    }

    hasRef(): boolean {
      return this.referenced;
    }

    [Symbol.toPrimitive](): number {
      return numbered.set(numbered.size + 1, this).size;
    }
  }

  const delayOf = (ms: unknown): number => (Number(ms) >= 1 && Number(ms) < 2 ** 31 ? Math.trunc(Number(ms)) : 1);
  const clear = (timer: unknown): void => void (timer instanceof Timer ? timer : numbered.get(Number(timer)))?.close();

  function promised(delay: number | undefined, value: unknown, { signal }: Waiting = {}): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (signal?.aborted) throw aborted(signal);
      const timer = new Timer(resolve, [value], delay);
      signal?.addEventListener('abort', () => reject(timer.close() && aborted(signal)), { once: true });
    });
  }

  const promises = {
    setTimeout: (ms: unknown, value?: unknown, options?: Waiting) => promised(delayOf(ms), value, options),
    setImmediate: (value?: unknown, options?: Waiting) => promised(undefined, value, options),
    async *setInterval(ms: unknown, value?: unknown, options?: Waiting) {
      for (;;) yield await promised(delayOf(ms), value, options);
    },
    scheduler: {
      wait: (ms: unknown, options?: Waiting) => promised(delayOf(ms), undefined, options),
      yield: () => promised(undefined, undefined),
    },
  };

  const timers = {
    setTimeout: (callback: Callback, ms?: unknown, ...args: unknown[]) => new Timer(callback, args, delayOf(ms)),
    setInterval: (callback: Callback, ms?: unknown, ...args: unknown[]) => new Timer(callback, args, delayOf(ms), true),
    setImmediate: (callback: Callback, ...args: unknown[]) => new Timer(callback, args),
    clearTimeout: clear,
    clearInterval: clear,
    clearImmediate: clear,
  };
  for (const name of ['setTimeout', 'setImmediate'] as const)
    Object.assign(timers[name], { [promisify.custom]: promises[name] });

  const soon =
    (kind: 'nextTick' | 'queueMicrotask', native: (callback: () => void) => void) =>
    (callback: Callback, ...args: unknown[]): void => {
      const run = bound(callback, undefined, args);
      const task = { actor: scheduler.running, kind, origin: here(), queue: kind, bare: isResolver(callback), run };
      if (scheduler.passes(kind)) native(() => scheduler.run(task));
      else scheduler.enqueue(task);
    };

  return {
    timers,
    promises,
    nextTick: soon('nextTick', nextTick),
    queueMicrotask: soon('queueMicrotask', queueMicrotask),
  };
}
