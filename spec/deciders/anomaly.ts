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

export function anomalyOf(refutation: Refutation, core: readonly Footprint[]): string | undefined {
  if (refutation.kind === 'read') return refutation.anomaly;
  if (refutation.kind === 'search') return undefined;
  if (refutation.kind === 'cases') {
    const [name, other] = new Set(refutation.cases.map((each) => anomalyOf(each.refutation, core)));
    return other ? undefined : name;
  }
  const { cycle, constraints } = refutation;
  const edges = cycle.map(
    (id, i) =>
      constraints.findLast(
        ({ before, after }) => before === id && after === cycle[(i + 1) % cycle.length],
      ) as Constraint,
  );
  const count = (...kinds: Constraint['kind'][]): number => edges.filter(({ kind }) => kinds.includes(kind)).length;
  const [first, second] = cycle.map((id) => core.find((t) => t.id === id));
  const timing = count('real-time') > 0 ? '-realtime' : count('session') > 0 ? '-process' : '';
  if (cycle.length === 2 && !timing && lostUpdate(first, second)) return 'lost update (P4)';
  if (count('rw') > 1) return cycle.length === 2 ? 'write skew (G2-item)' : `anti-dependency cycle (G2-item${timing})`;
  if (count('rw') === 0)
    return count('wr') > 0 ? `circular information flow (G1c${timing})` : `write cycle (G0${timing})`;
  if (timing) return `stale read (G-single${timing})`;
  return count('wr') === 1 && cycle.length === 2 && edges[0].key === edges[1].key
    ? 'non-repeatable read (G-single)'
    : 'read skew (G-single)';
}
