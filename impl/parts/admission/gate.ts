// Admission control: a gate in front of any TM, which lets only so many attempts run at once.
import { type Cell, cas, repeat, rmw, type Steps, until } from '../../../hw/machine/instructions.js';
import type { Transaction } from '../../../hw/machine/tm.js';
import type { Key, Value } from '../../../spec/history/history.js';

/** What the one word of every gate holds. */
export interface Occupancy {
  readonly active: number;
  readonly quota: number;
}

export abstract class Gated<Word extends Occupancy> implements Transaction {
  constructor(
    public inner: Transaction,
    public gate: Cell<Word>,
  ) {}

  *begin(): Steps {
    yield* this.enter();
    if (this.inner.begin) yield* this.inner.begin();
  }

  *read(key: Key): Steps<Value> {
    return yield* this.inner.read(key);
  }

  *write(key: Key, value: Value): Steps {
    yield* this.inner.write(key, value);
  }

  *commit(): Steps {
    yield* this.inner.commit();
    yield* this.leave('commits');
  }

  *rollback(): Steps {
    if (this.inner.rollback) yield* this.inner.rollback();
    yield* this.leave('aborts');
  }

  *resumed(): Steps {
    if (this.inner.resumed) yield* this.inner.resumed();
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
