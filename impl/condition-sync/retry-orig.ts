// Algorithm 1, the original Retry. It compares locks and not values, so it is part of the STM and no layer over it.
import { cell, load, type Steps, store } from '../../hw/machine/instructions.js';
import { acquire, release } from '../../hw/machine/locks.js';
import type { TmModel } from '../../hw/machine/tm.js';
import type { Key } from '../../spec/history/history.js';
import { Eager, lock } from './eager.js';
import { invariants, post, sleep } from './reference.js';

const guard = cell('sync:guard', false);
const waiting = cell<readonly { readonly thread: number; readonly reads: readonly Key[] }[]>('sync:waiting', []);

class RetryOrig extends Eager {
  retrying = false;

  *prepareWait(): Steps {
    this.retrying = true;
  }

  *afterwards(committed: boolean): Steps {
    if (this.retrying) yield* this.deschedule();
    else if (committed && this.held.size > 0) yield* this.wakeWaiters();
  }

  *deschedule(): Steps {
    yield* acquire(guard);
    const valid = yield* this.stillValid();
    if (valid) yield* store(waiting, [...(yield* load(waiting)), { thread: this.thread, reads: this.reads }]);
    yield* release(guard);
    if (valid) yield* sleep(this.thread);
  }

  /** Ours: a version that our own rollback wrote is no change. */
  *stillValid(): Steps<boolean> {
    for (const key of this.reads) {
      const word = yield* load(lock(key));
      if (!this.current(word) && !(word.owner === 0 && this.held.get(key) === word.v - 1)) return false;
    }
    return true;
  }

  *wakeWaiters(): Steps {
    yield* acquire(guard);
    const all = yield* load(waiting);
    const woken = all.filter(({ reads }) => reads.some((key) => this.held.has(key)));
    if (woken.length > 0)
      yield* store(
        waiting,
        all.filter((each) => !woken.includes(each)),
      );
    for (const { thread } of woken) yield* post(thread);
    yield* release(guard);
  }
}

export const retryOrig: TmModel = {
  id: 'condition-sync/retry-orig',
  waitsBy: 'aborting',
  invariants,
  transaction: (context) => new RetryOrig(context),
};
