// The assertions of Fig. 14. Each also says where the transaction began, which the machine's `begin` sees to.
import { type Assertion, covers, emp, exactly, type View, type Words } from '../../spec/systems/permissions.js';

export type Pair = readonly [prev: number, curr: number];

export const advanced = ([prev, curr]: Pair, places: number): Pair =>
  places === 0 ? [prev, curr] : advanced([curr, prev + curr], places - 1);

/** The first pair of the sequence in which `reached` is true. */
function firstPair(reached: (pair: Pair) => boolean): Pair {
  let pair: Pair = [0, 1];
  while (!reached(pair)) pair = advanced(pair, 1);
  return pair;
}

export const consecutive = (prev: number, curr: number): boolean =>
  String(firstPair(([a, b]) => a + b >= prev + curr)) === String([prev, curr]);

/** Only this word, holding a Fibonacci number. */
export const ownsOnly = (address: string, owned: Words): boolean =>
  covers(owned, [address]) && firstPair(([a]) => a >= owned[address])[0] === owned[address];

const ownsPair = (owned: Words): boolean => covers(owned, ['prev', 'curr']) && consecutive(owned.prev, owned.curr);

const successor = ({ prev, curr }: Words): Words => ({ prev: curr, curr: prev + curr });

const logged = ({ reads, writes }: View): boolean =>
  covers(reads, ['prev', 'curr']) && exactly(writes, successor(reads));

/**
 * Ours: the figure has an empty read set after validation, which Fig. 2 keeps, and at ulk1 has `curr` where the
 * invariant gives `prev`. See fibonacci-variants.ts.
 */
export const ASSERTIONS = {
  outside: ({ owned, status }) => emp(owned) && status === undefined,
  begun: ({ owned, reads, writes, status }) => emp(owned) && emp(reads) && emp(writes) && status === 'active',
  computed: (view) => emp(view.owned) && view.registers.t1 === 1 && logged(view) && view.status === 'active',
  locked: (view) => ownsPair(view.owned) && logged(view) && view.status === 'active',
  validated: ({ owned, writes, status }) =>
    ownsPair(owned) && exactly(writes, successor(owned)) && status === 'committing',
  written: ({ owned, writes, status }) => ownsPair(owned) && exactly(writes, owned) && status === 'committing',
  ulk2: (view) => ownsPair(view.owned) && logged(view) && view.status === 'aborting',
  ulk1: (view) => ownsOnly('prev', view.owned) && logged(view) && view.status === 'aborting',
  rb: (view) => emp(view.owned) && logged(view) && view.status === 'aborting',
} satisfies Record<string, Assertion>;
