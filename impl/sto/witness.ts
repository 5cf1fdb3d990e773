// The paper proves more than serializability: the order of the sequence points is itself the serial order. No history
// shows that order, so a ghost cell records it. Its steps are fences, which is why the reference goes without them.
import { cell, rmw, type Steps } from '../../hw/machine/instructions.js';
import type { Invariant, TmModel } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { Sto, sto } from './reference.js';

type Accesses = readonly (readonly [Key, Value])[];

/** The thread of a transaction that is still undecided, or what a committed one did. */
type Place = number | { readonly reads: Accesses; readonly writes: Accesses };

const sequence = cell<readonly Place[]>('sequence', []);

const explainsEveryRead: Invariant = (peek) => {
  const memory = new Map<Key, Value>();
  for (const place of peek(sequence)) {
    if (typeof place === 'number') continue;
    if (place.reads.some(([key, value]) => (memory.get(key) ?? 0) !== value)) return false;
    for (const [key, value] of place.writes) memory.set(key, value);
  }
  return true;
};

/** The model of `Base` with the ghost, and the property `sequence-order`. */
export function witnessed(name: string, Base: typeof Sto): TmModel {
  class Witnessed extends Base {
    seen: Accesses = [];

    constructor(readonly thread: number) {
      super();
    }

    override *readShared(key: Key): Steps<Value> {
      const value = yield* super.readShared(key);
      this.seen = [...this.seen, [key, value]];
      return value;
    }

    override *sequencePoint(): Steps {
      yield* rmw(sequence, (places) => [...places, this.thread]);
    }

    override *decide(): Steps {
      const done = { reads: this.seen, writes: [...this.writes] };
      yield* rmw(sequence, (places) => places.map((place) => (place === this.thread ? done : place)));
    }

    override *rollback(): Steps {
      yield* rmw(sequence, (places) => places.filter((place) => place !== this.thread));
      yield* super.rollback();
    }
  }
  return {
    id: `${sto.id}/${name}`,
    transaction: ({ thread }) => new Witnessed(thread),
    invariants: { 'sequence-order': explainsEveryRead },
  };
}

export const sequenced = witnessed('sequenced', Sto);
