// Vector clocks. The paper relies on them and gives no rules, so these are ours.
import type { Access, TraceEvent } from '../../../spec/systems/races.js';

export type Clock = readonly number[];

export interface Clocks {
  readonly threads: readonly Clock[];
  /** A lock has none before its first release. */
  readonly locks: Readonly<Record<string, Clock>>;
}

export type Synchronisation = Exclude<TraceEvent, Access>;

export function initialClocks(threads: number): Clocks {
  const ids = [...Array(threads).keys()];
  return { threads: ids.map((t) => ids.map((u) => Number(t === u))), locks: {} };
}

export const precedes = (a: Clock, b: Clock): boolean => a.every((time, t) => time <= b[t]);

const max = (a: Clock, b: Clock): Clock => a.map((time, t) => Math.max(time, b[t]));

const tick = (clock: Clock, t: number): Clock => clock.with(t, clock[t] + 1);

export function synchronised({ threads, locks }: Clocks, event: Synchronisation): Clocks {
  if (event.kind === 'barrier') {
    const all = event.threads.map((t) => threads[t]).reduce(max);
    return { threads: threads.map((clock, t) => (event.threads.includes(t) ? tick(all, t) : clock)), locks };
  }
  const [t, own] = [event.thread, threads[event.thread]];
  switch (event.kind) {
    case 'acquire':
      return { threads: threads.with(t, max(own, locks[event.lock] ?? own)), locks };
    case 'release':
      return { threads: threads.with(t, tick(own, t)), locks: { ...locks, [event.lock]: own } };
    case 'fork':
      return { threads: threads.with(event.child, max(threads[event.child], own)).with(t, tick(own, t)), locks };
    case 'join':
      return { threads: threads.with(t, max(own, threads[event.child])), locks };
  }
}
