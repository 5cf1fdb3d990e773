// Admission control: a gate in front of any TM, which lets only so many attempts run at once.

import { type Cell, cas, repeat, rmw, type Steps, until } from '../../../hw/machine/instructions.js';
import type { Transaction } from '../../../hw/machine/tm.js';
import { Wrapper } from '../wrapper.js';

/** What the one word of every gate holds. */
export interface Occupancy {
  readonly active: number;
  readonly quota: number;
}

export abstract class Gated<Word extends Occupancy> extends Wrapper {
  declare inner: Transaction;

  constructor(
    inner: Transaction,
    public gate: Cell<Word>,
  ) {
    super(inner);
  }

  override *begin(): Steps {
    yield* this.enter();
    yield* super.begin();
  }

  override *commit(): Steps {
    yield* super.commit();
    yield* this.leave('commits');
  }

  override *rollback(): Steps {
    yield* super.rollback();
    yield* this.leave('aborts');
  }

  *enter(): Steps {
    yield* repeat(this, () => this.tryToEnter());
  }

  *tryToEnter(): Steps<boolean> {
    return yield* this.takeSlot(yield* until(this.gate, (word) => this.open(word)));
  }

  /** A quota that has been lowered can be below `active`. */
  open({ active, quota }: Word): boolean {
    return active < quota;
  }

  *takeSlot(seen: Word): Steps<boolean> {
    return yield* cas(this.gate, seen, this.entered(seen));
  }

  *leave(_outcome: 'commits' | 'aborts'): Steps {
    yield* rmw(this.gate, (word) => this.left(word));
  }

  abstract entered(word: Word): Word;
  abstract left(word: Word): Word;
}
