// Turns a small problem without a solution into a proof: forced constraints until they form a cycle, and a case split
// where nothing more is forced.
import { showBinding, showKey } from '../formats/value.js';
import { initialValue, type Key, precedes, type TxId } from '../history.js';
import type { Case, Constraint, Refutation } from '../verdict.js';
import type { Budget } from './budget.js';
import { type Binding, type Footprint, mayCommit, type Problem } from './problem.js';

interface Edge extends Constraint {
  /** The path of earlier edges that this one is derived from. */
  readonly premises?: readonly Edge[];
}

interface Read extends Binding {
  readonly reader: Footprint;
  /** Who may have written the value. `undefined` is the initial state. */
  readonly sources: readonly (Footprint | undefined)[];
}

/** Why a read has no possible source. It needs the whole history, which a core does not have. */
export type Unexplained = (tx: TxId, read: Binding) => Refutation;

const written = (t: Footprint, key: Key): Binding | undefined => t.writes.find((write) => write.key === key);
const origin = (source?: Footprint): string => (source ? `from T${source.id}` : 'from the initial state');

class Refuter {
  private readonly reads: readonly Read[];

  constructor(
    private readonly problem: Problem,
    private readonly unexplained: Unexplained,
    private readonly budget: Budget,
  ) {
    this.reads = problem.footprints.flatMap((reader) =>
      reader.reads.map(({ key, value }) => {
        const writers = problem.footprints.filter(
          (t) => t !== reader && mayCommit(t) && written(t, key)?.value === value,
        );
        return {
          reader,
          key,
          value,
          sources: initialValue(problem, key) === value ? [undefined, ...writers] : writers,
        };
      }),
    );
  }

  refute(chosen: ReadonlyMap<Read, Footprint | undefined>, assumed: readonly Edge[]): Refutation {
    const { footprints, rules } = this.problem;
    // A commit-pending transaction needs to commit only when someone reads from it.
    const sources = new Set(chosen.values());
    const commits = (t: Footprint): boolean => t.status === 'committed' || sources.has(t);
    const present = footprints.filter((t) => rules.everyone || commits(t));
    const open = this.reads.filter((read) => !chosen.has(read) && present.includes(read.reader));
    this.budget.spend(footprints.length ** 2);

    for (const { id, misread } of present) {
      if (!misread) continue;
      const { key, value, own } = misread;
      const reason = `T${id} read ${showBinding(key, value)} after it had written ${showBinding(key, own)} itself`;
      return { kind: 'read', tx: id, key, writers: [], reason };
    }
    const orphan = open.find((read) => read.sources.length === 0);
    if (orphan) return this.unexplained(orphan.reader.id, orphan);
    const certain = open.filter((read) => read.sources.length === 1);
    if (certain.length > 0) {
      return this.refute(new Map([...chosen, ...certain.map((read) => [read, read.sources[0]] as const)]), assumed);
    }

    const edges = [...assumed, ...this.given(present, commits)];
    const rivals: [Read, Footprint, Footprint][] = [];
    for (const [read, source] of chosen) {
      const { reader, key, value } = read;
      const what = `T${reader.id} read ${showBinding(key, value)}`;
      if (source)
        edges.push({ before: source.id, after: reader.id, kind: 'wr', key, reason: `${what} from T${source.id}` });
      for (const writer of present.filter((t) => commits(t) && t !== reader && t !== source && written(t, key))) {
        const reason = `${what}, the initial value, which T${writer.id} overwrites`;
        if (source) rivals.push([read, source, writer]);
        else edges.push({ before: reader.id, after: writer.id, kind: 'rw', key, reason });
      }
    }

    for (;;) {
      const cycle = this.shortestCycle(edges);
      if (cycle) return { kind: 'cycle', cycle: cycle.map((edge) => edge.before), constraints: inProofOrder(cycle) };
      const derived = rivals.flatMap(([read, source, writer]) => this.derive(edges, read, source, writer));
      if (derived.length === 0) break;
      edges.push(...derived);
    }

    if (open.length > 0) {
      const [read] = open;
      const cases = read.sources.map((source) => ({
        assumption: `T${read.reader.id} read ${showBinding(read.key, read.value)} ${origin(source)}`,
        refutation: this.refute(new Map(chosen).set(read, source), assumed),
      }));
      return { kind: 'cases', cases };
    }
    const undecided = rivals.find(([read, source, writer]) => !this.settled(edges, read, source, writer));
    if (!undecided) throw new Error('the deciders of tmspec disagree; please report this history');
    const [{ key }, source, writer] = undecided;
    const suppose = (first: Footprint, second: Footprint): Case => ({
      assumption: `T${first.id} writes ${showKey(key)} before T${second.id} does`,
      refutation: this.refute(chosen, [
        ...assumed,
        { before: first.id, after: second.id, kind: 'ww', key, reason: 'assumed' },
      ]),
    });
    return { kind: 'cases', cases: [suppose(source, writer), suppose(writer, source)] };
  }

  /** The constraints that hold whoever read from whom. */
  private *given(present: readonly Footprint[], commits: (t: Footprint) => boolean): Generator<Edge> {
    for (const t of present) {
      for (const u of present.filter((other) => other !== t)) {
        const pair = { before: t.id, after: u.id };
        const conflict = this.problem.conflict?.(t.id, u.id, commits(u));
        if (this.problem.rules.realTime && precedes(t, u)) {
          yield { ...pair, kind: 'real-time', reason: `T${t.id} ${t.status} before T${u.id} began` };
        } else if (typeof conflict === 'object') {
          const [first, second] = [...conflict.kind].map((access) =>
            access === 'r' ? 'read' : 'committed a write to',
          );
          const key = showKey(conflict.key);
          yield { ...pair, ...conflict, reason: `T${t.id} ${first} ${key} before T${u.id} ${second} ${key}` };
        }
      }
    }
  }

  private settled(edges: readonly Edge[], { reader }: Read, source: Footprint, writer: Footprint): boolean {
    return Boolean(this.path(edges, writer.id, source.id) ?? this.path(edges, reader.id, writer.id));
  }

  /** Another writer of the key comes before the source of a read or after the reader. Is one of those ruled out? */
  private derive(edges: readonly Edge[], read: Read, source: Footprint, writer: Footprint): Edge[] {
    if (this.settled(edges, read, source, writer)) return [];
    const { reader, key, value } = read;
    const what = `T${reader.id} read ${showBinding(key, value)} from T${source.id}, and T${writer.id}`;
    const later = this.path(edges, source.id, writer.id);
    if (later) {
      const reason = `${what}, which comes after T${source.id}, overwrites it`;
      return [{ before: reader.id, after: writer.id, kind: 'rw', key, reason, premises: later }];
    }
    const premises = this.path(edges, writer.id, reader.id);
    const reason = `${what}, which comes before T${reader.id}, also writes ${showKey(key)}`;
    return premises ? [{ before: writer.id, after: source.id, kind: 'ww', key, reason, premises }] : [];
  }

  /** A shortest path of one or more edges. */
  private path(edges: readonly Edge[], from: TxId, to: TxId): Edge[] | undefined {
    const paths = new Map<TxId, Edge[]>([[from, []]]);
    for (const [at, path] of paths) {
      this.budget.spend(edges.length);
      for (const edge of edges) {
        if (edge.before !== at) continue;
        if (edge.after === to) return [...path, edge];
        if (!paths.has(edge.after)) paths.set(edge.after, [...path, edge]);
      }
    }
    return undefined;
  }

  private shortestCycle(edges: readonly Edge[]): Edge[] | undefined {
    let best: Edge[] | undefined;
    for (const { id } of this.problem.footprints) {
      const cycle = this.path(edges, id, id);
      if (cycle && (!best || cycle.length < best.length)) best = cycle;
      if (best?.length === 2) break;
    }
    return best;
  }
}

/** The edges of a cycle, each after those that it rests on. */
function inProofOrder(cycle: readonly Edge[]): Constraint[] {
  const ordered = new Set<Edge>();
  const visit = (edge: Edge): void => {
    if (ordered.has(edge)) return;
    edge.premises?.forEach(visit);
    ordered.add(edge);
  };
  cycle.forEach(visit);
  return [...ordered].map(({ premises: _, ...constraint }) => constraint);
}

export const refute = (problem: Problem, unexplained: Unexplained, budget: Budget): Refutation =>
  new Refuter(problem, unexplained, budget).refute(new Map(), []);
