// Replays the graph's order, turns each read that it gets wrong into a clause, and has the solver repair the order.
import type { Budget } from '../budget.js';
import type { List, Solution, Witness } from '../problem.js';
import { type Clause, type Literal, not, Solver } from './clauses.js';
import { INITIAL, type Polygraph, UNSURE } from './polygraph.js';

/** Where a read comes from in the candidate, unless one of these literals turns true. */
export interface Source {
  readonly source: number;
  readonly unless: readonly Literal[];
}

export abstract class Repair {
  protected readonly solver: Solver;
  /** For a commit-pending transaction, whether it commits. For a read with several sources, which it has. */
  protected readonly fates = new Map<number, Literal>();
  private readonly choices = new Map<number, { sources: number[]; literals: Literal[] }>();

  constructor(
    protected readonly polygraph: Polygraph,
    protected readonly budget: Budget,
  ) {
    this.solver = new Solver(polygraph.graph, budget);
    polygraph.problem.status.forEach((status, t) => {
      if (status === 'commit-pending' && !polygraph.commits[t]) this.fates.set(t, this.solver.fresh());
    });
  }

  /** The clauses that the candidate breaks. */
  protected abstract replay(): Clause[];

  /** What each transaction of a sound candidate sees. */
  protected abstract sight(order: readonly number[]): Pick<Witness, 'snapshots' | 'sees'>;

  run(): Solution {
    const { solver, polygraph } = this;
    while (!solver.refutation) {
      this.budget.spend(polygraph.graph.nodeAt.length + polygraph.problem.keyOf.length);
      const broken = this.replay();
      if (broken.length === 0) return this.witness();
      // What is forced goes first, so that fewer guesses are wrong.
      for (const guess of [false, true]) for (const clause of broken) solver.repair(clause, guess);
    }
    const proof = new Set([solver.refutation]);
    for (const { parents = [] } of proof) for (const parent of parents) proof.add(parent);
    const clauses = [...proof];
    return {
      suspects: polygraph.support(
        clauses.flatMap(({ transactions = [] }) => transactions),
        clauses.flatMap(({ edges = [] }) => edges),
      ),
    };
  }

  protected commits(t: number): boolean {
    return this.polygraph.commits[t] || (this.fates.has(t) && this.solver.holds(this.fates.get(t) as Literal));
  }

  /** Is this a transaction, and does it have a place in the candidate? */
  protected present(t: number): boolean {
    return t < this.polygraph.count && (this.polygraph.counts(t) || this.commits(t));
  }

  /** The literals by which these could turn out not to commit. */
  protected aborting(...ts: number[]): Literal[] {
    return ts.flatMap((t) => (this.fates.has(t) ? [not(this.fates.get(t) as Literal)] : []));
  }

  protected absent(t: number): Literal[] {
    return this.polygraph.counts(t) ? [] : this.aborting(t);
  }

  /** The source of a read; or the first thing that it lacks: a source, that source's commit, or its place. */
  protected sourceOf(reader: number, read: number): Source | Clause {
    const { polygraph, solver } = this;
    const { position } = polygraph.graph;
    const reading = polygraph.reading(reader, read);
    const unless = this.absent(reader);
    let source = polygraph.source[read];
    if (source === UNSURE) {
      const sources = this.choices.get(read)?.sources ?? polygraph.sources(reader, read);
      const literals = this.choices.get(read)?.literals ?? sources.map(() => solver.fresh());
      this.choices.set(read, { sources, literals });
      this.budget.spend(sources.length);
      const chosen = literals.findIndex((choice) => solver.holds(choice));
      if (chosen < 0) {
        const distance = (i: number): number =>
          Math.abs((sources[i] === INITIAL ? -1 : position[polygraph.commit(sources[i])]) - position[reading]);
        const nearest = [...sources.keys()].sort((a, b) => distance(a) - distance(b));
        return { literals: [...nearest.map((i) => literals[i]), ...unless], transactions: [reader, ...sources] };
      }
      source = sources[chosen];
      unless.push(not(literals[chosen]));
    }
    if (source === INITIAL) return { source, unless };
    const lacking = (literal: Literal): Clause => ({ literals: [literal, ...unless], transactions: [reader, source] });
    if (!this.commits(source)) return lacking(this.fates.get(source) as Literal);
    const writing = polygraph.commit(source);
    return position[writing] > position[reading] ? lacking(solver.before(writing, reading)) : { source, unless };
  }

  /** A read must find its version in memory: it needs a source, and `intruder` out of the way. */
  protected explaining(reader: number, read: number, intruder: number): Clause {
    const found = this.sourceOf(reader, read);
    if ('literals' in found) return found;
    const { polygraph, solver } = this;
    const { position } = polygraph.graph;
    const { source, unless } = found;
    const [reading, writing] = [polygraph.reading(reader, read), polygraph.commit(intruder)];
    const ways = [solver.before(reading, writing)];
    if (source !== INITIAL) {
      const earlier = solver.before(writing, polygraph.entry(source));
      if (position[writing] - position[polygraph.commit(source)] < position[reading] - position[writing])
        ways.unshift(earlier);
      else ways.push(earlier);
    }
    return { literals: [...ways, ...this.aborting(intruder), ...unless], transactions: [reader, source, intruder] };
  }

  /** The reads of lists that no `reads` stand for. */
  protected listsOf(t: number): List[] | undefined {
    return this.polygraph.problem.footprints?.[t].lists?.filter(({ parsed, partial }) => !parsed && !partial);
  }

  /** Who may append to a key, in the candidate's order, and what. */
  protected appendersOf({ key }: List): { readonly t: number; readonly elements: List['elements'] }[] {
    const { polygraph } = this;
    const place = (t: number): number => polygraph.graph.position[polygraph.commit(t)];
    this.budget.spend(polygraph.count);
    return (polygraph.problem.footprints ?? [])
      .flatMap(({ appends }, t) => {
        const own = appends?.find((list) => list.key === key);
        return own && (polygraph.commits[t] || this.fates.has(t)) ? [{ t, elements: own.elements }] : [];
      })
      .sort((a, b) => place(a.t) - place(b.t));
  }

  /** The literals by which the appenders that commit before the node `end` could be others than `run`, or in another order. */
  protected upsetting(run: readonly number[], appenders: readonly number[], end: number): Literal[] {
    const { polygraph, solver } = this;
    const nodes = [...run.map((t) => polygraph.commit(t)), end];
    const inRun = new Set(run);
    return [
      ...run.flatMap((_, i) => (nodes[i + 1] === nodes[i] ? [] : [solver.before(nodes[i + 1], nodes[i])])),
      ...appenders
        .filter((t) => !inRun.has(t) && polygraph.commit(t) !== end)
        .map((t) => (this.commits(t) ? solver.before(polygraph.commit(t), end) : (this.fates.get(t) as Literal))),
      ...this.aborting(...run),
    ];
  }

  private witness(): Witness {
    const { polygraph } = this;
    const { nodeAt } = polygraph.graph;
    const members: number[] = [];
    for (let at = 0; at < nodeAt.length; at++) {
      const t = polygraph.owner(nodeAt[at]);
      if (nodeAt[at] === polygraph.commit(t) && this.present(t)) members.push(t);
    }
    const order = members.map((t) => polygraph.problem.id[t]);
    return { order, committed: order.filter((_, at) => this.commits(members[at])), ...this.sight(members) };
  }
}
