// Wang, "Practical Condition Synchronization for Transactional Memory" (2016): a transaction that cannot go on is rolled
// back and sleeps, and writers decide from the values in memory whether to wake it.

import { cells, rmw, type Steps, when } from '../../hw/machine/instructions.js';
import { type Context, type Invariant, type Transaction, threadsUpTo } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { type Condition, keysIn, satisfied } from '../../spec/properties/waiting.js';
import { Layer, type Layered, layered } from '../parts/layer.js';
import { eager } from './eager.js';

/** When to wake: once one of these values has changed, or once the condition holds. */
export type Wish = { readonly values: readonly (readonly [Key, Value])[] } | { readonly condition: Condition };

/** A bit for each thread. */
const WAITERS: Key = 'sync:waiters';
/** 0, or the sleeper's wish as text. Ours: the paper's flag, function and arguments are one transactional word. */
export const asleep = (thread: number): Key => `sync:asleep${thread}`;
const semaphore = cells('sync:semaphore', 0);

export function* post(thread: number): Steps {
  yield* rmw(semaphore(thread), (count) => count + 1);
}

export function sleep(thread: number): Steps {
  const own = semaphore(thread);
  return when(
    'semaphore wait',
    ({ get }) => get(own) > 0,
    ({ get, set }) => set(own, get(own) - 1),
  );
}

export const invariants: Readonly<Record<string, Invariant>> = {
  'single-post': (peek, { threads }) =>
    Array.from({ length: threads }, (_, i) => peek(semaphore(i + 1))).every((count) => count <= 1),
};

/** Algorithm 4. Its subclasses say what to wish for. */
export class Deschedule extends Layer {
  readonly condition?: Condition;
  written: Key[] = [];
  /** What the attempt has read of the state before it. */
  seen = new Map<Key, Value>();
  wish?: Wish;

  constructor(context: Context) {
    super(context);
    this.condition = context.condition;
  }

  logs(): boolean {
    return false;
  }

  override *read(key: Key): Steps<Value> {
    const value = yield* super.read(key);
    if (this.logs() && !this.written.includes(key)) this.seen.set(key, value);
    return value;
  }

  override *write(key: Key, value: Value): Steps {
    yield* super.write(key, value);
    if (!this.written.includes(key)) this.written.push(key);
  }

  wrote(): boolean {
    return this.written.length > 0;
  }

  *afterwards(committed: boolean): Steps {
    if (this.wish) yield* this.deschedule(this.wish);
    else if (committed && this.wrote()) yield* this.wakeWaiters();
  }

  *granted(tx: Transaction, wish: Wish): Steps<boolean> {
    if ('values' in wish) {
      for (const [key, value] of wish.values) if ((yield* tx.read(key)) !== value) return true;
      return false;
    }
    const now = new Map<Key, Value>();
    for (const key of keysIn(wish.condition)) now.set(key, yield* tx.read(key));
    return satisfied(wish.condition, (key) => now.get(key) as Value);
  }

  *deschedule(wish: Wish): Steps {
    if (!(yield* this.transact(this.register, wish))) return;
    yield* sleep(this.thread);
    yield* this.transact(this.toggleMembership);
  }

  *register(tx: Transaction, wish: Wish): Steps<boolean> {
    if (yield* this.granted(tx, wish)) return false;
    yield* this.join(tx, wish);
    return true;
  }

  *join(tx: Transaction, wish: Wish): Steps {
    yield* this.toggleMembership(tx);
    yield* tx.write(asleep(this.thread), JSON.stringify(wish));
  }

  *toggleMembership(tx: Transaction): Steps {
    yield* tx.write(WAITERS, Number(yield* tx.read(WAITERS)) ^ (1 << this.thread));
  }

  *wakeWaiters(): Steps {
    for (const thread of yield* this.copyWaiters()) {
      if (yield* this.transact(this.shouldWake, thread)) yield* post(thread);
    }
  }

  copyWaiters(): Steps<number[]> {
    return this.transact(this.members);
  }

  *members(tx: Transaction): Steps<number[]> {
    const bits = Number(yield* tx.read(WAITERS));
    return threadsUpTo(this.threads).filter((thread) => bits & (1 << thread));
  }

  *shouldWake(tx: Transaction, thread: number): Steps<boolean> {
    const wish = yield* tx.read(asleep(thread));
    if (wish === 0 || !(yield* this.granted(tx, JSON.parse(String(wish))))) return false;
    yield* this.claim(tx, thread);
    return true;
  }

  *claim(tx: Transaction, thread: number): Steps {
    yield* tx.write(asleep(thread), 0);
  }
}

/** Algorithm 5. The first call only runs the transaction again, with its reads logged. */
export class Retry extends Deschedule {
  override logs(): boolean {
    return this.local.logging === true;
  }

  *prepareWait(): Steps {
    if (this.logs()) this.wish = { values: [...this.seen] };
    this.local.logging = !this.logs();
  }

  override *commit(): Steps {
    yield* super.commit();
    this.local.logging = false;
  }
}

/** Algorithm 6. Ours: a layer cannot read beneath a write, so it keeps what the client read of the listed keys. */
export class Await extends Deschedule {
  override logs(): boolean {
    return this.condition !== undefined;
  }

  *prepareWait(): Steps {
    const listed = keysIn(this.condition as Condition);
    this.wish = { values: [...this.seen].filter(([key]) => listed.includes(key)) };
  }
}

/** Algorithm 7. */
export class WaitPred extends Deschedule {
  *prepareWait(): Steps {
    this.wish = { condition: this.condition as Condition };
  }
}

export const descheduling = (Kind: typeof Deschedule): Layered => layered(Kind, { waitsBy: 'aborting', invariants });

export const withRetry = descheduling(Retry);
export const withAwait = descheduling(Await);
export const withWaitPred = descheduling(WaitPred);

export const conditionSync = withRetry('condition-sync', eager);
