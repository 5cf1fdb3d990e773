// Ghost cells for the soundness of excuses. Their steps are fences, so the models that are checked under TSO have none.
import { atomically, cell, cells, type Steps } from '../../hw/machine/instructions.js';
import type { TmModel } from '../../hw/machine/tm.js';
import type { Key } from '../../spec/history/history.js';
import type { Tunable } from '../parts/tunable.js';
import type { Logging } from './history.js';
import { scheme } from './reference.js';

/** The version of its stripe that each commit to a word replaced. */
const overwritten = cells<readonly number[]>('ghost-overwritten', []);
const unsound = cell('ghost-unsound', false);

const invariants: TmModel['invariants'] = { 'sound-excuses': (peek) => !peek(unsound) };

/** A scheme with the invariant that no word is excused over a span of versions in which it was written. */
export function audited(name: string, Base: typeof Logging, settings?: Parameters<typeof scheme>[2]): Tunable {
  class Audited extends Base {
    override *publish(ts: number): Steps {
      yield* atomically('ghost: note the writes', ({ get, set }) => {
        for (const key of this.writes.keys())
          set(overwritten(key), [...get(overwritten(key)), this.owned.get(this.stripeOf(key)) as number]);
      });
      yield* super.publish(ts);
    }

    override *adopt(key: Key, now: number): Steps {
      const from = this.reads.get(key) as number;
      yield* atomically('ghost: audit the excuse', ({ get, set }) => {
        if (get(overwritten(key)).some((version) => from <= version && version < now)) set(unsound, true);
      });
      yield* super.adopt(key, now);
    }
  }
  const model = scheme(name, Audited, settings);
  return { ...model, invariants, tuned: (changes) => audited(name, Base, { ...model.parameters, ...changes }) };
}
