// What is measured. A gauge sees the history of a run and nothing of the model, which so never reports on itself.
import type { Event, Key } from '../../spec/history/history.js';
import type { Workload } from './workload.js';

export interface Totals {
  readonly commits: number;
  readonly steps: number;
  /** When the last transaction committed. */
  readonly time: number;
  /** The distance that objects covered, in a network. */
  readonly travel?: number;
}

export interface Gauge {
  see?(event: Event, thread: number, time: number): void;
  /** One sample, at the end of the run. */
  read(totals: Totals): number;
}

export type Measure = (workload: Workload) => Gauge;

const isAccess = (event: Event): event is Extract<Event, { key: unknown }> => 'key' in event;
const isRequest = (event: Event): boolean => isAccess(event) || event.type === 'tryCommit';

function perCommit(counts: (event: Event, thread: number) => boolean): Gauge {
  let count = 0;
  return {
    see(event, thread) {
      if (counts(event, thread)) count++;
    },
    read: ({ commits }) => count / commits,
  };
}

interface Attempt {
  /** Each object that it has asked for, and whether to write. */
  readonly asked: Map<Key, boolean>;
  overlaps: Attempt[];
}

const clash = (a: Attempt, b: Attempt): boolean =>
  [...a.asked].some(([key, writes]) => b.asked.get(key) === true || (writes && b.asked.has(key)));

/** Aborts with no true conflict so far: no overlapping attempt asked for the same object, with one of the two writing. */
function falseConflicts(): Gauge {
  const live = new Map<number, Attempt>();
  return perCommit((event, thread) => {
    if (event.type === 'begin') {
      const begun: Attempt = { asked: new Map(), overlaps: [...live.values()] };
      for (const other of begun.overlaps) other.overlaps.push(begun);
      live.set(thread, begun);
    }
    const attempt = live.get(thread) as Attempt;
    if (isAccess(event)) attempt.asked.set(event.key, event.type === 'write' || attempt.asked.get(event.key) === true);
    if (event.type !== 'committed' && event.type !== 'aborted') return false;
    const needless = event.type === 'aborted' && !attempt.overlaps.some((other) => clash(attempt, other));
    // Otherwise each attempt would keep all the earlier ones alive.
    attempt.overlaps = [];
    live.delete(thread);
    return needless;
  });
}

/** Aborts at the same request as the attempt before, which has mostly met the same rival again. */
function repeats(): Gauge {
  const latest: string[] = [];
  const refused: (string | undefined)[] = [];
  return perCommit((event, thread) => {
    if (isAccess(event)) latest[thread] = `${event.type} ${event.key}`;
    else if (event.type === 'begin' || event.type === 'tryCommit') latest[thread] = event.type;
    if (event.type === 'committed') refused[thread] = undefined;
    if (event.type !== 'aborted') return false;
    const again = refused[thread] === latest[thread];
    refused[thread] = latest[thread];
    return again;
  });
}

/** The time spent in attempts. One starts when its begin is answered, so a wait at a gate is no part of it. */
const timed = (read: (spent: Record<'committed' | 'aborted', number>, time: number) => number) => (): Gauge => {
  const started: number[] = [];
  const beginning: boolean[] = [];
  const spent = { committed: 0, aborted: 0 };
  return {
    see({ type }, thread, time) {
      // In a network a begin has no answer.
      if (type === 'begin' || (type === 'ok' && beginning[thread])) started[thread] = time;
      beginning[thread] = type === 'begin';
      if (type === 'committed' || type === 'aborted') spent[type] += time - started[thread];
    },
    read: ({ time }) => (time > 0 ? read(spent, time) : 0),
  };
};

/** How many objects an attempt has already accessed when it makes a request. */
function footprint(): Gauge {
  const accessed: Set<Key>[] = [];
  let [sum, requests] = [0, 0];
  return {
    see(event, thread) {
      if (event.type === 'begin') accessed[thread] = new Set();
      if (!isRequest(event)) return;
      sum += accessed[thread].size;
      requests++;
      if (isAccess(event)) accessed[thread].add(event.key);
    },
    read: () => sum / requests,
  };
}

/** The share of rounds with an abort, where round i is the i-th transaction of every thread. */
function collisions({ txns }: Workload): Gauge {
  const round: number[] = [];
  const hit = new Set<number>();
  return {
    see({ type }, thread) {
      round[thread] ??= 0;
      if (type === 'aborted') hit.add(round[thread]);
      if (type === 'committed') round[thread]++;
    },
    read: () => hit.size / txns,
  };
}

/** To add a measure, add it here: the tables, the files and the plots follow. */
export const MEASURES = {
  restarts: () => perCommit(({ type }) => type === 'aborted'),
  'false-conflicts': falseConflicts,
  requests: () => perCommit(isRequest),
  steps: () => ({ read: ({ steps, commits }) => steps / commits }),
  repeats,
  waste: timed(({ committed, aborted }) => aborted && aborted / committed),
  concurrency: timed(({ committed, aborted }, time) => (committed + aborted) / time),
  footprint,
  collisions,
  makespan: () => ({ read: ({ time }) => time }),
  travel: () => ({ read: ({ travel = 0 }) => travel }),
} satisfies Record<string, Measure>;

export type MeasureName = keyof typeof MEASURES;
export const USUAL_MEASURES: readonly MeasureName[] = ['restarts', 'false-conflicts', 'requests', 'steps'];
