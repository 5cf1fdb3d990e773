// A wrapper that also runs transactions of its own on the TM beneath it.

import { ModelError } from '../../hw/machine/errors.js';
import { repeat, type Steps } from '../../hw/machine/instructions.js';
import { ABORT, type Context, type TmModel, type Transaction } from '../../hw/machine/tm.js';
import { Wrapper } from './wrapper.js';

/**
 * Its keys and cells have a colon in their names, which those of bases and clients do not. It drops an inner transaction
 * that has ended, so that threads do not differ by what that held.
 */
export class Layer extends Wrapper {
  readonly thread: number;
  readonly threads: number;
  readonly local: Context['local'];
  /** On its way out of the loop in `transact`. */
  private result: unknown;

  constructor({ thread, threads, local }: Context) {
    super();
    this.thread = thread;
    this.threads = threads;
    this.local = local;
  }

  /** A method, since a descriptor with a function among its fields is never merged. */
  base(): TmModel {
    throw new ModelError('a layer needs a base');
  }

  override *begin(): Steps {
    yield* this.open();
  }

  override *commit(): Steps {
    yield* super.commit();
    this.inner = undefined;
  }

  override *rollback(): Steps {
    yield* super.rollback();
    this.inner = undefined;
  }

  /** Runs one of the layer's methods as a transaction of its own, until it commits. The history does not show it. */
  *transact<Args extends unknown[], T>(body: (tx: Transaction, ...args: Args) => Steps<T>, ...args: Args): Steps<T> {
    yield* repeat(this, () => this.attempt(body, args));
    const result = this.result as T;
    this.result = undefined;
    return result;
  }

  private *attempt<Args extends unknown[]>(
    body: (tx: Transaction, ...args: Args) => Steps<unknown>,
    args: Args,
  ): Steps<boolean> {
    try {
      const tx = yield* this.open();
      const result = yield* body.call(this, tx, ...args);
      yield* tx.commit();
      this.inner = undefined;
      this.result = result;
      return true;
    } catch (signal) {
      if (signal !== ABORT) throw signal;
      yield* this.rollback();
      return false;
    }
  }

  private *open(): Steps<Transaction> {
    const base = this.base();
    this.local.base ??= {};
    this.inner = base.transaction({
      get id(): never {
        throw new ModelError(`${base.id} needs attempt ids, and a layer has none for its own transactions`);
      },
      thread: this.thread,
      threads: this.threads,
      readOnly: false,
      declared: { reads: [], writes: [] },
      local: this.local.base as Context['local'],
    });
    yield* super.begin();
    return this.inner;
  }
}

export type Layered = (id: string, base: TmModel) => TmModel;

export const layered =
  (Kind: typeof Layer, traits: Pick<TmModel, 'waitsBy' | 'invariants'>): Layered =>
  (id, base) => {
    if (base.partialRollback || base.declaresKeys || base.waitsBy || base.daemons)
      throw new ModelError(`${base.id} asks more of its clients than a layer can give`);
    if (base.irrevocable && traits.waitsBy === 'aborting')
      throw new ModelError(`${base.id} is irrevocable, so an attempt cannot wait by aborting`);
    class Over extends Kind {
      override base(): TmModel {
        return base;
      }
    }
    const { irrevocable, indirect } = base;
    return { id, irrevocable, indirect, ...traits, transaction: (context) => new Over(context) };
  };
