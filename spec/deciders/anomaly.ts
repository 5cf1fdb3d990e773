// The usual names of what a refutation shows, with Adya's in brackets.

import type { Footprint } from './problem.js';
import type { Constraint, Refutation } from './verdict.js';

/** Both read one value of a key, and both write that key. */
const lostUpdate = (t?: Footprint, u?: Footprint): boolean =>
  t?.reads.some(
    ({ key, value, witness }) =>
      witness === undefined &&
      u?.reads.some((read) => read.key === key && read.value === value && read.witness === undefined) &&
      [t, u].every(
        ({ writes, status }) => status !== 'live' && status !== 'aborted' && writes.some((write) => write.key === key),
      ),
  ) === true;

/** The classes of cycles, from the gravest: each is ruled out by fewer levels than the one before. */
const CLASSES = ['G0', 'G1c', 'G-single', 'G-nonadjacent', 'G2-item'] as const;
const TIMINGS = ['', '-process', '-realtime'] as const;

/** Between two reads of a list lies an append that one misses and the other sees. */
const kindsOf = (cycle: readonly Constraint[]): Constraint['kind'][] =>
  cycle.flatMap(({ kind }) => (kind === 'rr' ? (['rw', 'wr'] as const) : [kind]));

function classOf(cycle: readonly Constraint[]): number {
  const kinds = kindsOf(cycle);
  const misses = kinds.filter((kind) => kind === 'rw').length;
  if (misses < 2) return misses === 1 ? 2 : Number(kinds.includes('wr'));
  return kinds.some((kind, i) => kind === 'rw' && kinds.at(i - 1) === 'rw') ? 4 : 3;
}

const timingOf = (cycle: readonly Constraint[]): number =>
  cycle.some(({ kind }) => kind === 'real-time') ? 2 : Number(cycle.some(({ kind }) => kind === 'session'));

/** The history has one of these cycles, and nothing says which. So it is named for the mildest, which is all that is sure. */
export function cycleName(cycles: readonly (readonly Constraint[])[], core: readonly Footprint[]): string {
  const [cycle] = cycles.toSorted((a, b) => classOf(b) - classOf(a));
  const [name, timing] = [CLASSES[classOf(cycle)], TIMINGS[Math.max(...cycles.map(timingOf))]];
  const kinds = kindsOf(cycle);
  const [first, second] = cycle.map(({ before }) => core.find(({ id }) => id === before));
  if (cycle.length === 2 && !timing && classOf(cycle) > 1 && lostUpdate(first, second)) return 'lost update (P4)';
  const oneKey = kinds.length === 2 && kinds.includes('wr') && cycle[0].key === cycle.at(-1)?.key;
  const causes = kinds.length > 2 && !kinds.includes('ww');
  const usual = {
    G0: 'write cycle',
    G1c: 'circular information flow',
    'G-single': timing ? 'stale read' : oneKey ? 'non-repeatable read' : causes ? 'causality violation' : 'read skew',
    'G-nonadjacent':
      kinds.filter((kind) => kind === 'wr').length > 1 && !timing ? 'long fork' : 'anti-dependency cycle',
    'G2-item': kinds.length === 2 ? 'write skew' : 'anti-dependency cycle',
  };
  return `${usual[name]} (${name}${timing})`;
}

const rankOf = (anomaly: string): number =>
  TIMINGS.findLastIndex((timing) => anomaly.endsWith(`${timing})`)) * CLASSES.length +
  (anomaly.includes('P4') ? 2 : CLASSES.findIndex((name) => anomaly.includes(`(${name}`)));

/** Over several cases, too, only the mildest is sure. */
export function anomalyOf(refutation: Refutation): string | undefined {
  if (refutation.kind !== 'cases') return refutation.kind === 'search' ? undefined : refutation.anomaly;
  const names = refutation.cases.map((each) => anomalyOf(each.refutation));
  return names.every((name) => name !== undefined) ? names.sort((a, b) => rankOf(b) - rankOf(a))[0] : undefined;
}
