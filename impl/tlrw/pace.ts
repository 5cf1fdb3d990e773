// A time-out means something only if threads run at like speeds, and the scheduler of a search has no such bound. This adds one.
import { ModelError } from '../../hw/machine/errors.js';
import { atomically, cell, type Instruction, type Shared, type Steps, when } from '../../hw/machine/instructions.js';
import type { TmModel, Transaction } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { intercepted, Wrapper } from '../parts/wrapper.js';

/** The threads that are in a transaction, and those of them that have yet to take their step in this round. */
const round = cell<{ readonly running: readonly number[]; readonly due: readonly number[] }>('round', {
  running: [],
  due: [],
});

function execute(instruction: Instruction, { get, set }: Shared): unknown {
  switch (instruction.kind) {
    case 'load':
      return get(instruction.cell);
    case 'store':
      return set(instruction.cell, instruction.value);
    case 'cas': {
      const succeeds = get(instruction.cell) === instruction.expected;
      if (succeeds) set(instruction.cell, instruction.value);
      return succeeds;
    }
    case 'fence':
      return undefined;
    default:
      throw new ModelError(`a paced model cannot use ${instruction.kind}`);
  }
}

/** Time passes in rounds, in each of which every transaction takes one step, in any order. Between attempts it may rest. */
class Paced extends Wrapper {
  constructor(
    inner: Transaction,
    readonly thread: number,
  ) {
    super(inner);
  }

  override *begin(): Steps {
    yield* this.mark(true);
    yield* this.inRounds(super.begin());
  }

  override read(key: Key): Steps<Value> {
    return this.inRounds(super.read(key));
  }

  override write(key: Key, value: Value): Steps {
    return this.inRounds(super.write(key, value));
  }

  override *commit(): Steps {
    yield* this.inRounds(super.commit());
    yield* this.mark(false);
  }

  override *rollback(): Steps {
    yield* this.inRounds(super.rollback());
    yield* this.mark(false);
  }

  inRounds<T>(steps: Steps<T>): Steps<T> {
    return intercepted(steps, (instruction) => this.inTurn(instruction));
  }

  *inTurn(instruction: Instruction): Steps<unknown> {
    if (instruction.kind === 'loop') return yield instruction;
    const { thread } = this;
    return yield* when(
      instruction.kind,
      ({ get }) => get(round).due.length === 0 || get(round).due.includes(thread),
      (shared) => {
        const { running, due } = shared.get(round);
        shared.set(round, { running, due: (due.length > 0 ? due : running).filter((each) => each !== thread) });
        return execute(instruction, shared);
      },
    );
  }

  *mark(runs: boolean): Steps {
    const { thread } = this;
    yield* atomically(runs ? 'join the rounds' : 'leave the rounds', ({ get, set }) => {
      const [running, due] = [get(round).running, get(round).due].map((all) => all.filter((each) => each !== thread));
      set(round, { running: runs ? [...running, thread].sort() : running, due });
    });
  }
}

export const paced = ({ id, transaction }: TmModel): TmModel => ({
  id,
  transaction: (context) => new Paced(transaction(context), context.thread),
});
