// Dudnik and Swift, "Condition Variables and Transactional Memory: Problem or Opportunity?". A wait is prepared inside a
// transaction, which commits, and is completed outside it.
import { atomically, cells, load, rmw, type Steps, store, until } from '../../hw/machine/instructions.js';
import { acquire, release } from '../../hw/machine/locks.js';
import { type Context, data } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { norec } from '../norec/reference.js';
import { Layer, type Layered, layered } from '../parts/layer.js';

/** Accessed both inside transactions and outside them. */
export const counter = (variable: string): Key => `cv:${variable}`;
const waiters = (variable: string): Key => `cv:${variable}:waiters`;
const queue = cells<readonly number[]>('cv:queue', []);
export const queueLock = cells('cv:lock', false);
const waiting = cells('cv:waiting', false);
/** The kernel's: a wake-up for a thread that is not blocked is forgotten. */
const blocked = cells('cv:blocked', false);

/** The wait, and the queue, which both kinds of signal share. */
export class Condvar extends Layer {
  /** The one that the client may wait on. */
  readonly variable: string;
  snapshot?: Value;
  prepared = false;

  constructor(context: Context) {
    super(context);
    this.variable = context.condition?.variable ?? '';
  }

  *prepareWait(): Steps {
    this.snapshot ??= yield* this.read(counter(this.variable));
    this.prepared = true;
  }

  *afterwards(committed: boolean): Steps {
    if (committed && this.prepared) yield* this.complete();
  }

  *complete(): Steps {
    yield* store(waiting(this.thread), true);
    if (yield* this.enter()) yield* this.kernelWait();
    yield* acquire(queueLock(this.variable));
    const queued = yield* load(queue(this.variable));
    if (queued.includes(this.thread))
      yield* store(
        queue(this.variable),
        queued.filter((each) => each !== this.thread),
      );
    yield* release(queueLock(this.variable));
    yield* store(waiting(this.thread), false);
  }

  /** Returns whether to sleep. Ours: the comparison is under the lock, so one who will not sleep absorbs no signal. */
  *enter(): Steps<boolean> {
    yield* acquire(queueLock(this.variable));
    const sleeps = yield* this.unsignalled();
    if (sleeps) yield* this.enqueue();
    yield* release(queueLock(this.variable));
    return sleeps;
  }

  *unsignalled(): Steps<boolean> {
    return (yield* load(data(counter(this.variable)))) === this.snapshot;
  }

  *enqueue(): Steps {
    yield* store(queue(this.variable), [...(yield* load(queue(this.variable))), this.thread]);
  }

  *kernelWait(): Steps {
    const [flag, own] = [waiting(this.thread), blocked(this.thread)];
    yield* atomically('kernel wait', ({ get, set }) => set(own, get(flag)));
    yield* until(own, (still) => !still);
  }

  /** Returns whether any thread is left in the queue. */
  *wake(variable: string, all: boolean): Steps<boolean> {
    yield* acquire(queueLock(variable));
    const queued = yield* load(queue(variable));
    const popped = all ? queued : queued.slice(0, 1);
    if (popped.length > 0) yield* store(queue(variable), queued.slice(popped.length));
    yield* release(queueLock(variable));
    for (const thread of popped) {
      yield* this.clearFlag(thread);
      yield* atomically('kernel wake', ({ set }) => set(blocked(thread), false));
    }
    return queued.length > popped.length;
  }

  *clearFlag(thread: number): Steps {
    yield* store(waiting(thread), false);
  }
}

/** Section 5: a signal is a commit action. */
export class Deferred extends Condvar {
  actions: [variable: string, all: boolean][] = [];

  *signalWaiters(variable: string, all: boolean): Steps {
    this.actions.push([variable, all]);
  }

  override *afterwards(committed: boolean): Steps {
    if (committed) for (const [variable, all] of this.actions) yield* this.deliver(variable, all);
    yield* super.afterwards(committed);
  }

  *deliver(variable: string, all: boolean): Steps {
    yield* this.increment(variable);
    yield* this.wake(variable, all);
  }

  *increment(variable: string): Steps {
    yield* rmw(data(counter(variable)), (count) => Number(count) + 1);
  }
}

/** Section 6: a signal wakes at once, by an escape from the transaction that no abort undoes. */
export class Speculative extends Condvar {
  override *prepareWait(): Steps {
    yield* super.prepareWait();
    yield* this.write(waiters(this.variable), 1);
  }

  *signalWaiters(variable: string, all: boolean): Steps {
    yield* this.write(counter(variable), Number(yield* this.read(counter(variable))) + 1);
    if ((yield* this.read(waiters(variable))) === 0) return;
    yield* this.write(waiters(variable), Number(yield* this.wake(variable, all)));
  }
}

export const signalling = (Kind: typeof Condvar): Layered => layered(Kind, { waitsBy: 'committing' });

export const withDeferredSignals = signalling(Deferred);
export const withSpeculativeSignals = signalling(Speculative);

export const txCondvars = withDeferredSignals('tx-condvars', norec);
