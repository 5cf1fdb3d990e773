// Runs rewritten synchronous code as a thread: a stack of generators, which can stop at its top and be resumed.
import { type CallHooks, MARK, type Thread } from '../../source/async/calls.js';
import type { Site } from '../../source/async/transform.js';

export type Callable = (...args: unknown[]) => unknown;

/** What a thread yields when it stops: how to have it resumed. */
export type Pause = (resume: () => void) => void;

/** For a call at which a thread may stop, the thread that makes it. */
export type Stopping = (callee: Callable, args: unknown[], site?: Site) => Thread | undefined;

/** Native loops would run a callback without a break. These say at which result each ends early. */
const LOOPS = new Map<unknown, boolean | undefined>([
  ...[Array, Map, Set].map(({ prototype }) => [prototype.forEach, undefined] as const),
  ...(['map', 'flatMap', 'filter'] as const).map((name) => [Array.prototype[name], undefined] as const),
  ...(['some', 'find', 'findIndex'] as const).map((name) => [Array.prototype[name], true] as const),
  [Array.prototype.every, false],
]);

export class Threads {
  private readonly marks = new WeakMap<Callable, string | undefined>();
  private readonly bindings = new WeakMap<Callable, unknown[]>();
  /** The mark of the function that a thread is calling, and the generator which that function handed back. */
  private wanted?: string;
  private handed?: Thread;
  /** How many of the callers on the stack cannot stop. */
  private unbroken = 0;
  private outcome: unknown;

  constructor(
    private readonly sites: readonly Site[],
    private readonly stopping: Stopping,
  ) {}

  readonly hooks: CallHooks = {
    same: (value) => value,
    callee:
      (callee, self, at) =>
      (...args) =>
        this.call(callee as Callable, self, args, this.sites[at]),
    body: (thread, mark) => {
      if (this.wanted !== mark) return this.finish(thread);
      this.wanted = undefined;
      this.handed = thread;
      return thread;
    },
    pauses: (thread) => {
      const { done, value } = thread.next();
      this.outcome = done ? value : this.rest(thread, value as Pause);
      return !done;
    },
    rest: () => this.outcome as Promise<[unknown]>,
    result: () => this.outcome,
  };

  /** Calls a function as a thread. Returns its result, or a promise of that if it stops. */
  start(callee: Callable, self: unknown, args: unknown[]): unknown {
    const { pauses, rest, result } = this.hooks;
    return pauses(this.call(callee, self, args)) ? rest().then(([value]) => value) : result();
  }

  private finish(thread: Thread): unknown {
    this.unbroken++;
    try {
      return thread.next().value;
    } finally {
      this.unbroken--;
    }
  }

  /** The result is boxed, in case it is itself a promise. */
  private rest(thread: Thread, pause: Pause): Promise<[unknown]> {
    return new Promise((resolve, reject) => {
      const resume = (): void => {
        try {
          const { done, value } = thread.next();
          if (done) resolve([value]);
          else (value as Pause)(resume);
        } catch (error) {
          reject(error);
        }
      };
      pause(resume);
    });
  }

  private markOf(callee: unknown): string | undefined {
    if (typeof callee !== 'function') return undefined;
    const code = callee as Callable;
    if (!this.marks.has(code)) this.marks.set(code, MARK.exec(Function.prototype.toString.call(code).slice(-40))?.[1]);
    return this.marks.get(code);
  }

  private *call(callee: Callable, self: unknown, args: unknown[], site?: Site): Thread {
    if (typeof callee !== 'function') throw new TypeError(`${String(callee)} is not a function`);
    const stopping = this.unbroken === 0 && this.stopping(callee, args, site);
    if (stopping) return yield* stopping;
    const { call, apply, bind } = Function.prototype;
    const [first, ...others] = args;
    if (callee === call) return yield* this.call(self as Callable, first, others, site);
    if (callee === apply) return yield* this.call(self as Callable, first, Array.from((others[0] ?? []) as []), site);
    const [target, receiver, ...given] = this.bindings.get(callee) ?? [];
    if (target) return yield* this.call(target as Callable, receiver, [...given, ...args], site);
    if (LOOPS.has(callee) && this.markOf(first) && [Array, Map, Set].some((type) => self instanceof type))
      return yield* this.loop(callee, self as unknown[], first as Callable, others[0]);
    this.wanted = this.markOf(callee);
    let result: unknown;
    try {
      result = Reflect.apply(callee, self, args);
    } finally {
      this.wanted = undefined;
    }
    if (callee === bind) this.bindings.set(result as Callable, [self, ...args]);
    return result && result === this.handed ? yield* this.handed : result;
  }

  /** Makes the calls, and then lets the native method make what it does of their results. */
  private *loop(method: Callable, items: unknown[], callback: Callable, self: unknown): Thread {
    const [seen, results]: unknown[][] = [[], []];
    const { length } = items;
    const visitsHoles = method.name.startsWith('find');
    for (const [key, item] of items.entries()) {
      if (Array.isArray(items) && key >= length) break;
      if (Array.isArray(items) && !visitsHoles && !(key in items)) continue;
      const result = yield* this.call(callback, self, [item, key, items]);
      if (method.name === 'forEach') continue;
      [seen[key], results[key]] = [item, result];
      if (Boolean(result) === LOOPS.get(method)) break;
    }
    return method.name === 'forEach' ? undefined : method.call(seen, (_: unknown, key: number) => results[key]);
  }
}
