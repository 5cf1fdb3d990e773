// Turns a small problem without a solution into a proof: forced constraints until they form a cycle, and a case split
// where nothing more is forced.
import { showBinding, showKey } from '../history/formats/value.js';
import { initialValue, type Key, precedes, precedesInSession, type TxId } from '../history/history.js';
import { type Budget, OutOfBudget } from './budget.js';
import { type Binding, type Footprint, mayCommit, type Problem } from './problem.js';
import type { Case, Constraint, Refutation } from './verdict.js';

/** The snapshot or the commit of a transaction. Without snapshot isolation they are one. */
type Point = number;

interface Edge {
  readonly from: Point;
  readonly to: Point;
  /** Absent from a snapshot to its own commit, which goes without saying. */
  readonly constraint?: Constraint;
  /** The path of earlier edges that this one is derived from. */
  readonly premises?: readonly Edge[];
}

interface Read extends Binding {
  readonly reader: Footprint;
  /** Who may have written the value. `undefined` is the initial state. */
  readonly sources: readonly (Footprint | undefined)[];
}

/** One of two edges must hold. Each is forced by a path that would make the other close a cycle. */
type Dilemma = readonly [Edge, Edge];

/** Why a read has no possible source. It needs the whole history, which a core does not have. */
type Unexplained = (tx: TxId, read: Binding) => Refutation;

const written = (t: Footprint, key: Key): Binding | undefined => t.writes.find((write) => write.key === key);

const saw = ({ reader, key, value, seen }: Read, source?: Footprint): string =>
  seen ?? `T${reader.id} read ${showBinding(key, value)}${source ? ` from T${source.id}` : ', the initial value'}`;

class Refuter {
  private readonly reads: readonly Read[];

  constructor(
    private readonly problem: Problem,
    private readonly unexplained: Unexplained,
    private readonly budget: Budget,
  ) {
    budget.spend(problem.footprints.length ** 2);
    this.reads = problem.footprints.flatMap((reader) =>
      reader.reads.map(({ key, value, seen }) => {
        const writers = problem.footprints.filter(
          (t) => t !== reader && mayCommit(t) && written(t, key)?.value === value,
        );
        return {
          reader,
          key,
          value,
          seen,
          sources: initialValue(problem, key) === value ? [undefined, ...writers] : writers,
        };
      }),
    );
  }

  refute(chosen: ReadonlyMap<Read, Footprint | undefined>, assumed: readonly Edge[]): Refutation {
    const { footprints, rules } = this.problem;
    // A commit-pending transaction needs to commit only when someone reads from it.
    const sources = new Set(chosen.values());
    const committed = footprints.filter((t) => t.status === 'committed' || sources.has(t));
    const present = rules.everyone ? footprints : committed;
    const open = this.reads.filter((read) => !chosen.has(read) && present.includes(read.reader));
    this.budget.spend(footprints.length ** 2);

    for (const { id, flaw } of present) if (flaw) return { kind: 'read', tx: id, ...flaw };
    const orphan = open.find((read) => read.sources.length === 0);
    if (orphan) return this.unexplained(orphan.reader.id, orphan);
    const certain = open.filter((read) => read.sources.length === 1);
    if (certain.length > 0)
      return this.refute(new Map([...chosen, ...certain.map((read) => [read, read.sources[0]] as const)]), assumed);

    const edges = [...assumed, ...this.given(present, committed), ...this.fromReads(chosen, committed)];
    let dilemmas = [...this.dilemmas(chosen, committed)];
    for (let known = 0; known < edges.length; ) {
      const cycle = this.shortestCycle(edges);
      if (cycle)
        return {
          kind: 'cycle',
          cycle: cycle.flatMap(({ constraint }) => constraint?.before ?? []),
          constraints: inProofOrder(cycle),
        };
      known = edges.length;
      dilemmas = dilemmas.filter((ways) => !ways.some(({ from, to }) => this.path(edges, from, to)));
      edges.push(...dilemmas.flatMap(([a, b]) => this.forced(edges, a, b) ?? this.forced(edges, b, a) ?? []));
    }

    if (open.length > 0) {
      const [read] = open;
      const cases = read.sources.map((source) => ({
        assumption: saw(read, source),
        refutation: this.refute(new Map(chosen).set(read, source), assumed),
      }));
      return { kind: 'cases', cases };
    }
    if (dilemmas.length === 0) {
      if (footprints.some(({ lists }) => lists?.length)) throw new OutOfBudget('explanation');
      throw new Error('the deciders of tmspec disagree; please report this history');
    }
    const suppose = (edge: Edge): Case => {
      const constraint = { ...(edge.constraint as Constraint), reason: 'assumed' };
      const assumption = `T${constraint.before} comes before the write of ${showKey(constraint.key ?? '')} by T${constraint.after}`;
      return { assumption, refutation: this.refute(chosen, [...assumed, { ...edge, constraint }]) };
    };
    return { kind: 'cases', cases: dilemmas[0].map(suppose) };
  }

  private edge(
    kind: Constraint['kind'],
    { id: before }: Footprint,
    { id: after }: Footprint,
    reason: string,
    key?: Key,
  ): Edge {
    const gap = this.problem.rules.snapshots ? 1 : 0;
    const [from, to] = kind === 'rw' ? [2 * before, 2 * after + gap] : [2 * before + gap, 2 * after];
    return { from, to, constraint: { before, after, kind, ...(key !== undefined && { key }), reason } };
  }

  /** The constraints that hold whoever read from whom. */
  private *given(present: readonly Footprint[], committed: readonly Footprint[]): Generator<Edge> {
    const { rules, conflict } = this.problem;
    for (const t of present) {
      if (rules.snapshots) yield { from: 2 * t.id, to: 2 * t.id + 1 };
      for (const u of present.filter((other) => other !== t)) {
        const clash = conflict?.(t.id, u.id, committed.includes(u));
        if (rules.realTime && precedes(t, u))
          yield this.edge('real-time', t, u, `T${t.id} ${t.status} before T${u.id} began`);
        else if (rules.sessions && precedesInSession(t, u))
          yield this.edge('session', t, u, `process ${t.process} ran T${t.id} before T${u.id}`);
        else if (typeof clash === 'object') {
          const [first, second] = [...clash.kind].map(
            (access) => `${access === 'r' ? 'read' : 'committed a write to'} ${showKey(clash.key)}`,
          );
          yield this.edge(clash.kind, t, u, `T${t.id} ${first} before T${u.id} ${second}`, clash.key);
        }
      }
    }
  }

  private *fromReads(
    chosen: ReadonlyMap<Read, Footprint | undefined>,
    committed: readonly Footprint[],
  ): Generator<Edge> {
    for (const [read, source] of chosen) {
      const { reader, key, seen } = read;
      const appends = seen !== undefined && !seen.startsWith(`T${reader.id} `);
      if (source)
        yield this.edge(
          appends ? 'ww' : 'wr',
          source,
          reader,
          `${saw(read, source)}${seen && !appends ? `, which T${source.id}'s append ends` : ''}`,
          key,
        );
      for (const writer of source ? [] : committed.filter((t) => t !== reader && written(t, key))) {
        yield this.edge(
          appends ? 'ww' : 'rw',
          reader,
          writer,
          `${saw(read)}, ${seen ? `and T${writer.id} appends later` : `which T${writer.id} overwrites`}`,
          key,
        );
      }
    }
  }

  private *dilemmas(
    chosen: ReadonlyMap<Read, Footprint | undefined>,
    committed: readonly Footprint[],
  ): Generator<Dilemma> {
    // Another writer of a key comes after the reader, or before the source of the read.
    for (const [read, source] of chosen) {
      const { reader, key, seen } = read;
      if (!source) continue;
      for (const writer of committed.filter((t) => t !== reader && t !== source && written(t, key))) {
        const what = `${saw(read, source)}, and T${writer.id}`;
        yield [
          this.edge(
            'rw',
            reader,
            writer,
            `${what}, which comes after T${source.id}, ${seen ? 'appends later' : 'overwrites it'}`,
            key,
          ),
          this.edge(
            'ww',
            writer,
            source,
            `${what}, which comes before T${reader.id}, also writes ${showKey(key)}`,
            key,
          ),
        ];
      }
    }
    // Of two writers of a key, one commits before the snapshot of the other.
    for (const [i, t] of this.problem.rules.snapshots ? committed.entries() : []) {
      for (const u of committed.slice(i + 1)) {
        const key = t.writes.find((write) => written(u, write.key))?.key;
        const apart = (a: Footprint, b: Footprint): Edge =>
          this.edge(
            'ww',
            a,
            b,
            `both write ${showKey(key ?? '')}, and T${a.id} took its snapshot before T${b.id} committed`,
            key,
          );
        if (key !== undefined) yield [apart(t, u), apart(u, t)];
      }
    }
  }

  private forced(edges: readonly Edge[], edge: Edge, alternative: Edge): Edge | undefined {
    const premises = this.path(edges, alternative.to, alternative.from);
    return premises && { ...edge, premises };
  }

  /** A shortest path of one or more edges. */
  private path(edges: readonly Edge[], from: Point, to: Point): Edge[] | undefined {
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

  private shortestCycle(edges: readonly Edge[]): Edge[] | undefined {
    let best: Edge[] | undefined;
    for (const point of this.problem.footprints.flatMap(({ id }) => [2 * id, 2 * id + 1])) {
      const cycle = this.path(edges, point, point);
      if (cycle && (!best || cycle.length < best.length)) best = cycle;
      if (best?.length === 2) break;
    }
    return best;
  }
}

/** The constraints of a cycle, each after those that it rests on. */
function inProofOrder(cycle: readonly Edge[]): Constraint[] {
  const ordered = new Set<Edge>();
  const visit = (edge: Edge): void => {
    if (ordered.has(edge)) return;
    edge.premises?.forEach(visit);
    ordered.add(edge);
  };
  cycle.forEach(visit);
  return [...ordered].flatMap(({ constraint }) => constraint ?? []);
}

export const refute = (problem: Problem, unexplained: Unexplained, budget: Budget): Refutation =>
  new Refuter(problem, unexplained, budget).refute(new Map(), []);
