import { load, rmw, type Steps } from '../../hw/machine/instructions.js';
import { data, type TmModel } from '../../hw/machine/tm.js';
import { Futex, onFutex } from './futex.js';
import { counter, Deferred, Speculative } from './reference.js';
import { variant } from './variants.js';

const inKernel = (name: string, Kernel: typeof Futex): TmModel => variant(name, onFutex(Deferred, Kernel));

export const unlockedCompare = inKernel(
  'futex-unlocked-compare',
  class extends Futex {
    override *enter(thread: number, expected: unknown): Steps<boolean> {
      yield* this.count(1);
      if (!(yield* this.holds(expected))) {
        yield* this.count(-1);
        return false;
      }
      yield* this.lock();
      yield* this.markAsleep(thread);
      yield* this.enqueue(thread);
      yield* this.unlock();
      return true;
    }
  },
);

/** A waiter counts only once it is in the queue. */
export const lateCount = inKernel(
  'futex-late-count',
  class extends Futex {
    override *enter(thread: number, expected: unknown): Steps<boolean> {
      yield* this.lock();
      const sleeps = yield* this.holds(expected);
      if (sleeps) {
        yield* this.markAsleep(thread);
        yield* this.enqueue(thread);
        yield* this.count(1);
      }
      yield* this.unlock();
      return sleeps;
    }
  },
);

/** A waiter marks itself asleep after it has unlocked. */
export const lateSleep = inKernel(
  'futex-late-sleep',
  class extends Futex {
    override *markAsleep(): Steps {}

    override *enter(thread: number, expected: unknown): Steps<boolean> {
      const sleeps = yield* super.enter(thread, expected);
      if (sleeps) yield* super.markAsleep(thread);
      return sleeps;
    }
  },
);

/** A deferred signal would not notice, since its atomic increment is a barrier too. */
export const noBarrier = variant(
  'futex-no-barrier',
  onFutex(
    Speculative,
    class extends Futex {
      override *barrier(): Steps {}
    },
  ),
);

/** It passes the counter as it is now, and not as the transaction saw it. */
export const freshValue = variant(
  'futex-fresh-value',
  class extends onFutex(Deferred) {
    override *complete(): Steps {
      this.snapshot = yield* load(data(counter(this.variable)));
      yield* super.complete();
    }
  },
);

/** A futex has 32 bits. With one, it takes two signals to come back to the snapshot. */
export const wrappingCounter = variant(
  'futex-wrapping-counter',
  onFutex(
    class extends Deferred {
      override *increment(variable: string): Steps {
        yield* rmw(data(counter(variable)), (count) => 1 - Number(count));
      }
    },
  ),
);
