// Turns a small problem without a solution into a proof: forced constraints until they form a cycle, and a case split
// where nothing more is forced.
import { showKey } from '../history/formats/value.js';
import { initialValue, precedes, precedesInSession, type TxId } from '../history/history.js';
import { counted } from '../text.js';
import { type Budget, OutOfBudget } from './budget.js';
import { byLength } from './lengths.js';
import { type Binding, type Footprint, mayCommit, type Problem, seesSets } from './problem.js';
import { Argument, type Dilemma, type Edge, type Read, type Sources, saw, written } from './refute-graph.js';
import { Sights } from './refute-sights.js';
import type { Case, Constraint, Refutation } from './verdict.js';

/** Why a read has no possible source. It needs the whole history, which a core does not have. */
type Unexplained = (tx: TxId, read: Binding) => Refutation;

class Refuter extends Argument {
  private readonly reads: readonly Read[];

  constructor(
    problem: Problem,
    private readonly unexplained: Unexplained,
    budget: Budget,
  ) {
    super(problem, budget);
    budget.spend(problem.footprints.length ** 2);
    this.reads = problem.footprints.flatMap((reader) =>
      reader.reads.map(({ key, value, seen, witness }) => {
        const writers = problem.footprints.filter(
          (t) => t !== reader && mayCommit(t) && written(t, key)?.value === value,
        );
        return {
          reader,
          key,
          value,
          seen,
          witness,
          sources: initialValue(problem, key) === value ? [undefined, ...writers] : writers,
        };
      }),
    );
  }

  refute(chosen: Sources, assumed: readonly Edge[]): Refutation {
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
    const sights = seesSets(rules) ? new Sights(this.problem, this.budget, chosen, committed) : undefined;
    let dilemmas = [...this.dilemmas(chosen, committed)];
    for (let known = 0; known < edges.length; ) {
      const cycle = this.shortestCycle(edges);
      if (cycle) return this.closing(cycle);
      known = edges.length;
      const overlooked = sights?.overlooked(edges) ?? [];
      if (!Array.isArray(overlooked)) return overlooked;
      edges.push(...overlooked);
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

  /** The constraints that hold whoever read from whom. */
  private *given(present: readonly Footprint[], committed: readonly Footprint[]): Generator<Edge> {
    const { rules, conflict, footprints } = this.problem;
    for (const { kind, before, after, key, lengths } of byLength(footprints, rules)) {
      const [t, u] = [footprints[before], footprints[after]];
      const [first, second] = [t, u].map(
        ({ id }, i) => `T${id} read ${counted(lengths[i], 'element')} of ${showKey(key)}`,
      );
      const reason = `${first}${kind === 'wr' ? ' and appended the next' : ''}, and ${second}${kind === 'rw' ? ' and appended the next' : ''}`;
      yield this.edge(kind, t, u, reason, key);
    }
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

  private *fromReads(chosen: Sources, committed: readonly Footprint[]): Generator<Edge> {
    for (const [read, source] of chosen) {
      const { reader, key, seen } = read;
      const appends = read.witness !== undefined;
      if (source)
        yield this.edge(
          appends ? 'ww' : 'wr',
          source,
          reader,
          `${saw(read, source)}${seen && !appends ? `, which T${source.id}'s append ends` : ''}`,
          key,
        );
      for (const writer of source || !this.isLatest(read)
        ? []
        : committed.filter((t) => t !== reader && written(t, key))) {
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

  private *dilemmas(chosen: Sources, committed: readonly Footprint[]): Generator<Dilemma> {
    // Another writer of a key comes after the reader, or before the source of the read.
    for (const [read, source] of chosen) {
      const { reader, key, seen } = read;
      if (!source || !this.isLatest(read)) continue;
      for (const writer of committed.filter((t) => t !== reader && t !== source && written(t, key))) {
        const what = `${saw(read, source)}, and T${writer.id}`;
        yield [
          this.edge(
            read.witness === undefined ? 'rw' : 'ww',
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
    const { snapshots, lostUpdates, visibility } = this.problem.rules;
    for (const [i, t] of (snapshots && !lostUpdates) || visibility === 'parallel' ? committed.entries() : []) {
      for (const u of committed.slice(i + 1)) {
        const key = t.writes.find((write) => written(u, write.key))?.key;
        const apart = (a: Footprint, b: Footprint): Edge =>
          this.edge(
            'ww',
            a,
            b,
            `both write ${showKey(key ?? '')}, and T${a.id} ${snapshots ? `took its snapshot before T${b.id} committed` : 'comes first'}`,
            key,
          );
        if (key !== undefined) yield [apart(t, u), apart(u, t)];
      }
    }
  }

  /** Must it return the latest version in the order? An append always follows that. */
  private isLatest({ witness }: Read): boolean {
    return witness !== undefined || !this.problem.rules.visibility;
  }

  private forced(edges: readonly Edge[], edge: Edge, alternative: Edge): Edge | undefined {
    const premises = this.path(edges, alternative.to, alternative.from);
    return premises && { ...edge, premises, alternative };
  }
}

export const refute = (problem: Problem, unexplained: Unexplained, budget: Budget): Refutation =>
  new Refuter(problem, unexplained, budget).refute(new Map(), []);
