// Flat nesting (Appendix A): only the outermost TxBegin and TxCommit do anything, and a wait at any depth undoes it all.
import { choose, type Steps } from '../../hw/machine/instructions.js';
import type { TmModel, Transaction } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { Wrapper } from '../parts/wrapper.js';
import { eager } from './eager.js';
import { descheduling, Retry } from './reference.js';

/** The counter of Algorithms 9 and 11. */
export class Flat extends Wrapper {
  constructor(
    inner: Transaction,
    readonly local: { depth?: number },
  ) {
    super(inner);
    local.depth ??= 0;
  }

  nest(by: number): number {
    this.local.depth = (this.local.depth as number) + by;
    return this.local.depth;
  }

  override *begin(): Steps {
    if (this.nest(1) === 1) yield* super.begin();
  }

  override *commit(): Steps {
    if (this.nest(-1) === 0) yield* super.commit();
  }

  override *rollback(): Steps {
    yield* super.rollback();
    this.local.depth = 0;
  }
}

export const flattened = (Kind: typeof Flat): TmModel => ({
  ...eager,
  transaction: (context) => new Kind(eager.transaction(context), context.local),
});

/** Clients have no scopes of their own, so this one may enter or leave an inner scope before each read and write. */
export class Nesting extends Retry {
  nested = false;

  *anyScope(): Steps {
    if ((yield* choose(['outer scope', 'inner scope'])) === 'outer scope') yield* this.leave();
    else yield* this.enter();
  }

  *enter(): Steps {
    if (!this.nested) yield* (this.inner as Flat).begin();
    this.nested = true;
  }

  *leave(): Steps {
    if (this.nested) yield* (this.inner as Flat).commit();
    this.nested = false;
  }

  override *read(key: Key): Steps<Value> {
    yield* this.anyScope();
    return yield* super.read(key);
  }

  override *write(key: Key, value: Value): Steps {
    yield* this.anyScope();
    yield* super.write(key, value);
  }

  override *commit(): Steps {
    yield* this.leave();
    yield* super.commit();
  }

  override *rollback(): Steps {
    yield* super.rollback();
    this.nested = false;
  }
}

export const nested = descheduling(Nesting)('condition-sync/nested', flattened(Flat));
