// Puts the scheduler's timers, clocks and randomness in place of Node's. This is for a process of our own.
import { performance } from 'node:perf_hooks';
import process from 'node:process';
import type { Site } from '../../source/async/transform.js';
import type { Scheduler } from '../schedule/scheduler.js';
import { virtualTimers } from './timers.js';

/** An object with some of its members replaced. Node's own code still has the original. */
function amended<A extends object>(original: A, members: Readonly<Record<string, unknown>>, bind = false): A {
  return new Proxy(original, {
    get(target, name) {
      const value = Object.hasOwn(members, name) ? members[name as string] : Reflect.get(target, name);
      return bind && typeof value === 'function' ? value.bind(target) : value;
    },
    set: (target, name, value) => Reflect.set(target, name, value),
  });
}

export interface World {
  readonly scheduler: Scheduler;
  here(): Site | undefined;
  random(): number;
}

/** Returns what to do with each module that Node loads for the store. */
export function virtualize({ scheduler, here, random }: World): (id: string, exports: unknown) => unknown {
  const { timers, promises, nextTick, queueMicrotask } = virtualTimers(scheduler, here);
  const RealDate = Date;
  const epoch = 1000 * Math.floor(Date.now() / 1000);
  const elapsed = (): number => scheduler.readClock();
  const now = (): number => Math.floor(epoch + elapsed());
  const nanoseconds = (): bigint => BigInt(Math.round(elapsed() * 1e6));
  const hrtime = ([seconds, rest] = [0, 0]): number[] => {
    const since = nanoseconds() - BigInt(seconds) * 10n ** 9n - BigInt(rest);
    return [Number(since / 10n ** 9n), Number(since % 10n ** 9n)];
  };
  const globals = {
    ...timers,
    queueMicrotask,
    Date: new Proxy(RealDate, {
      get: (target, name) => (name === 'now' ? now : Reflect.get(target, name)),
      apply: () => String(new RealDate(now())),
      construct: (target, args, derived) => Reflect.construct(target, args.length > 0 ? args : [now()], derived),
    }),
    performance: amended(performance, { now: elapsed }, true),
    process: amended(process, {
      nextTick,
      hrtime: Object.assign(hrtime, { bigint: nanoseconds }),
      uptime: () => elapsed() / 1000,
      send: undefined,
      exit(code?: number): never {
        throw new Error(`the store called process.exit(${code ?? ''})`);
      },
    }),
  };
  Object.assign(globalThis, globals);
  Math.random = random;
  AbortSignal.timeout = (ms) => {
    const controller = new AbortController();
    const reason = new DOMException('The operation was aborted due to timeout', 'TimeoutError');
    timers.setTimeout(() => controller.abort(reason), ms);
    return controller.signal;
  };

  return (id, exports) => {
    if (id.endsWith('.node')) scheduler.outside.used.add(`the native module ${id.split(/[\\/]/).at(-1)}`);
    if (id === 'node:timers') return { ...timers, promises };
    if (id === 'node:timers/promises') return promises;
    if (id === 'node:process') return globals.process;
    return id === 'node:perf_hooks' ? amended(exports as object, { performance: globals.performance }) : exports;
  };
}
