// The one way to add to a TM through its interface alone: a transaction that passes each operation on to another.

import type { Instruction, Steps } from '../../hw/machine/instructions.js';
import type { Transaction } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';

export class Wrapper implements Transaction {
  /** A wrapper that starts its own inner transactions has none between them. */
  constructor(public inner?: Transaction) {}

  *begin(): Steps {
    if (this.inner?.begin) yield* this.inner.begin();
  }

  *read(key: Key): Steps<Value> {
    return yield* (this.inner as Transaction).read(key);
  }

  *write(key: Key, value: Value): Steps {
    yield* (this.inner as Transaction).write(key, value);
  }

  *commit(): Steps {
    yield* (this.inner as Transaction).commit();
  }

  *rollback(): Steps {
    if (this.inner?.rollback) yield* this.inner.rollback();
  }

  *resumed(): Steps {
    if (this.inner?.resumed) yield* this.inner.resumed();
  }
}

/** Runs `steps`, with `execute` in the place of each instruction. */
export function* intercepted<T>(steps: Steps<T>, execute: (instruction: Instruction) => Steps<unknown>): Steps<T> {
  let next = steps.next();
  while (!next.done) next = steps.next(yield* execute(next.value));
  return next.value;
}
