// Section 2.4: one transaction at a time may hold a token, and then never times out.
import { type Cell, cell, cells, rmw, type Steps, store, until } from '../../hw/machine/instructions.js';
import { acquire, release } from '../../hw/machine/locks.js';
import type { Context, TmModel } from '../../hw/machine/tm.js';
import { variantsOf } from '../parts/variant.js';
import { type Stripe, Tlrw, tlrw } from './reference.js';

// The token is a CLH lock. Each thread starts with the node of its own number, and node 0 is the first tail.
const tail = cell('tail', 0);
const busy = cells('busy', false);

/** Ours: the stripe that the irrevocable transaction is trying to lock. */
const wanted = cell<Stripe | null>('wanted', null);

export class Irrevocable extends Tlrw {
  readonly local: { node?: number };
  node = 0;

  constructor(context: Context) {
    super(context);
    this.local = context.local;
  }

  irrevocable(): boolean {
    return this.thread % 2 === 1;
  }

  *begin(): Steps {
    if (this.irrevocable()) yield* this.takeToken();
  }

  override *commit(): Steps {
    yield* super.commit();
    if (this.irrevocable()) yield* this.returnToken();
  }

  *takeToken(): Steps {
    const node = this.local.node ?? this.thread;
    yield* store(busy(node), true);
    const predecessor = yield* rmw(tail, () => node);
    yield* until(busy(predecessor), (held) => !held);
    [this.node, this.local.node] = [node, predecessor];
  }

  *returnToken(): Steps {
    yield* store(busy(this.node), false);
  }

  override *wait<T>(word: Cell<T>, ready: (value: T) => boolean): Steps {
    yield* this.irrevocable() ? until(word, ready) : super.wait(word, ready);
  }

  override *lockToRead(stripe: Stripe): Steps {
    yield* this.withPrecedence(stripe, super.lockToRead(stripe));
  }

  override *lockToWrite(stripe: Stripe): Steps {
    yield* this.withPrecedence(stripe, super.lockToWrite(stripe));
  }

  /** Ours. The byte-lock is not fair, so a rival that times out and retries could otherwise win it every time. */
  *withPrecedence(stripe: Stripe, locking: Steps): Steps {
    yield* this.irrevocable() ? store(wanted, stripe) : this.wait(wanted, (posted) => posted !== stripe);
    yield* locking;
    if (this.irrevocable()) yield* store(wanted, null);
  }
}

export const irrevocableVariant = variantsOf({
  ...tlrw,
  irrevocable: true,
  // Transaction 1 is the first attempt of thread 1.
  formulas: { irrevocability: 'always not abort(1)' },
});

/** The transactions of the odd threads are irrevocable. */
export const irrevocable: TmModel = irrevocableVariant('irrevocable', Irrevocable);

class AllIrrevocable extends Irrevocable {
  override irrevocable(): boolean {
    return true;
  }
}

export const clhToken = irrevocableVariant('clh-token', AllIrrevocable);

const bit = cell('irrevocableBit', false);

export const bitToken = irrevocableVariant(
  'bit-token',
  class extends AllIrrevocable {
    override *takeToken(): Steps {
      yield* acquire(bit);
    }

    override *returnToken(): Steps {
      yield* release(bit);
    }
  },
);
