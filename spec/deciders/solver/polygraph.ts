// A problem as a graph of the edges that are certain, and a table of the reads, each of which leaves choices open.
import { NONE, type Rows, row, transposed, upTo } from '../../columns.js';
import type { TxId } from '../../history/history.js';
import type { Budget } from '../budget.js';
import { byLength } from '../lengths.js';
import type { Rules } from '../problem.js';
import type { Numbered } from './numbered.js';
import { OrderedGraph } from './order.js';
import { successors, unseenAppends } from './successors.js';

/** The source of a read of the initial state, and of one that has none or several. Transactions are numbered from 0. */
export const [INITIAL, UNSURE] = [-1, -2];

/** Why an edge is certain: its ends, these transactions, and a path of older edges. */
interface Cause {
  readonly transactions: readonly number[];
  readonly path?: readonly [from: number, to: number];
}

export class Polygraph {
  readonly graph: OrderedGraph;
  readonly count: number;
  /** For each read, its one possible source, or `UNSURE`. */
  readonly source: Int32Array;
  /** Committed, or commit-pending and the only source of a read that counts. */
  readonly commits: boolean[];
  /** A transaction that counts, and has a read that nothing could explain. */
  hopeless?: number;
  private readonly writers: Rows;
  /** First come the edges of time, whose middles no proof needs; then those that rest on their ends; then the derived. */
  private readonly firstRead: number;
  private readonly firstOverwrite: number;
  private readonly firstDerived: number;
  private readonly causes: Cause[] = [];
  private readonly forcedBy = new Map<number, number>();
  private readonly split: boolean;

  constructor(
    readonly problem: Numbered,
    readonly rules: Rules,
    budget: Budget,
    /** Transactions that are to commit in this order. */
    hint: readonly TxId[] = [],
  ) {
    const { id, status, start, end, reads, writes, keyOf } = problem;
    const graph = new OrderedGraph(budget, 3 * id.length + 2 * reads.items.length);
    this.graph = graph;
    this.count = id.length;
    this.split = rules.snapshots === true;
    this.commits = status.map((each) => each === 'committed');
    this.writers = transposed(writes, keyOf.length);
    this.source = new Int32Array(reads.items.length);
    budget.spend(this.count + keyOf.length);

    for (let t = 0; t < this.count; t++) {
      // Most stores read near the start of a transaction, and write near its end.
      const effect = writes.first[t + 1] > writes.first[t] && end[t] < Infinity ? end[t] : start[t];
      if (this.split) graph.link(graph.addNode(start[t]), graph.addNode(effect));
      else graph.addNode(effect);
      for (let read = reads.first[t]; read < reads.first[t + 1]; read++) this.source[read] = this.onlySource(t, read);
    }
    if (rules.realTime) this.orderInTime(upTo(this.count));
    else if (rules.sessions) for (const session of this.sessions()) this.orderInTime(session);
    const index = new Map(hint.length > 0 ? id.map((each, t) => [each, t]) : []);
    const hinted = hint.flatMap((each) => index.get(each) ?? []);
    for (const [at, t] of hinted.slice(1).entries()) graph.link(this.commit(hinted[at]), this.commit(t));
    this.firstRead = graph.edges;
    this.linkSources();
    this.linkLengths(budget);
    this.firstOverwrite = graph.edges;
    const successor = successors(problem, rules, this.commits, this.writers);
    if (!rules.visibility) this.linkOverwrites(successor);
    this.firstDerived = graph.edges;
    for (const [t, chain] of problem.hasLists ? unseenAppends(problem, this.commits, successor) : [])
      this.derive(this.commit(chain[chain.length - 1]), this.entry(t), { transactions: chain });
  }

  /** The node at which a transaction reads, and that at which it writes. They are one unless there are snapshots. */
  snapshot(t: number): number {
    return this.split ? 2 * t : t;
  }

  commit(t: number): number {
    return this.split ? 2 * t + 1 : t;
  }

  /** The node before which the earlier writers of its keys commit. */
  entry(t: number): number {
    return this.rules.lostUpdates ? this.commit(t) : this.snapshot(t);
  }

  /** The node at which memory must hold what a read of `t` returned. */
  reading(t: number, read: number): number {
    return this.problem.appends[read] ? this.entry(t) : this.snapshot(t);
  }

  /** A number past the last transaction's is a point in time. */
  owner(node: number): number {
    return this.split ? node >> 1 : node;
  }

  /** Its reads must be explained, whatever else is decided. */
  counts(t: number): boolean {
    return this.rules.everyone === true || this.commits[t];
  }

  /** Who may have written what a read of `reader` returned, `INITIAL` included. */
  sources(reader: number, read: number): number[] {
    const { reads, initial, keyOf } = this.problem;
    const version = reads.items[read];
    const writers = [...row(this.writers, version)].filter((t) => t !== reader);
    return initial[keyOf[version]] === version ? [INITIAL, ...writers] : writers;
  }

  derive(from: number, to: number, cause: Cause): void {
    this.graph.link(from, to);
    this.causes.push(cause);
  }

  /** The transactions on which these, and these edges, rest. */
  support(transactions: Iterable<number>, edges: Iterable<number>): TxId[] {
    const { graph, problem } = this;
    const involved = new Set(transactions);
    const open = new Set(edges);
    for (const edge of open) {
      const [cause, from] = [this.causes[edge - this.firstDerived], this.owner(graph.from[edge])];
      if (cause) {
        for (const t of cause.transactions) involved.add(t);
        for (const premise of (cause.path && graph.pathAmong(...cause.path, edge)) ?? []) open.add(premise);
      }
      if (edge >= this.firstRead) involved.add(from).add(this.owner(graph.to[edge]));
      if (!cause && edge >= this.firstOverwrite)
        for (const source of row({ first: problem.reads.first, items: this.source }, from)) involved.add(source);
    }
    for (const t of involved) involved.add(this.forcedBy.get(t) ?? t);
    return [...involved].flatMap((t) => (t < 0 ? [] : [problem.id[t]]));
  }

  private onlySource(reader: number, read: number): number {
    const { reads, initial, keyOf } = this.problem;
    const { first, items } = this.writers;
    const version = reads.items[read];
    let source = initial[keyOf[version]] === version ? INITIAL : UNSURE;
    for (let i = first[version]; i < first[version + 1]; i++) {
      if (items[i] === reader) continue;
      if (source !== UNSURE) return UNSURE;
      source = items[i];
    }
    return source;
  }

  private sessions(): Iterable<number[]> {
    const sessions = new Map<number, number[]>();
    this.problem.process.forEach((process, t) => {
      if (process !== NONE && !sessions.get(process)?.push(t)) sessions.set(process, [t]);
    });
    return sessions.values();
  }

  /** Whatever ended before a transaction started comes before it. A chain of points in time keeps the edges linear. */
  private orderInTime(group: readonly number[]): void {
    const { graph } = this;
    const { start, end } = this.problem;
    const ends = group.filter((t) => end[t] < Infinity).sort((a, b) => end[a] - end[b]);
    let [point, pointTime, next] = [NONE, -Infinity, 0];
    for (const t of group) {
      const first = next;
      while (next < ends.length && end[ends[next]] < start[t]) next++;
      if (next > first) {
        // One that ran alone since the last point can be the next itself.
        const alone = next === first + 1 && start[ends[first]] >= pointTime;
        const later = alone ? this.commit(ends[first]) : graph.addNode(end[ends[next - 1]]);
        if (!alone && point >= 0) graph.link(point, later);
        for (let i = first; !alone && i < next; i++) graph.link(this.commit(ends[i]), later);
        point = later;
        pointTime = start[t];
      }
      if (point >= 0) graph.link(point, this.snapshot(t));
    }
  }

  private linkSources(): void {
    const { reads, flawed } = this.problem;
    const counting = upTo(this.count).filter((t) => this.counts(t));
    for (const reader of counting) {
      if (flawed.size > 0 && flawed.has(reader)) this.hopeless ??= reader;
      for (let read = reads.first[reader]; read < reads.first[reader + 1]; read++) {
        const source = this.source[read];
        if (source === UNSURE && this.isOrphan(reader, reads.items[read])) this.hopeless ??= reader;
        if (source < 0) continue;
        this.graph.link(this.commit(source), this.reading(reader, read));
        if (this.commits[source]) continue;
        if (!this.counts(source)) counting.push(source);
        this.commits[source] = true;
        this.forcedBy.set(source, reader);
      }
    }
  }

  /** For a read that is `UNSURE`: it has no source, rather than several. */
  private isOrphan(reader: number, version: number): boolean {
    const { first, items } = this.writers;
    const writers = first[version + 1] - first[version];
    return writers === 0 || (writers === 1 && items[first[version]] === reader);
  }

  private linkLengths(budget: Budget): void {
    const { footprints } = this.problem;
    for (const { kind, before, after } of footprints ? byLength(footprints, this.rules) : []) {
      budget.spend();
      this.graph.link(
        kind === 'wr' ? this.commit(before) : this.snapshot(before),
        kind === 'rw' ? this.commit(after) : this.snapshot(after),
      );
    }
  }

  /** Whoever reads a version comes before the transaction that replaces it. */
  private linkOverwrites(successor: Int32Array): void {
    const { reads } = this.problem;
    for (let t = 0; t < this.count; t++) {
      for (let read = reads.first[t]; read < reads.first[t + 1] && this.counts(t); read++) {
        const next = successor[reads.items[read]];
        if (next !== NONE && next !== t) this.graph.link(this.reading(t, read), this.commit(next));
      }
    }
  }
}
