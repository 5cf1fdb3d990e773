// TLRW (Dice and Shavit, 2010): two-phase locking on read-write byte-locks, with writes in place and an undo log.

import {
  type Cell,
  cas,
  cells,
  choose,
  fence,
  load,
  repeat,
  type Steps,
  store,
} from '../../hw/machine/instructions.js';
import { inOrder } from '../../hw/machine/sorted.js';
import { abort, type Context, data, type TmModel, type Transaction } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';

export type Stripe = string;

export const owner = cells('owner', 0);
/** By stripe and slot. */
export const flag = cells('flag', false);
/** The readers that have no slot. */
export const count = cells('count', 0);

export const isZero = (word: number): boolean => word === 0;

export class Tlrw implements Transaction {
  readonly thread: number;
  readonly threads: number;
  reading: Stripe[] = [];
  writing: Stripe[] = [];
  /** Newest first. */
  undo: [Key, Value][] = [];

  constructor({ thread, threads }: Context) {
    this.thread = thread;
    this.threads = threads;
  }

  /** The threads up to this number have a byte of their own in each lock. */
  slots(): number {
    return 48;
  }

  slotted(): boolean {
    return this.thread <= this.slots();
  }

  otherSlots(): number[] {
    const used = Array.from({ length: Math.min(this.slots(), this.threads) }, (_, i) => i + 1);
    return used.filter((slot) => slot !== this.thread);
  }

  stripe(key: Key): Stripe {
    return key;
  }

  *read(key: Key): Steps<Value> {
    const stripe = this.stripe(key);
    if (!this.owns(stripe) && !this.reading.includes(stripe)) yield* this.lockToRead(stripe);
    return yield* load(data(key));
  }

  *write(key: Key, value: Value): Steps {
    const stripe = this.stripe(key);
    if (!this.owns(stripe)) yield* this.lockToWrite(stripe);
    this.undo.unshift([key, yield* load(data(key))]);
    yield* store(data(key), value);
  }

  *commit(): Steps {
    yield* this.unlock();
  }

  *rollback(): Steps {
    yield* this.restore();
    yield* this.unlock();
  }

  *restore(): Steps {
    for (const [key, old] of this.undo) yield* store(data(key), old);
  }

  *unlock(): Steps {
    for (const stripe of this.writing) yield* this.disown(stripe);
    for (const stripe of this.reading) yield* this.depart(stripe);
  }

  owns(stripe: Stripe): boolean {
    return this.writing.includes(stripe);
  }

  *lockToRead(stripe: Stripe): Steps {
    yield* repeat(this, () => this.tryToRead(stripe));
    this.reading = inOrder([...this.reading, stripe]);
  }

  *tryToRead(stripe: Stripe): Steps<boolean> {
    yield* this.arrive(stripe);
    if ((yield* load(owner(stripe))) === 0) return true;
    yield* this.depart(stripe);
    yield* this.giveWay(stripe);
    return false;
  }

  *arrive(stripe: Stripe): Steps {
    if (!this.slotted()) return yield* this.add(count(stripe), 1);
    yield* store(flag(stripe, this.thread), true);
    yield* this.barrier();
  }

  *depart(stripe: Stripe): Steps {
    yield* this.slotted() ? store(flag(stripe, this.thread), false) : this.add(count(stripe), -1);
  }

  /** Ours, for an unslotted reader: the paper has it try again at once. */
  *giveWay(stripe: Stripe): Steps {
    yield* this.wait(owner(stripe), isZero);
  }

  *lockToWrite(stripe: Stripe): Steps {
    yield* repeat(this, () => this.tryToOwn(stripe));
    this.writing = inOrder([...this.writing, stripe]);
    if (this.reading.includes(stripe)) yield* this.upgrade(stripe);
    yield* this.drain(stripe);
  }

  *tryToOwn(stripe: Stripe): Steps<boolean> {
    if (yield* cas(owner(stripe), 0, this.thread)) return true;
    yield* this.wait(owner(stripe), isZero);
    return false;
  }

  *disown(stripe: Stripe): Steps {
    yield* store(owner(stripe), 0);
  }

  *upgrade(stripe: Stripe): Steps {
    yield* this.depart(stripe);
    this.reading = this.reading.filter((each) => each !== stripe);
  }

  *drain(stripe: Stripe): Steps {
    for (const slot of this.otherSlots()) yield* this.wait(flag(stripe, slot), (raised) => !raised);
    yield* this.wait(count(stripe), isZero);
  }

  *barrier(): Steps {
    yield* fence();
  }

  *add(counter: Cell<number>, amount: number): Steps {
    yield* repeat(this, function* () {
      const old = yield* load(counter);
      return yield* cas(counter, old, old + amount);
    });
  }

  /**
   * A spin with a time-out of any length. Loads that fail change nothing, so only the last one is a step, and the
   * scheduler chooses the outcome by when it runs it. Unlike with `choose`, no run can put off the time-out for ever.
   */
  *wait<T>(word: Cell<T>, ready: (value: T) => boolean): Steps {
    if (!ready(yield* load(word))) abort();
  }

  /** Between the rounds of a loop that writes, and so cannot be shortened to its last round. */
  *mayTimeOut(): Steps {
    if ((yield* choose(['time out', 'try again'])) === 'time out') abort();
  }
}

/** Derives a variant from another, so that they can be combined. */
export type Change = (Base: typeof Tlrw) => typeof Tlrw;

export const tlrw: TmModel = {
  id: 'tlrw',
  transaction: (context) => new Tlrw(context),
  invariants: { 'reader-count': (peek, { keys }) => keys.every((key) => peek(count(key)) >= 0) },
};
