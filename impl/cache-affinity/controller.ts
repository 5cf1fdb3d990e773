// The two decisions of the daemons, as pure functions: the next quota (Table IV), and the threads to swap (Table V).

export interface Sample {
  readonly commits: number;
  readonly aborts: number;
  readonly laps: number;
}

/** What the daemon remembers of its last decision. */
export interface Course {
  readonly direction: 1 | -1;
  readonly commits: number;
  readonly laps: number;
}

/** Ours: the first sample is compared with a rate of 0. */
export const START: Course = { direction: -1, commits: 0, laps: 1 };

/** One step up the hill, as published: the quota can come out as 0. */
export function climb(
  { quota, peak }: { readonly quota: number; readonly peak: number },
  { commits, aborts, laps }: Sample,
  last: Course,
): { quota: number; course: Course } {
  const go = (direction: 1 | -1, from = quota): ReturnType<typeof climb> => ({
    quota: from + direction,
    course: { direction, commits, laps },
  });
  if (peak < quota) return go(-1, peak + 1);
  if (quota === 1) return go(1);
  if (8 * commits < commits + aborts) return go(-1);
  if (commits * last.laps < last.commits * laps) return go(last.direction === 1 ? -1 : 1);
  return go(last.direction);
}

/** How much each thread has lately obstructed one thread. In millionths, so that a tie with the threshold is exact. */
export type Row = readonly number[];

/** One less the paper's alpha of 0.9. */
const GAIN = 100_000;

/** A row after a commit, or after `rival` has obstructed its thread. */
export const aged = (row: Row, rival?: number): Row =>
  row.map((intensity, y) => Math.floor((intensity * 9) / 10) + (y === rival ? GAIN : 0));

/** By how much the conflicts between the two zones drop if `i` and `j` change places. */
export function benefit(rows: readonly Row[], zones: readonly number[], i: number, j: number): number {
  const weight = (x: number, y: number): number => rows[x][y] + rows[y][x];
  const pull = (x: number): number =>
    zones.reduce((sum, zone, y) => sum + (zone === zones[x] ? -weight(x, y) : weight(x, y)), 0);
  return pull(i) + pull(j) - 2 * weight(i, j);
}

export function pickPair(rows: readonly Row[], zones: readonly number[]): [number, number] | undefined {
  let [best, most]: [[number, number] | undefined, number] = [undefined, GAIN];
  for (const i of zones.keys()) {
    for (let j = i + 1; j < zones.length; j++) {
      const gain = zones[i] === zones[j] ? 0 : benefit(rows, zones, i, j);
      if (gain > most) [best, most] = [[i, j], gain];
    }
  }
  return best;
}
