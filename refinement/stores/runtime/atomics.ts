// `Atomics` on shared memory, for clients that are threads. Each may be stopped just before a call, and just after it.
import type { Thread } from '../../source/async/calls.js';
import type { Site } from '../../source/async/transform.js';
import type { Scheduler } from '../schedule/scheduler.js';
import type { Task } from '../schedule/task.js';
import type { Callable, Pause, Stopping } from './threads.js';

type Words = Int32Array | BigInt64Array;

interface Sleeper {
  readonly buffer: ArrayBufferLike;
  readonly offset: number;
  wake(outcome: string): void;
}

const NATIVE: Record<string, Callable> = Object.fromEntries(
  Object.getOwnPropertyNames(Atomics).map((name) => [name, Reflect.get(Atomics, name)]),
);

const isShared = (words: unknown): words is Words => (words as Words)?.buffer instanceof SharedArrayBuffer;
const offsetOf = (words: Words, index: unknown): number => words.byteOffset + words.BYTES_PER_ELEMENT * Number(index);

export class SharedMemory {
  /** The store has called `Atomics` on shared memory. */
  used = false;
  /** Clients are threads. Until then, the calls are Node's own. */
  threaded = false;
  private sleepers: Sleeper[] = [];
  private readonly names = new Map<unknown, string>();

  /** It replaces the functions of `Atomics`. They call `missed` when a client calls them where it cannot be stopped. */
  constructor(
    private readonly scheduler: Scheduler,
    missed: () => void,
  ) {
    for (const name of Object.keys(NATIVE)) {
      const watched = (...args: unknown[]): unknown => {
        if (!isShared(args[0])) return NATIVE[name](...args);
        this.used = true;
        if (scheduler.running.isClient) missed();
        return this.threaded ? this.perform(name, args) : NATIVE[name](...args);
      };
      this.names.set(watched, name);
      Reflect.set(Atomics, name, watched);
    }
  }

  restart(): void {
    this.sleepers = [];
  }

  readonly stopping: Stopping = (callee, args, site) => {
    const name = this.names.get(callee);
    return name && isShared(args[0]) && this.scheduler.running.isClient ? this.call(name, args, site) : undefined;
  };

  private *call(name: string, args: unknown[], site?: Site): Thread {
    yield* this.stop(`before Atomics.${name}`, site);
    const result = this.perform(name === 'wait' ? 'waitAsync' : name, args) as { async?: boolean; value?: unknown };
    if (name === 'wait') return result.async ? yield* this.sleep(result.value as Promise<string>, site) : result.value;
    // What follows may touch shared memory without `Atomics`.
    yield* this.stop(`after Atomics.${name}`, site);
    return result;
  }

  private *stop(label: string, site?: Site): Thread<void> {
    const { scheduler } = this;
    const task: Task = { actor: scheduler.running, kind: 'Atomics', site, label, run() {} };
    if (scheduler.passes('Atomics', site)) scheduler.enter(task);
    else yield ((run) => scheduler.enqueue({ ...task, run })) satisfies Pause;
  }

  private *sleep(woken: Promise<string>, site?: Site): Thread {
    const { scheduler } = this;
    const task: Task = { actor: scheduler.running, kind: 'Atomics', site, label: 'in Atomics.wait', run() {} };
    let outcome: string | undefined;
    scheduler.observer?.expected(task);
    yield ((resume) =>
      woken.then((value) => {
        [outcome, task.run] = [value, resume];
        scheduler.enqueue(task);
      })) satisfies Pause;
    return outcome;
  }

  private perform(name: string, args: unknown[]): unknown {
    const [words, index, value, timeout = Infinity] = args as [Words, number, unknown, number?];
    if (name === 'notify') {
      const here = this.sleepers.filter(
        ({ buffer, offset }) => buffer === words.buffer && offset === offsetOf(words, index),
      );
      return here.slice(0, Number(value ?? Infinity)).map(({ wake }) => wake('ok')).length;
    }
    if (!name.startsWith('wait')) return NATIVE[name](...args);
    const now = NATIVE.wait(words, index, value, 0);
    if (name === 'waitAsync') {
      const sleeps = now === 'timed-out' && timeout > 0;
      return { async: sleeps, value: sleeps ? this.sleeper(words, index, timeout) : now };
    }
    if (now === 'timed-out' && timeout === Infinity)
      throw new Error('Atomics.wait would block for ever, since this client cannot be stopped here');
    if (now === 'timed-out') this.scheduler.now += timeout;
    return now;
  }

  private sleeper(words: Words, index: number, timeout: number): Promise<string> {
    return new Promise((resolve) => {
      const wake = (outcome: string): void => {
        this.sleepers = this.sleepers.filter((each) => each.wake !== wake);
        clearTimeout(timer);
        resolve(outcome);
      };
      // These timers are the virtual ones.
      const timer = timeout < Infinity ? setTimeout(wake, timeout, 'timed-out') : undefined;
      this.sleepers.push({ buffer: words.buffer, offset: offsetOf(words, index), wake });
    });
  }
}
