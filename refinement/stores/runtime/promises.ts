// What transformed code calls where it waits for a promise.
import type { AwaitHooks } from '../../source/async/awaits.js';
import type { Site } from '../../source/async/transform.js';
import type { Scheduler } from '../schedule/scheduler.js';
import type { Task } from '../schedule/task.js';

type Handler = ((outcome?: unknown) => unknown) | undefined;
type Methods = Partial<Record<string | symbol, (...args: unknown[]) => unknown>>;

const { then } = Promise.prototype;
const nothing = (): void => {};

export function awaitHooks(scheduler: Scheduler, sites: readonly Site[]): AwaitHooks {
  let marked: number | undefined;

  function wait(value: unknown, at: number): unknown {
    const task: Task = { actor: scheduler.running, kind: 'await', site: sites[at], run: nothing };
    scheduler.observer?.expected(task);
    const promise = Promise.resolve(value);
    if (scheduler.passes('await', task.site)) {
      // This reaction comes just before that of the `await`, and so changes no order.
      const enter = (): void => scheduler.enter(task);
      then.call(promise, enter, enter);
      return promise;
    }
    return new Promise((resolve, reject) => {
      const hold =
        (settle: (outcome: unknown) => void) =>
        (outcome: unknown): void => {
          task.run = () => settle(outcome);
          scheduler.enqueue(task);
        };
      then.call(promise, hold(resolve), hold(reject));
    });
  }

  function react(
    promise: Promise<unknown>,
    method: 'then' | 'catch' | 'finally',
    site: Site,
    handlers: Handler[],
  ): unknown {
    const task: Task = { actor: scheduler.running, kind: 'reaction', site, queue: promise, run: nothing };
    if (method !== 'catch' && handlers[0]) scheduler.observer?.expected(task);
    const passes = scheduler.passes('reaction', site);
    const held = (handler: Handler): Handler => {
      if (typeof handler !== 'function') return handler;
      return (...outcome) => {
        if (passes) {
          scheduler.enter(task);
          return handler(...outcome);
        }
        const turn = new Promise<void>((resolve) => {
          task.run = resolve;
          scheduler.enqueue(task);
        });
        return then.call(turn, () => handler(...outcome));
      };
    };
    return (promise as unknown as Methods)[method]?.(...handlers.map(held));
  }

  return {
    wait,
    mark(value, at) {
      marked = at;
      return value;
    },
    made(promise, at) {
      scheduler.observer?.promised(scheduler.running, sites[at]);
      return promise;
    },
    on(value, at) {
      const site = sites[marked ?? at];
      marked = undefined;
      if (!(value instanceof Promise)) return value;
      return {
        // biome-ignore lint/suspicious/noThenProperty: it stands in for the promise during one call.
        then: (...handlers: Handler[]) => react(value, 'then', site, handlers),
        catch: (...handlers: Handler[]) => react(value, 'catch', site, handlers),
        finally: (...handlers: Handler[]) => react(value, 'finally', site, handlers),
      };
    },
    each(values, at) {
      const source = values as Methods | undefined;
      const kind = source?.[Symbol.asyncIterator] ? Symbol.asyncIterator : Symbol.iterator;
      if (typeof source?.[kind] !== 'function') return values;
      const iterator = source[kind]() as Methods;
      // Over a plain iterator, the loop awaits each value, and not the step that brings it.
      const held = (step: unknown): unknown => {
        if (kind === Symbol.asyncIterator) return wait(step, at);
        const { done, value } = step as IteratorResult<unknown>;
        return { done, value: wait(value, at) };
      };
      const method = (name: string): unknown => iterator[name] && (() => held(iterator[name]?.()));
      return { [kind]: () => ({ next: method('next'), return: method('return') }) };
    },
  };
}
