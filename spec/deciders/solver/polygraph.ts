// A problem as a graph of the edges that are certain, and a table of the reads, each of which leaves choices open.
import { initialValue, type TxId } from '../../history/history.js';
import type { Budget } from '../budget.js';
import { type Footprint, mayCommit, type Problem, Versions } from '../problem.js';
import { OrderedGraph } from './order.js';

/** The source of a read of the initial state. Transactions are numbered from 0. */
export const INITIAL = -1;

export interface Read {
  readonly reader: number;
  readonly version: number;
  /** Who may have written the value, `INITIAL` included. */
  readonly sources: readonly number[];
}

/** Why an edge is certain: these transactions, and a path of older edges. */
interface Cause {
  readonly transactions: readonly number[];
  readonly path?: readonly [from: number, to: number];
}

export class Polygraph {
  readonly graph: OrderedGraph;
  readonly transactions: readonly Footprint[];
  readonly versions = new Versions();
  readonly reads: Read[][];
  /** The versions that each transaction writes if it commits. */
  readonly writes: number[][];
  /** The version that each key starts with. */
  readonly initial: number[];
  /** Committed, or commit-pending and the only source of a read that counts. */
  readonly commits: boolean[];
  /** First come the edges of time, whose middles no proof needs; then those from a source to its reader; then the derived. */
  private firstRead = 0;
  private firstDerived = 0;
  private readonly causes: Cause[] = [];
  private readonly forcedBy = new Map<number, number>();
  private readonly split: boolean;
  /** A transaction that counts, and has a read that nothing could explain. */
  hopeless?: number;

  constructor(
    readonly problem: Problem,
    budget: Budget,
    /** Transactions that are to commit in this order. */
    hint: readonly TxId[] = [],
  ) {
    const { rules, footprints } = problem;
    const { versions } = this;
    const all = footprints.filter((t) => rules.everyone || mayCommit(t));
    this.transactions = all;
    this.split = rules.snapshots === true;
    this.graph = new OrderedGraph(budget);
    this.commits = all.map(({ status }) => status === 'committed');
    this.writes = all.map((t) => (mayCommit(t) ? t.writes.map(versions.of) : []));
    const read = all.map((t) => t.reads.map(versions.of));
    this.initial = [...versions.keys.keys()].map((key) => versions.of({ key, value: initialValue(problem, key) }));
    const writers = versions.keyOf.map((key, version): number[] => (this.initial[key] === version ? [INITIAL] : []));
    for (const [t, written] of this.writes.entries()) for (const version of written) writers[version].push(t);
    this.reads = read.map((own, reader) =>
      own.map((version) => {
        const sources = writers[version];
        return {
          reader,
          version,
          sources: this.writes[reader].includes(version) ? sources.filter((t) => t !== reader) : sources,
        };
      }),
    );
    budget.spend(all.length + versions.keyOf.length);

    for (const [i, { start, end }] of all.entries()) {
      // Most stores read near the start of a transaction, and write near its end.
      const effect = this.writes[i].length > 0 && end < Infinity ? end : start;
      if (this.split) this.graph.link(this.graph.addNode(start), this.graph.addNode(effect));
      else this.graph.addNode(effect);
    }
    if (rules.realTime) this.orderInTime([...all.keys()]);
    else if (rules.sessions) for (const session of this.sessions()) this.orderInTime(session);
    const index = new Map(hint.length > 0 ? all.map(({ id }, i) => [id, i]) : []);
    const hinted = hint.flatMap((id) => index.get(id) ?? []);
    for (const [at, t] of hinted.slice(1).entries()) this.graph.link(this.commit(hinted[at]), this.commit(t));
    this.linkSources();
  }

  /** The node at which a transaction reads, and that at which it writes. They are one unless there are snapshots. */
  snapshot(t: number): number {
    return this.split ? 2 * t : t;
  }

  commit(t: number): number {
    return this.split ? 2 * t + 1 : t;
  }

  /** A number past the last transaction's is a point in time. */
  owner(node: number): number {
    return this.split ? node >> 1 : node;
  }

  /** Its reads must be explained, whatever else is decided. */
  counts(t: number): boolean {
    return this.problem.rules.everyone === true || this.commits[t];
  }

  derive(from: number, to: number, cause: Cause): void {
    this.graph.link(from, to);
    this.causes.push(cause);
  }

  /** The transactions on which these, and these edges, rest. */
  support(transactions: Iterable<number>, edges: Iterable<number>): TxId[] {
    const { graph } = this;
    const involved = new Set(transactions);
    const open = new Set(edges);
    for (const edge of open) {
      const cause = this.causes[edge - this.firstDerived];
      if (!cause && edge >= this.firstRead) involved.add(this.owner(graph.from[edge])).add(this.owner(graph.to[edge]));
      else if (cause) {
        for (const t of cause.transactions) involved.add(t);
        for (const premise of (cause.path && graph.pathAmong(...cause.path, edge)) ?? []) open.add(premise);
      }
    }
    for (const t of involved) involved.add(this.forcedBy.get(t) ?? t);
    return [...involved].flatMap((t) => (t === INITIAL ? [] : [this.transactions[t].id]));
  }

  private sessions(): Iterable<number[]> {
    const sessions = new Map<number, number[]>();
    for (const [t, { process }] of this.transactions.entries()) {
      if (process !== undefined && !sessions.get(process)?.push(t)) sessions.set(process, [t]);
    }
    return sessions.values();
  }

  /** Whatever ended before a transaction started comes before it. A chain of points in time keeps the edges linear. */
  private orderInTime(group: readonly number[]): void {
    const { graph, transactions: all } = this;
    const ends = group.filter((t) => all[t].end < Infinity).sort((a, b) => all[a].end - all[b].end);
    let [point, pointTime, next] = [-1, -Infinity, 0];
    for (const t of group) {
      const first = next;
      while (next < ends.length && all[ends[next]].end < all[t].start) next++;
      if (next > first) {
        // One that ran alone since the last point can be the next itself.
        const alone = next === first + 1 && all[ends[first]].start >= pointTime;
        const later = alone ? this.commit(ends[first]) : graph.addNode(all[ends[next - 1]].end);
        if (!alone && point >= 0) graph.link(point, later);
        for (let i = first; !alone && i < next; i++) graph.link(this.commit(ends[i]), later);
        [point, pointTime] = [later, all[t].start];
      }
      if (point >= 0) graph.link(point, this.snapshot(t));
    }
  }

  private linkSources(): void {
    this.firstRead = this.graph.from.length;
    const counting = [...this.transactions.keys()].filter((t) => this.counts(t));
    for (const reader of counting) {
      if (this.transactions[reader].flaw) this.hopeless ??= reader;
      for (const { sources } of this.reads[reader]) {
        const [source] = sources;
        if (sources.length === 0) this.hopeless ??= reader;
        if (sources.length !== 1 || source === INITIAL) continue;
        this.graph.link(this.commit(source), this.snapshot(reader));
        if (this.commits[source]) continue;
        if (!this.counts(source)) counting.push(source);
        this.commits[source] = true;
        this.forcedBy.set(source, reader);
      }
    }
    this.firstDerived = this.graph.from.length;
  }
}
