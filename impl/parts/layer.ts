// A layer adds to a TM through its interface alone, so it is a function from one model to another.
import { ModelError } from '../../hw/machine/errors.js';
import { repeat, type Steps } from '../../hw/machine/instructions.js';
import { ABORT, type Context, type TmModel, type Transaction } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';

/** Passes every operation on. Its keys and cells have a colon in their names, which those of bases and clients do not. */
export class Layer implements Transaction {
  readonly thread: number;
  readonly threads: number;
  readonly local: Context['local'];
  /** Dropped when it ends, so that threads do not differ by what it held. */
  inner?: Transaction;

  constructor({ thread, threads, local }: Context) {
    this.thread = thread;
    this.threads = threads;
    this.local = local;
  }

  /** A method, since a descriptor with a function among its fields is never merged. */
  base(): TmModel {
    throw new ModelError('a layer needs a base');
  }

  *begin(): Steps {
    yield* this.open();
  }

  *read(key: Key): Steps<Value> {
    return yield* (this.inner as Transaction).read(key);
  }

  *write(key: Key, value: Value): Steps {
    yield* (this.inner as Transaction).write(key, value);
  }

  *commit(): Steps {
    yield* (this.inner as Transaction).commit();
    this.inner = undefined;
  }

  *rollback(): Steps {
    if (this.inner?.rollback) yield* this.inner.rollback();
    this.inner = undefined;
  }

  /** Runs a transaction of the layer's own until it commits. The history does not show it. */
  *transact<T>(body: (tx: Transaction) => Steps<T>): Steps<T> {
    let result: T | undefined;
    const round = function* (this: Layer): Steps<boolean> {
      try {
        const tx = yield* this.open();
        result = yield* body(tx);
        yield* tx.commit();
        this.inner = undefined;
        return true;
      } catch (signal) {
        if (signal !== ABORT) throw signal;
        yield* this.rollback();
        return false;
      }
    };
    yield* repeat(this, round.bind(this));
    return result as T;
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
    if (this.inner.begin) yield* this.inner.begin();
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
