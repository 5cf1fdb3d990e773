// Lists whose elements repeat. Nothing says who appended what, but a list only grows, and every read of it is a prefix of
// the longest. So the state of a list is its length, and a read says at which length it took place.
import { type Key, precedesInSession, type Value } from '../history/history.js';
import { Bits, backtrack } from './backtrack.js';
import type { Budget } from './budget.js';
import { type Footprint, type List, mayCommit, type Problem, type Rules, seesSets, type Witness } from './problem.js';

export interface ByLength {
  /** `rr`: the snapshot of one comes before that of the other. */
  readonly kind: 'rr' | 'wr' | 'rw';
  /** Indexes into the footprints. */
  readonly before: number;
  readonly after: number;
  readonly key: Key;
  readonly lengths: readonly [before: number, after: number];
}

/** For each key and length, who read that. */
function readersOf(
  footprints: readonly Footprint[],
  counts: (t: Footprint, list: List) => boolean,
): Map<Key, Map<number, number[]>> {
  const readers = new Map<Key, Map<number, number[]>>();
  for (const [t, footprint] of footprints.entries()) {
    for (const { key, elements } of footprint.lists?.filter((list) => counts(footprint, list)) ?? []) {
      const byLength = readers.get(key) ?? new Map<number, number[]>();
      readers.set(key, byLength);
      if (!byLength.get(elements.length)?.push(t)) byLength.set(elements.length, [t]);
    }
  }
  return readers;
}

/** What the lengths alone say of the order: a shorter read comes first, and an append right after its own transaction's read. */
export function* byLength(footprints: readonly Footprint[], rules: Rules): Generator<ByLength> {
  if (rules.visibility && !seesSets(rules)) return;
  for (const [key, readers] of readersOf(footprints, (t) => rules.everyone === true || t.status === 'committed')) {
    const lengths = [...readers.keys()].sort((a, b) => a - b);
    for (const [i, length] of lengths.entries()) {
      for (const t of readers.get(length) ?? []) {
        const { status, appends } = footprints[t];
        const grows =
          !rules.lostUpdates &&
          !rules.visibility &&
          status === 'committed' &&
          appends?.some((list) => list.key === key);
        // Where two transactions need not see prefixes of one order, a length binds only its own reader.
        const longer = rules.visibility
          ? lengths.find((each) => each > length && readers.get(each)?.includes(t))
          : lengths[i + 1];
        for (const u of longer === undefined ? [] : rules.visibility ? [t] : (readers.get(longer) ?? []))
          yield { kind: grows ? 'wr' : 'rr', before: t, after: u, key, lengths: [length, longer as number] };
        for (const u of grows ? (readers.get(length) ?? []) : [])
          if (u !== t) yield { kind: 'rw', before: u, after: t, key, lengths: [length, length] };
      }
    }
  }
}

/** Can `growLists` decide it? It knows only lists, and no reader that may be left out. */
export const isGrowable = ({ rules, footprints }: Problem): boolean =>
  (rules.visibility ?? 'committed') === 'committed' &&
  footprints.every(
    ({ status, reads, writes, appends = [], lists = [] }) =>
      reads.every(({ seen }) => seen !== undefined) &&
      writes.length === appends.length &&
      (status !== 'commit-pending' || lists.length === 0),
  );

/**
 * Commits one transaction at a time, if its appends continue the longest reads. A snapshot is taken as late as it can be: at
 * its commit, or just before a list outgrows what it read. So the future depends only on who has committed.
 */
export function growLists({ rules, footprints }: Problem, budget: Budget): Witness | undefined {
  const all = footprints.filter((t) => rules.everyone || mayCommit(t));
  const optional = (t: number): boolean => all[t].status === 'commit-pending';
  const reads = all.map(({ lists = [] }) => lists.filter(({ partial }) => !partial));
  const appends = all.map((t) => (mayCommit(t) ? (t.appends ?? []) : []));
  const readers = readersOf(all, (_, { partial }) => !partial);
  const longest = new Map<Key, readonly Value[]>();
  for (const { key, elements } of reads.flat())
    if (elements.length > (longest.get(key)?.length ?? 0)) longest.set(key, elements);
  const agrees = ({ key, elements }: List, from: number): boolean => {
    const known = longest.get(key) ?? [];
    return elements.every((element, i) => from + i >= known.length || element === known[from + i]);
  };
  if (all.some(({ flaw }, t) => (flaw && !optional(t)) || !reads[t].every((list) => agrees(list, 0)))) return undefined;

  const lengths = new Map<Key, number>();
  const lengthOf = (key: Key): number => lengths.get(key) ?? 0;
  const placed = new Bits(all.length);
  const order: number[] = [];
  /** The size of each snapshot that had to be taken before its commit. */
  const early = new Map<number, number>();
  const snapshots: number[] = [];
  let missing = all.filter((_, t) => !optional(t)).length;

  /** Those that wait for nobody in real time or in their session, the first to end first. */
  function unblocked(): number[] {
    const [open, firsts]: [number[], Map<number | undefined, Footprint>] = [[], new Map()];
    let t = 0;
    for (let horizon = Infinity; t < all.length && all[t].start <= horizon; t++) {
      if (placed.has(t)) continue;
      const first = rules.sessions ? firsts.get(all[t].process) : undefined;
      if (rules.realTime) horizon = Math.min(horizon, all[t].end);
      if (!first || !precedesInSession(first, all[t])) open.push(t);
      if (!first || all[t].end < first.end) firsts.set(all[t].process, all[t]);
    }
    budget.spend(open.length + (t >> 4));
    return open.sort((a, b) => all[a].end - all[b].end || 0);
  }
  const canRead = (t: number): boolean =>
    early.has(t) ||
    reads[t].every(({ key, elements }) =>
      rules.visibility ? elements.length <= lengthOf(key) : elements.length === lengthOf(key),
    );
  const conflict = (t: number, u: number): boolean =>
    !rules.lostUpdates && appends[t].some(({ key }) => appends[u].some((list) => list.key === key));
  const fits = (list: List): boolean => {
    const from = lengthOf(list.key);
    return agrees(list, from) && list.elements.every((_, i) => i === 0 || !readers.get(list.key)?.has(from + i));
  };
  const isUseful = (t: number): boolean =>
    !optional(t) || (!all[t].flaw && appends[t].some(({ key }) => lengthOf(key) < (longest.get(key)?.length ?? 0)));

  function step(t: number, direction: 1 | -1): void {
    for (const { key, elements } of appends[t]) lengths.set(key, lengthOf(key) + direction * elements.length);
    placed.flip(t);
    if (!optional(t)) missing -= direction;
  }

  function* moves(): Generator<void> {
    const ready = unblocked().filter((t) => canRead(t) && isUseful(t));
    // One that appends nothing loses nothing by going at once.
    const inert = ready.find((t) => appends[t].length === 0);
    for (const t of inert === undefined ? ready : [inert]) {
      if (!appends[t].every(fits)) continue;
      const outgrown = rules.visibility
        ? []
        : appends[t]
            .flatMap(({ key }) => readers.get(key)?.get(lengthOf(key)) ?? [])
            .filter((u) => u !== t && !placed.has(u) && !early.has(u));
      if (outgrown.some((u) => !rules.snapshots || !ready.includes(u))) continue;
      if ([...early.keys(), ...outgrown].some((u) => u !== t && conflict(t, u))) continue;
      const taken = early.get(t);
      for (const u of outgrown) early.set(u, order.length);
      early.delete(t);
      snapshots.push(taken ?? order.length);
      order.push(t);
      step(t, 1);
      yield;
      step(t, -1);
      order.pop();
      snapshots.pop();
      if (taken !== undefined) early.set(t, taken);
      for (const u of outgrown) early.delete(u);
    }
  }

  if (!backtrack({ solved: () => missing === 0, key: () => String(placed), moves }, budget)) return undefined;
  const left = rules.everyone ? all.filter((_, t) => !placed.has(t)) : [];
  const ids = (ts: readonly Footprint[]): number[] => ts.map(({ id }) => id);
  const serial = order.map((t) => all[t]);
  return {
    order: ids([...serial, ...left]),
    committed: ids(serial.filter(mayCommit)),
    ...(rules.snapshots && { snapshots }),
  };
}
