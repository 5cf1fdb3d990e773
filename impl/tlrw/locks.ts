// The other read-write locks of sections 2.2 and 3.
import { atomically, cas, cells, load, type Steps, store } from '../../hw/machine/instructions.js';
import { abort } from '../../hw/machine/tm.js';
import { count, flag, isZero, owner, type Stripe, Tlrw } from './reference.js';

const BYTES_IN_A_LOAD = 8;

/** ByteLock-128. The slots after the first 48 are in a second cache line, and a writer looks at a word of them at a time. */
export class TwoLines extends Tlrw {
  override slots(): number {
    return 112;
  }

  /** From 0. Ours: threads take slots in the two lines by turns while both have room, so that two threads use both. */
  byte(thread: number): number {
    if (thread > 2 * 48) return thread - 1;
    return Math.floor((thread - 1) / 2) + (thread % 2 === 0 ? 48 : 0);
  }

  /** The other threads that have slots, by the word that holds their bytes. */
  words(): number[][] {
    const wordOf = (thread: number): number => Math.floor(this.byte(thread) / BYTES_IN_A_LOAD);
    const others = this.otherSlots();
    const words = Array.from({ length: this.slots() / BYTES_IN_A_LOAD }, (_, word) =>
      others.filter((thread) => wordOf(thread) === word),
    );
    return words.filter((threads) => threads.length > 0);
  }

  override *drain(stripe: Stripe): Steps {
    for (const threads of this.words()) {
      const flags = threads.map((thread) => flag(stripe, thread));
      // As in `wait`, only the last look before the time-out is modelled.
      if (yield* atomically('load a word of flags', ({ get }) => flags.some(get))) abort();
    }
    yield* this.wait(count(stripe), isZero);
  }
}

const mask = cells('mask', 0);

/** The bytes are the bits of one word. */
export class BitLock extends Tlrw {
  override *arrive(stripe: Stripe): Steps {
    yield* this.slotted() ? this.add(mask(stripe), 1 << this.thread) : super.arrive(stripe);
  }

  override *depart(stripe: Stripe): Steps {
    yield* this.slotted() ? this.add(mask(stripe), -(1 << this.thread)) : super.depart(stripe);
  }

  override *drain(stripe: Stripe): Steps {
    yield* this.wait(mask(stripe), isZero);
    yield* this.wait(count(stripe), isZero);
  }
}

export const arrivals = cells('arrivals', 0);
export const departures = cells('departures', 0);

/** Readers count their arrivals in one word and their departures in another. */
export class IoMux extends Tlrw {
  override *arrive(stripe: Stripe): Steps {
    yield* this.add(arrivals(stripe), 1);
  }

  override *depart(stripe: Stripe): Steps {
    yield* this.add(departures(stripe), 1);
  }

  /** As in `wait`, only the last look before the time-out is modelled. */
  override *drain(stripe: Stripe): Steps {
    if (!(yield* this.empty(stripe))) abort();
  }

  /** The order is ours: whoever is counted as gone must also be counted as come. */
  *empty(stripe: Stripe): Steps<boolean> {
    const gone = yield* load(departures(stripe));
    return (yield* load(arrivals(stripe))) === gone;
  }
}

/** By stripe and slot. It shares a byte with the read flag, but only its own thread stores to that byte. */
const writeBit = cells('writeBit', false);
const ownerLock = cells('ownerLock', false);

const isClear = (set: boolean): boolean => !set;

/** Slotted writers exclude each other by flags too, and unslotted ones by `ownerLock`. */
export class Casless extends Tlrw {
  /** The stripe whose `ownerLock` we hold while we do not own it yet. */
  contested?: Stripe = undefined;

  override *tryToOwn(stripe: Stripe): Steps<boolean> {
    const won = yield* this.slotted() ? this.raiseBit(stripe) : this.takeOwnerLock(stripe);
    if (won) yield* store(owner(stripe), this.thread);
    return won;
  }

  *raiseBit(stripe: Stripe): Steps<boolean> {
    yield* store(writeBit(stripe, this.thread), true);
    yield* this.barrier();
    for (const rival of [...this.otherSlots().map((slot) => writeBit(stripe, slot)), ownerLock(stripe)]) {
      if (!(yield* load(rival))) continue;
      yield* this.withdraw(stripe);
      yield* this.mayTimeOut();
      return false;
    }
    return true;
  }

  /** Ours: a writer that finds a bit raised keeps `ownerLock`, and waits. */
  *takeOwnerLock(stripe: Stripe): Steps<boolean> {
    if (!(yield* cas(ownerLock(stripe), false, true))) {
      yield* this.wait(ownerLock(stripe), isClear);
      return false;
    }
    this.contested = stripe;
    for (const slot of this.otherSlots()) yield* this.wait(writeBit(stripe, slot), isClear);
    this.contested = undefined;
    return true;
  }

  *withdraw(stripe: Stripe): Steps {
    yield* store(this.slotted() ? writeBit(stripe, this.thread) : ownerLock(stripe), false);
  }

  override *drain(stripe: Stripe): Steps {
    yield* this.barrier();
    yield* super.drain(stripe);
  }

  override *disown(stripe: Stripe): Steps {
    yield* super.disown(stripe);
    yield* this.withdraw(stripe);
  }

  override *rollback(): Steps {
    if (this.contested !== undefined) yield* this.withdraw(this.contested);
    yield* super.rollback();
  }
}
