// TMS2, as the checker of certificates holds a model to it. A world is one way in which the commits so far may have taken
// effect. The search has a monitor of its own, and the two share only these types.
import type { Note } from '../automaton.js';
import type { World } from '../search/monitor.js';

type Vector = readonly number[];

/** No value; the value in memory, which the machine has lost; any other that it has lost, which equals nothing. */
const [NONE, OLD, GONE] = [-1, -2, -3];

const agree = (reads: Vector, memory: Vector): boolean =>
  reads.every((v, k) => v === NONE || (v === memory[k] && v !== GONE));
const vaguer = (a: Vector, b: Vector): boolean => b.every((v, k) => a[k] === v || (a[k] === GONE && v !== NONE));

/** What a call or an answer of thread `t` leaves of a world. */
export function observed(world: World, t: number, { type, key: k = 0 }: Note, v = GONE): World[] {
  const [tx, none] = [world.threads[t], world.memory.map(() => NONE)];
  const becomes = (next: typeof tx): World[] => withCommits({ ...world, threads: world.threads.with(t, next) });
  if (type === 'begin') return tx ? [] : becomes({ phase: 'live', reads: none, writes: none, views: [world.memory] });
  if (type === 'committed') return !tx || tx.phase === 'done' ? becomes(null) : [];
  if (type === 'aborted' || type === 'tryAbort') return tx?.phase === 'done' ? [] : becomes(null);
  if (!tx || tx.phase === 'done' || type === 'read') return type === 'value' || type === 'write' ? [] : [world];
  if (type === 'tryCommit') return becomes(agree(tx.writes, none) ? null : { ...tx, phase: 'committing', views: [] });
  if (type !== 'value') return becomes({ ...tx, writes: tx.writes.with(k, v) });
  if (tx.writes[k] !== NONE || v === GONE) return tx.writes[k] === v ? [world] : [];
  const views = tx.views.filter((view) => view[k] === v);
  return views.length > 0 ? becomes({ ...tx, reads: tx.reads.with(k, v), views }) : [];
}

function withCommits(world: World): World[] {
  const later = world.threads.flatMap((tx, t) => {
    if (tx?.phase !== 'committing' || !agree(tx.reads, world.memory)) return [];
    const memory = tx.writes.map((v, k) => (v === NONE ? world.memory[k] : v));
    const sees = (u: typeof tx | null): u is typeof tx => u?.phase === 'live' && agree(u.reads, memory);
    const all = world.threads.map((u) => (sees(u) ? { ...u, views: [...u.views, memory] } : u));
    return withCommits({ memory, threads: all.with(t, { phase: 'done', reads: [], writes: [], views: [] }) });
  });
  return [world, ...later];
}

/** `names` has, for each variable, the new names of the values that the machine still holds. */
export function renamed({ memory, threads }: World, names: ReadonlyMap<number, number>[], order: Vector): World {
  const name = (v: number, k: number): number => names[k].get(v) ?? (v === memory[k] && v !== GONE ? OLD : GONE);
  const all = (vector: Vector): Vector => vector.map((v, k) => (v === NONE ? v : name(v, k)));
  const txs = threads.map(
    (tx) => tx && { ...tx, reads: all(tx.reads), writes: all(tx.writes), views: tx.views.map(all) },
  );
  return { memory: all(memory).map((v) => (v === GONE ? OLD : v)), threads: txs.map((_, t) => txs[order[t]]) };
}

/** Whatever can follow in `a` can follow in `b`. */
export const isStricter = (a: World, b: World): boolean =>
  String(a.memory) === String(b.memory) &&
  b.threads.every((lax, t) => {
    const tx = a.threads[t];
    if (!tx || !lax || tx.phase !== lax.phase) return tx === lax;
    const reads = lax.reads.every((v, k) => v === NONE || tx.reads[k] === v || tx.reads[k] === GONE);
    return reads && vaguer(tx.writes, lax.writes) && tx.views.every((own) => lax.views.some((its) => vaguer(own, its)));
  });
