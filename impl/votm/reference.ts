// One view of View-Oriented TM (Leung, Chen and Huang), as a layer over any TM. Restricted Admission Control lets a quota
// of threads in, and at quota 1 the gate is a lock and accesses are plain.
import { type Cell, cell, forever, load, type Steps, store, when } from '../../hw/machine/instructions.js';
import { data, type Scope, type TmModel, type Transaction } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import type { GatedModel } from '../parts/admission/audit.js';
import { Gated, type Occupancy } from '../parts/admission/gate.js';
import { doubled, halved } from './analysis.js';

export interface Word extends Occupancy {
  /** Ours: a thread is inside in lock mode, so the gate stays shut even if the quota grows. */
  readonly exclusive: boolean;
}

export class Uninstrumented implements Transaction {
  *read(key: Key): Steps<Value> {
    return yield* load(data(key));
  }

  *write(key: Key, value: Value): Steps {
    yield* store(data(key), value);
  }

  *commit(): Steps {}
}

export class Rac extends Gated<Word> {
  override open(word: Word): boolean {
    return super.open(word) && !word.exclusive;
  }

  override *takeSlot(seen: Word): Steps<boolean> {
    const admitted = yield* super.takeSlot(seen);
    if (admitted && seen.quota === 1) this.lockMode();
    return admitted;
  }

  lockMode(): void {
    this.inner = new Uninstrumented();
  }

  entered(word: Word): Word {
    return { ...word, active: word.active + 1, exclusive: word.exclusive || word.quota === 1 };
  }

  left(word: Word): Word {
    return { ...word, active: word.active - 1, exclusive: false };
  }
}

export interface Options {
  readonly id?: string;
  /** As when the paper creates a view, 0 asks for an adaptive one. It starts at the number of threads. */
  readonly quota?: number;
  readonly Variant?: typeof Rac;
}

export function votmOver(
  base: TmModel,
  { id = `votm/${base.id}`, quota = 0, Variant = Rac }: Options = {},
): GatedModel {
  const gate = (threads: number): Cell<Word> => cell('gate', { active: 0, quota: quota || threads, exclusive: false });
  // The paper decides by cycle counts, which can come out either way at any time. An empty view's quota need not grow,
  // since it could have done so before the last thread left, and so the daemons come to rest.
  const adapting =
    (name: string, change: (word: Word, threads: number) => number) =>
    ({ threads }: Scope): Steps => {
      const word = gate(threads);
      return forever(() =>
        when(
          name,
          ({ get }) => change(get(word), threads) !== get(word).quota,
          ({ get, set }) => {
            set(word, { ...get(word), quota: change(get(word), threads) });
          },
        ),
      );
    };
  const daemons = {
    halve: adapting('halve', (word) => halved(word.quota)),
    double: adapting('double', (word, threads) => (word.active > 0 ? doubled(word.quota, threads) : word.quota)),
  };
  const alone = ({ active, exclusive }: Word): boolean => !exclusive || active === 1;
  return {
    ...base,
    id,
    // Lock mode keeps nothing to undo with.
    irrevocable: true,
    // The gate's steps now lie between the base's and the events.
    eventsAreSteps: false,
    formulas: undefined,
    transaction: (context) => new Variant(base.transaction(context), gate(context.threads)),
    gates: (threads) => [gate(threads)],
    daemons: { ...base.daemons, ...(quota === 0 && daemons) },
    invariants: { ...base.invariants, 'lock-exclusion': (peek, { threads }) => alone(peek(gate(threads))) },
  };
}
