// Replays the graph's order, turns each read that it gets wrong into a clause, and has the solver repair the order.
import type { TxId } from '../../history/history.js';
import type { Budget } from '../budget.js';
import type { List, Witness } from '../problem.js';
import { type Clause, type Literal, not, Solver } from './clauses.js';
import { INITIAL, type Polygraph, type Read } from './polygraph.js';

/** These transactions probably have no solution among themselves. */
export interface Suspects {
  readonly suspects: readonly TxId[];
}

class Repair {
  private readonly solver: Solver;
  /** For a commit-pending transaction, whether it commits. For a read with several sources, which it has. */
  private readonly fates = new Map<number, Literal>();
  private readonly choices = new Map<Read, Literal[]>();

  constructor(
    private readonly polygraph: Polygraph,
    private readonly budget: Budget,
  ) {
    this.solver = new Solver(polygraph.graph, budget);
    for (const [t, { status }] of polygraph.transactions.entries()) {
      if (status === 'commit-pending' && !polygraph.commits[t]) this.fates.set(t, this.solver.fresh());
    }
  }

  run(): Witness | Suspects {
    const { solver } = this;
    while (!solver.refutation) {
      const broken = this.replay();
      if (broken.length === 0) return this.witness();
      // What is forced goes first, so that fewer guesses are wrong.
      for (const guess of [false, true]) for (const clause of broken) solver.repair(clause, guess);
    }
    const proof = new Set([solver.refutation]);
    for (const { parents = [] } of proof) for (const parent of parents) proof.add(parent);
    const clauses = [...proof];
    return {
      suspects: this.polygraph.support(
        clauses.flatMap(({ transactions = [] }) => transactions),
        clauses.flatMap(({ edges = [] }) => edges),
      ),
    };
  }

  private commits(t: number): boolean {
    return this.polygraph.commits[t] || (this.fates.has(t) && this.solver.holds(this.fates.get(t) as Literal));
  }

  private present(t: number): boolean {
    return this.polygraph.counts(t) || this.commits(t);
  }

  /** The literals by which these could turn out not to commit. */
  private aborting(...ts: number[]): Literal[] {
    return ts.flatMap((t) => (this.fates.has(t) ? [not(this.fates.get(t) as Literal)] : []));
  }

  private absent(t: number): Literal[] {
    return this.polygraph.counts(t) ? [] : this.aborting(t);
  }

  private replay(): Clause[] {
    const { polygraph, solver } = this;
    const { graph, transactions, reads, writes, versions, initial } = polygraph;
    const { keyOf } = versions;
    const memory = Int32Array.from(initial);
    const lastWriter = new Int32Array(initial.length).fill(INITIAL);
    const replacedBy = new Int32Array(keyOf.length);
    const broken: Clause[] = [];
    this.budget.spend(graph.nodeAt.length + keyOf.length);
    for (const node of graph.nodeAt) {
      const t = polygraph.owner(node);
      if (t >= transactions.length || !this.present(t)) continue;
      if (node === polygraph.snapshot(t)) {
        for (const read of reads[t]) {
          const key = keyOf[read.version];
          if (memory[key] !== read.version)
            broken.push(this.explaining(read, read.sources.length === 1 ? replacedBy[read.version] : lastWriter[key]));
        }
        if (transactions[t].flaw) broken.push({ literals: this.absent(t), transactions: [t] });
        for (const list of transactions[t].lists ?? []) broken.push(...this.rebuilding(t, list));
      }
      if (node !== polygraph.commit(t) || !this.commits(t)) continue;
      for (const version of writes[t]) {
        const key = keyOf[version];
        const rival = lastWriter[key];
        if (rival !== INITIAL && graph.position[polygraph.commit(rival)] > graph.position[polygraph.snapshot(t)]) {
          const apart = [
            solver.before(polygraph.commit(rival), polygraph.snapshot(t)),
            solver.before(node, polygraph.snapshot(rival)),
          ];
          broken.push({ literals: [...apart, ...this.aborting(t, rival)], transactions: [t, rival] });
        }
        replacedBy[memory[key]] = t;
        memory[key] = version;
        lastWriter[key] = t;
      }
    }
    return broken;
  }

  /** The first thing that a read lacks: a source, that source's commit, its place, or `intruder` out of the way. */
  private explaining(read: Read, intruder: number): Clause {
    const { polygraph, solver } = this;
    const { position } = polygraph.graph;
    const { reader, sources } = read;
    const reading = polygraph.snapshot(reader);
    const unless = this.absent(reader);
    let [source] = sources;
    if (sources.length !== 1) {
      const choices = this.choices.get(read) ?? sources.map(() => solver.fresh());
      this.choices.set(read, choices);
      this.budget.spend(sources.length);
      const chosen = choices.findIndex((choice) => solver.holds(choice));
      if (chosen < 0) {
        const distance = (i: number): number =>
          Math.abs((sources[i] === INITIAL ? -1 : position[polygraph.commit(sources[i])]) - position[reading]);
        const nearest = [...sources.keys()].sort((a, b) => distance(a) - distance(b));
        return { literals: [...nearest.map((i) => choices[i]), ...unless], transactions: [reader, ...sources] };
      }
      source = sources[chosen];
      unless.push(not(choices[chosen]));
    }
    const clause = (literals: Literal[], ...others: number[]): Clause => ({
      literals: [...literals, ...unless],
      transactions: [reader, source, ...others],
    });
    if (source !== INITIAL && !this.commits(source)) return clause([this.fates.get(source) as Literal]);
    if (source !== INITIAL && position[polygraph.commit(source)] > position[reading])
      return clause([solver.before(polygraph.commit(source), reading)]);
    const writing = polygraph.commit(intruder);
    const ways = [solver.before(reading, writing)];
    if (source !== INITIAL) {
      const earlier = solver.before(writing, polygraph.snapshot(source));
      if (position[writing] - position[polygraph.commit(source)] < position[reading] - position[writing])
        ways.unshift(earlier);
      else ways.push(earlier);
    }
    return clause([...ways, ...this.aborting(intruder)], intruder);
  }

  /** If the appends before a reader do not make its list, then one of them, or one that is not among them, must move. */
  private rebuilding(reader: number, { key, elements }: List): Clause[] {
    const { polygraph, solver } = this;
    const { transactions, graph } = polygraph;
    this.budget.spend(transactions.length);
    const appended = (t: number): List | undefined => transactions[t].appends?.find((list) => list.key === key);
    const place = (t: number): number => graph.position[polygraph.commit(t)];
    const reading = polygraph.snapshot(reader);
    const appenders = [...transactions.keys()].filter(
      (t) => t !== reader && appended(t) && (polygraph.commits[t] || this.fates.has(t)),
    );
    const earlier = appenders
      .filter((t) => this.commits(t) && place(t) < graph.position[reading])
      .sort((a, b) => place(a) - place(b));
    const built = earlier.flatMap((t) => appended(t)?.elements ?? []);
    if (built.length === elements.length && built.every((element, i) => element === elements[i])) return [];
    const literals = [
      ...earlier.map((t, i) =>
        solver.before(i + 1 < earlier.length ? polygraph.commit(earlier[i + 1]) : reading, polygraph.commit(t)),
      ),
      ...appenders.flatMap((t) =>
        earlier.includes(t)
          ? []
          : [this.commits(t) ? solver.before(polygraph.commit(t), reading) : (this.fates.get(t) as Literal)],
      ),
      ...this.aborting(...earlier),
      ...this.absent(reader),
    ];
    return [{ literals, transactions: [reader, ...appenders] }];
  }

  private witness(): Witness {
    const { polygraph } = this;
    const { transactions, graph, problem } = polygraph;
    const order: number[] = [];
    const seen: number[] = [];
    for (const node of graph.nodeAt) {
      const t = polygraph.owner(node);
      if (t >= transactions.length || !this.present(t)) continue;
      if (node === polygraph.snapshot(t)) seen[t] = order.length;
      if (node === polygraph.commit(t)) order.push(t);
    }
    const ids = (ts: number[]): TxId[] => ts.map((t) => transactions[t].id);
    const snapshots = problem.rules.snapshots && { snapshots: order.map((t) => seen[t]) };
    return { order: ids(order), committed: ids(order.filter((t) => this.commits(t))), ...snapshots };
  }
}

export const repair = (polygraph: Polygraph, budget: Budget): Witness | Suspects => new Repair(polygraph, budget).run();
