// Section 5.1, for Linux: one system call compares the counter, joins the queue and sleeps. The paper takes that call as
// atomic. Its steps here are ours: a lock, a count of waiters that lets a waker skip the lock, and the task's state.
import { cells, fence, load, rmw, type Steps, store, until } from '../../hw/machine/instructions.js';
import { acquire, release } from '../../hw/machine/locks.js';
import { data } from '../../hw/machine/tm.js';
import { globalLock } from '../global-lock/reference.js';
import { norec } from '../norec/reference.js';
import { tlrw } from '../tlrw/reference.js';
import { type Condvar, counter, Deferred, Speculative } from './reference.js';
import { variant } from './variants.js';

const lock = cells('futex:lock', false);
const queue = cells<readonly number[]>('futex:queue', []);
/** Those in the queue, and those who are about to look at the word. */
const waiters = cells('futex:waiters', 0);
const asleep = cells('futex:asleep', false);

/** The kernel's side, for the counter of one condition variable. */
export class Futex {
  constructor(readonly variable: string) {}

  *wait(thread: number, expected: unknown): Steps {
    if (yield* this.enter(thread, expected)) yield* until(asleep(thread), (still) => !still);
  }

  /** Returns whether to sleep. */
  *enter(thread: number, expected: unknown): Steps<boolean> {
    yield* this.count(1);
    yield* this.lock();
    const sleeps = yield* this.holds(expected);
    if (sleeps) {
      yield* this.markAsleep(thread);
      yield* this.enqueue(thread);
    } else yield* this.count(-1);
    yield* this.unlock();
    return sleeps;
  }

  *holds(expected: unknown): Steps<boolean> {
    return (yield* load(data(counter(this.variable)))) === expected;
  }

  *markAsleep(thread: number): Steps {
    yield* store(asleep(thread), true);
  }

  *enqueue(thread: number): Steps {
    yield* store(queue(this.variable), [...(yield* load(queue(this.variable))), thread]);
  }

  /** Returns how many it woke. */
  *wake(all: boolean): Steps<number> {
    yield* this.barrier();
    if ((yield* load(waiters(this.variable))) === 0) return 0;
    yield* this.lock();
    const queued = yield* load(queue(this.variable));
    const woken = all ? queued : queued.slice(0, 1);
    yield* store(queue(this.variable), queued.slice(woken.length));
    yield* this.count(-woken.length);
    yield* this.unlock();
    for (const thread of woken) yield* store(asleep(thread), false);
    return woken.length;
  }

  /** Either the waker sees the waiter counted, or the waiter sees the new word. */
  *barrier(): Steps {
    yield* fence();
  }

  *count(change: number): Steps {
    yield* rmw(waiters(this.variable), (old) => old + change);
  }

  lock(): Steps {
    return acquire(lock(this.variable));
  }

  unlock(): Steps {
    return release(lock(this.variable));
  }
}

export const onFutex = (Base: typeof Condvar, Kernel = Futex): typeof Condvar =>
  class extends Base {
    override complete(): Steps {
      return new Kernel(this.variable).wait(this.thread, this.snapshot);
    }

    /** Ours: the call does not say whether any waiters are left, so we must suppose it of one that woke somebody. */
    override *wake(variable: string, all: boolean): Steps<boolean> {
      return (yield* new Kernel(variable).wake(all)) > 0;
    }
  };

export const futex = variant('futex', onFutex(Deferred), norec);
export const futexOverLock = variant('futex-over-global-lock', onFutex(Deferred), globalLock);
export const speculativeFutex = variant('speculative-futex', onFutex(Speculative), globalLock);
export const speculativeFutexOverTlrw = variant('speculative-futex-over-tlrw', onFutex(Speculative), tlrw);
