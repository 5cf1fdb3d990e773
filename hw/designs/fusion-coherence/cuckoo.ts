// The first level: a cuckoo table over the blocks of one L2 (section 3.2). `i4` inserts the key 4, and `d4` deletes it.
// Ours: the size, the hash functions, the bound on moves, and that an insertion is one step.

import { applied, refinesSet, type SetOperation } from '../../../spec/systems/lossy-set.js';
import { anyOf, misfit, spelledOut } from '../../machine/listings.js';
import { alternatives, type Listing, type Protocol, type Size, type Transition } from '../../machine/protocol.js';

const [WAYS, SLOTS, MOVES] = [2, 2, 5];

/** The slots of way 0, then those of way 1. */
export type Table = readonly (number | null)[];

const slotOf = (key: number, way: number): number => way * SLOTS + (Math.floor(key / SLOTS ** way) % SLOTS);

export const EMPTY: Table = Array(WAYS * SLOTS).fill(null);

export const find = (table: Table, key: number): number | undefined =>
  Array.from({ length: WAYS }, (_, way) => slotOf(key, way)).find((slot) => table[slot] === key);

type Insert = (table: Table, key: number) => { table: Table; evicted?: number };

/** Each displaced key moves on to the next way. The one left over is evicted, and its block must be invalidated. */
export const insert: Insert = (table, key) => {
  if (find(table, key) !== undefined) return { table };
  const slots = [...table];
  let homeless: number | null = key;
  for (let move = 0; move < MOVES && homeless !== null; move++) {
    const slot = slotOf(homeless, move % WAYS);
    [slots[slot], homeless] = [homeless, slots[slot]];
  }
  return { table: slots, evicted: homeless ?? undefined };
};

export function remove(table: Table, key: number): Table {
  const slot = find(table, key);
  return slot === undefined ? table : table.with(slot, null);
}

interface Cuckoo {
  readonly pcs: readonly number[];
  readonly table: Table;
  /** The specification's state. */
  readonly set: readonly number[];
}

function* steps(program: Listing, place: Insert, { pcs, table, set }: Cuckoo): Iterable<Transition<Cuckoo>> {
  for (const [i, pc] of pcs.entries()) {
    const step = (action: string, after: Table, operation: SetOperation): Transition<Cuckoo> => ({
      actor: `core ${i + 1}`,
      action,
      next: { pcs: pcs.with(i, pc + 1), table: after, set: applied(set, operation) },
    });
    for (const word of pc < program[i].length ? alternatives(program[i][pc]) : []) {
      const key = Number(word.slice(1));
      if (word[0] === 'd') {
        yield step(`delete ${key}`, remove(table, key), { kind: 'delete', key });
      } else {
        const { table: after, evicted } = place(table, key);
        const action = evicted === undefined ? `insert ${key}` : `evict ${evicted} to insert ${key}`;
        yield step(action, after, { kind: 'insert', key, evicted });
      }
    }
  }
}

const words = ({ vars }: Size): string[] => Array.from({ length: vars }, (_, key) => [`i${key}`, `d${key}`]).flat();

const protocolOf = (name: string, place: Insert): Protocol<Cuckoo> => ({
  id: `fusion-coherence/${name}`,
  operations: (_, size) => words(size),
  universal: (size) => anyOf(size, words(size)),
  malformed: (program) => misfit(spelledOut(program), /^[id]\d{1,9}$/, 'i4 or d4'),
  rules: (program) => ({
    actors: program.map((_, i) => `core ${i + 1}`),
    initial: { pcs: program.map(() => 0), table: EMPTY, set: [] },
    transitions: (state) => steps(program, place, state),
    waiting: () => [],
  }),
  properties: {
    'refines-set': () => ({
      invariant: ({ table, set }) =>
        refinesSet(
          set,
          table.filter((key) => key !== null),
          (key) => find(table, key) !== undefined,
        ),
    }),
  },
  exercises: ['insert'],
});

export const cuckoo = protocolOf('cuckoo', insert);

export const cuckooDropsKey = protocolOf('cuckoo-drops-key', (table, key) => ({ table: insert(table, key).table }));
