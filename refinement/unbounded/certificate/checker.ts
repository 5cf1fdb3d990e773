// Checks that the states of a certificate include the first, are closed under every step, and never leave TMS2 without a
// world. It shares only types with the search.
import type { Move, Network, Step, Term } from '../automaton.js';
import type { World } from '../search/monitor.js';
import type { Listed, Num, Row, State } from './format.js';
import { isStricter, observed, renamed } from './tms2.js';

type Pair = [State, readonly World[]];

function need(condition: unknown, complaint: string): asserts condition {
  if (!condition) throw new Error(complaint);
}

const numsOf = (state: State): Num[] => state.flatMap((rows) => rows.flatMap(({ nums }) => nums));
const mapNums = (state: State, change: (num: Num) => Num): State =>
  state.map((rows) => rows.map(({ head, nums }) => ({ head, nums: nums.map(change) })));

function stored([[...cells], ...threads]: State, stores: readonly Row[]): State {
  for (const { head, nums } of stores) cells[head[0]] = { head: [head[1]], nums };
  return [cells, ...threads];
}

/** The pair that stands for this one. Clients with one automaton go in the order of their nodes. */
function canonical({ sorts, keys, threads, clients }: Network, [[cells, ...rest], worlds]: Pair): Pair {
  const swaps = (a: number, b: number): boolean =>
    threads.every((own, t) => (t < clients ? own === threads[0] : t > a && t > b));
  const order = [...rest.keys()].sort((a, b) => (swaps(a, b) ? rest[a][0].head[0] - rest[b][0].head[0] : a - b));
  const state = [cells, ...order.map((t) => rest[t])];
  const nums = numsOf(state);
  const names = sorts.map(({ kind, reach, modulus: m }, sort) => {
    const all = [...new Set(nums.filter((x) => x.sort === sort).map(({ n, plus }) => n + plus))];
    const narrowed = (gap: number): number => (gap <= reach ? gap : reach + 1 + ((gap - reach - 1) % m));
    const time = (i: number): number =>
      i === 0 ? ((all[0] % m) + m) % m : time(i - 1) + narrowed(all[i] - all[i - 1]);
    if (kind === 'timestamp') all.sort((a, b) => a - b);
    return new Map(all.map((n, i) => [n, kind === 'timestamp' ? time(i) : i]));
  });
  const named = ({ sort, n, plus }: Num): Num => ({ sort, n: names[sort].get(n + plus) as number, plus: 0 });
  const byKey = keys.map((sort) => names[sort]);
  return [mapNums(state, named), worlds.map((world) => renamed(world, byKey, order))];
}

/** A gap beyond reach may have any width. Where a timestamp moves into one, these are the widths that can matter. */
function widened(network: Network, state: State): State[] {
  const nums = numsOf(state);
  const wider = nums.flatMap(({ sort, n: low }, i) => {
    const [own, { reach, modulus }] = [nums.filter((x) => x.sort === sort), network.sorts[sort]];
    const ends = (isAbove: boolean, moved: number): number[] =>
      own.flatMap((x) => (x.n > low === isAbove ? x.n + moved * x.plus : []));
    const gap = (moved: number): number => Math.min(...ends(true, moved)) - Math.max(...ends(false, moved));
    if (nums.findIndex((x) => x.sort === sort && x.n === low) < i || gap(0) <= reach || gap(1) > reach) return [];
    return [mapNums(state, (x) => (x.sort === sort && x.n > low ? { ...x, n: x.n + modulus } : x))];
  });
  return [state, ...wider.flatMap((each) => widened(network, each))];
}

function moved(network: Network, [state, worlds]: Pair, t: number, move: Move, held: Num[]): Pair[] {
  const term = ([register, plus]: Term): Num => ({ ...held[register], plus });
  const stores = move.writes.map(({ cell, shape, terms }) => ({ head: [cell, shape], nums: terms.map(term) }));
  const [waiting, done] = move.buffered && network.memory === 'tso' ? [stores, []] : [[], stores];
  const own = [{ head: [move.node], nums: move.registers.map(term) }, ...state[t + 1].slice(1), ...waiting];
  let after = worlds;
  for (const note of move.notes) {
    const value = held[note.register ?? -1];
    need(!value || value.sort === network.keys[note.key ?? 0], 'a client gets a number of the wrong sort');
    after = after.flatMap((world) => observed(world, t, note, value?.n));
  }
  const next = stored(state, done).with(t + 1, own);
  return (numsOf(next).some(({ plus }) => plus !== 0) ? widened(network, next) : [next]).map((each) => [each, after]);
}

/** Where the rest of a step of thread `t` leads, with these numbers in its registers. */
function successors(network: Network, pair: Pair, t: number, step: Step | null, held: Num[]): Pair[] {
  need(step && step.op !== 'refuse', 'a step that is reached is missing or refused');
  if (!('next' in step)) return step.op === 'move' ? moved(network, pair, t, step, held) : [];
  const [[state], [, ...buffer]] = [pair, pair[0][t + 1]];
  const on = (way: number, ...more: Num[]): Pair[] => successors(network, pair, t, step.next[way], [...held, ...more]);
  if (step.op === 'load') {
    const { head, nums } = buffer.findLast(({ head }) => head[0] === step.cell && !step.direct) ?? state[0][step.cell];
    return on(head[head.length - 1], ...nums);
  }
  if (step.op === 'any') {
    const used = [...new Set([...numsOf(state), ...held].flatMap(({ sort, n }) => (sort === step.sort ? n : [])))];
    const values = [Math.max(0, ...used) + 1, ...(network.sorts[step.sort].compared ? used : [])];
    return values.flatMap((n) => on(0, { sort: step.sort, n, plus: 0 }));
  }
  if (!('a' in step)) return step.op === 'fence' && buffer.length > 0 ? [] : step.next.flatMap((_, way) => on(way));
  const [[a, plus], [b, minus], m] = [step.a, 'b' in step ? step.b : step.a, step.next.length];
  const [x, y, { kind, compared, reach, modulus }] = [held[a].n + plus, held[b].n + minus, network.sorts[held[a].sort]];
  const isKept = step.op === 'residue' ? modulus % m === 0 : compared && Math.abs(plus - minus) <= reach;
  need(
    isKept && held[a].sort === held[b].sort && (kind === 'timestamp' || step.op === 'equal'),
    'a step sees too much',
  );
  return on(step.op === 'residue' ? ((x % m) + m) % m : Number(step.op === 'less' ? x < y : x === y));
}

/** Throws if the listed pairs are no proof. */
export function check(network: Network, first: State, listed: Listed): void {
  const find = (pair: Pair): void => {
    const [state, worlds] = canonical(network, pair);
    need(worlds.length > 0, 'a step violates TMS2');
    const covers = (known: readonly World[]): boolean => known.every((a) => worlds.some((b) => isStricter(a, b)));
    need(listed.monitorsOf(state).some(covers), 'a step leads to a state that is not listed');
  };
  find([first, [{ memory: network.keys.map(() => 0), threads: Array(network.clients).fill(null) }]]);
  for (const [state, worlds] of listed.pairs()) {
    for (const [t, [own, oldest, ...later]] of state.slice(1).entries()) {
      const { step } = network.automata[network.threads[t]][own.head[0]];
      successors(network, [state, worlds], t, step, own.nums).forEach(find);
      if (oldest) find([stored(state, [oldest]).with(t + 1, [own, ...later]), worlds]);
    }
  }
}
