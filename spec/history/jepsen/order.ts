// The order of a run is that of its file, unless the entries clearly say otherwise, as when per-process logs are joined.
import { type Entries, INVOKE, NEMESIS } from './entries.js';

export interface Order {
  /** The entries, from the first to happen. */
  readonly sequence: Int32Array;
  /** The field that gave it, if the file did not. */
  readonly by?: 'index' | 'time';
}

function clients({ type }: Entries, all: Int32Array): Int32Array {
  const own = new Int32Array(all.length);
  let count = 0;
  for (let entry = 0; entry < all.length; entry++) if (type.data[entry] !== NEMESIS) own[count++] = entry;
  return own.subarray(0, count);
}

/** How far a field ever falls behind the greatest so far, and its whole range. NaN if an entry lacks it. */
function disorder(entries: Int32Array, field: Float64Array): { lag: number; span: number; repeats: boolean } {
  let [least, greatest, lag, repeats] = [Infinity, -Infinity, 0, false];
  for (let i = 0; i < entries.length; i++) {
    const value = field[entries[i]];
    repeats ||= value === greatest;
    least = Math.min(least, value);
    greatest = Math.max(greatest, value);
    lag = Math.max(lag, greatest - value);
  }
  return { lag, span: greatest - least, repeats };
}

/** A nemesis entry without the field stays after the entry before it. */
function sorted(all: Int32Array, field: Float64Array, rank: ArrayLike<number> = all): Int32Array {
  let latest = -Number.MAX_VALUE;
  const filled = field.map((value) => {
    latest = Number.isNaN(value) ? latest : value;
    return latest;
  });
  return all.toSorted((a, b) => filled[a] - filled[b] || rank[a] - rank[b] || a - b);
}

/** At one instant invocations come first, so that nothing is taken to precede what it may overlap. A process keeps its order. */
function ranks(entries: Entries): Int32Array {
  const [process, time, { type }] = [entries.process.done(), entries.time.done(), entries];
  const rank = new Int32Array(time.length);
  const previous = new Map<number, number>();
  for (const [entry, now] of time.entries()) {
    const before = previous.get(process[entry]);
    rank[entry] = before !== undefined && time[before] === now ? rank[before] + 1 : Number(type.data[entry] !== INVOKE);
    previous.set(process[entry], entry);
  }
  return rank;
}

/** A thread reads the clock a moment before it logs, so times jitter. That is little beside the run, or a thousand entries. */
function timeIsClear(entries: Entries, own: Int32Array): boolean {
  const [process, time] = [entries.process.done(), entries.time.done()];
  const { lag, span } = disorder(own, time);
  const gap = span / own.length;
  if (!(lag > 0)) return false;
  if (lag > Math.min(span / 5, 1000 * gap)) return true;
  const runs = own.filter((entry, i) => process[entry] !== process[own[i - 1]]);
  const groupedByProcess = new Set(Array.from(runs, (entry) => process[entry])).size === runs.length;
  return groupedByProcess && lag > gap;
}

export function orderOf(entries: Entries): Order {
  const all = new Int32Array(entries.length);
  for (let entry = 0; entry < all.length; entry++) all[entry] = entry;
  const [own, index] = [clients(entries, all), entries.index.done()];
  const { lag, repeats } = disorder(own, index);
  if (lag === 0 && !repeats) return { sequence: all };
  // Logs that were numbered apart repeat their indexes, which then say nothing.
  if (
    lag > 0 &&
    !disorder(
      own.toSorted((a, b) => index[a] - index[b]),
      index,
    ).repeats
  )
    return { sequence: sorted(all, index), by: 'index' };
  return timeIsClear(entries, own)
    ? { sequence: sorted(all, entries.time.done(), ranks(entries)), by: 'time' }
    : { sequence: all };
}
