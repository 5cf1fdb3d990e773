// What a proof is made of: constraints as edges, each with the path that forces it.
import { showBinding } from '../history/formats/value.js';
import type { Key } from '../history/history.js';
import { cycleName } from './anomaly.js';
import type { Budget } from './budget.js';
import type { Binding, Footprint, Problem } from './problem.js';
import type { Constraint, Refutation } from './verdict.js';

/** The snapshot or the commit of a transaction. Without snapshots they are one. */
type Point = number;

export interface Edge {
  readonly from: Point;
  readonly to: Point;
  /** Absent from a snapshot to its own commit, which goes without saying. */
  readonly constraint?: Constraint;
  /** The path of earlier edges that this one is derived from, and the edge that would otherwise close it to a cycle. */
  readonly premises?: readonly Edge[];
  readonly alternative?: Edge;
}

export interface Read extends Binding {
  readonly reader: Footprint;
  /** Who may have written the value. `undefined` is the initial state. */
  readonly sources: readonly (Footprint | undefined)[];
}

/** The source that each read is taken to have. */
export type Sources = ReadonlyMap<Read, Footprint | undefined>;

/** One of two edges must hold. Each is forced by a path that would make the other close a cycle. */
export type Dilemma = readonly [Edge, Edge];

export const written = (t: Footprint, key: Key): Binding | undefined => t.writes.find((write) => write.key === key);

export const saw = ({ reader, key, value, seen }: Read, source?: Footprint): string =>
  seen ?? `T${reader.id} read ${showBinding(key, value)}${source ? ` from T${source.id}` : ', the initial value'}`;

const constraintsOf = (edges: Iterable<Edge>): Constraint[] => [...edges].flatMap(({ constraint }) => constraint ?? []);

export class Argument {
  constructor(
    protected readonly problem: Problem,
    protected readonly budget: Budget,
  ) {}

  protected edge(
    kind: Constraint['kind'],
    { id: before }: Footprint,
    { id: after }: Footprint,
    reason: string,
    key?: Key,
  ): Edge {
    const { snapshots, lostUpdates } = this.problem.rules;
    const fromCommit = snapshots && kind !== 'rw' && kind !== 'rr';
    const toCommit = snapshots && (kind === 'rw' || (kind === 'ww' && lostUpdates));
    const [from, to] = [2 * before + (fromCommit ? 1 : 0), 2 * after + (toCommit ? 1 : 0)];
    return { from, to, constraint: { before, after, kind, ...(key !== undefined && { key }), reason } };
  }

  /** A shortest path of one or more edges. */
  protected path(edges: readonly Edge[], from: Point, to: Point): Edge[] | undefined {
    const paths = new Map<Point, Edge[]>([[from, []]]);
    for (const [at, path] of paths) {
      this.budget.spend(edges.length);
      for (const edge of edges) {
        if (edge.from !== at) continue;
        if (edge.to === to) return [...path, edge];
        if (!paths.has(edge.to)) paths.set(edge.to, [...path, edge]);
      }
    }
    return undefined;
  }

  protected shortestCycle(edges: readonly Edge[]): Edge[] | undefined {
    let best: Edge[] | undefined;
    for (const point of this.problem.footprints.flatMap(({ id }) => [2 * id, 2 * id + 1])) {
      const cycle = this.path(edges, point, point);
      if (cycle && (!best || cycle.length < best.length)) best = cycle;
      if (best?.length === 2) break;
    }
    return best;
  }

  /** The cycle as a refutation: its constraints, each after those that it rests on. */
  protected closing(cycle: readonly Edge[]): Refutation {
    const ordered = new Set<Edge>();
    const visit = (edge: Edge): void => {
      if (ordered.has(edge)) return;
      edge.premises?.forEach(visit);
      ordered.add(edge);
    };
    cycle.forEach(visit);
    // Whatever the true order of versions is, it has this cycle or one of those that were avoided on the way.
    const avoided = [...ordered].flatMap(({ premises = [], alternative }) =>
      alternative ? [[...premises, alternative]] : [],
    );
    return {
      kind: 'cycle',
      cycle: constraintsOf(cycle).map(({ before }) => before),
      constraints: constraintsOf(ordered),
      anomaly: cycleName([cycle, ...avoided].map(constraintsOf), this.problem.footprints),
    };
  }
}
