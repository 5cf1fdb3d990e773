// Conflict-driven clause learning in which a literal can be an edge, and a cycle is a conflict. It is lazy: the graph's
// order is always a candidate solution, and the solver hears only of the clauses that the candidate breaks.
import type { Budget } from '../budget.js';
import type { OrderedGraph } from './order.js';

/** Twice a variable's number, plus one if it is negated. */
export type Literal = number;

export const not = (literal: Literal): Literal => literal ^ 1;

/** One of the literals is true. The other fields say what that rests on. */
export interface Clause {
  readonly literals: readonly Literal[];
  readonly transactions?: readonly number[];
  readonly edges?: readonly number[];
  readonly parents?: readonly Clause[];
}

interface Variable {
  /** For a variable that orders two nodes: it is true when the first comes first. */
  readonly nodes?: readonly [number, number];
  /** The literal of it that is true, once it is assigned. */
  literal?: Literal;
  level: number;
  /** Absent for a decision. */
  reason?: Clause;
}

export class Solver {
  /** Once there is one, the empty clause. */
  refutation?: Clause;
  private readonly variables: Variable[] = [];
  private readonly pairs = new Map<number, number>();
  private readonly trail: Literal[] = [];
  private level = 0;
  private propagated = 0;
  /** The learned clauses that each literal is in. */
  private readonly learned = new Map<Literal, Clause[]>();
  private readonly certainEdges: number;
  private readonly edgeLiterals: Literal[] = [];

  constructor(
    private readonly graph: OrderedGraph,
    private readonly budget: Budget,
  ) {
    this.certainEdges = graph.edges;
  }

  /** A new variable, false until it is decided otherwise. */
  fresh(): Literal {
    return 2 * (this.variables.push({ nodes: undefined, literal: undefined, level: 0, reason: undefined }) - 1);
  }

  before(a: number, b: number): Literal {
    if (a > b) return not(this.before(b, a));
    const pair = a * this.graph.nodeAt.length + b;
    if (!this.pairs.has(pair))
      this.pairs.set(pair, this.variables.push({ nodes: [a, b], literal: undefined, level: 0, reason: undefined }) - 1);
    return 2 * (this.pairs.get(pair) as number);
  }

  /** Is it true in the candidate solution? */
  holds(literal: Literal): boolean {
    const edge = this.edge(literal);
    if (edge) return this.graph.position[edge[0]] < this.graph.position[edge[1]];
    return (this.variables[literal >> 1].literal ?? literal | 1) === literal;
  }

  /** Takes a step toward making the clause true. Unless it may `guess`, it does nothing where there is a choice. */
  repair(clause: Clause, guess: boolean): void {
    if (this.refutation || clause.literals.some((literal) => this.holds(literal))) return;
    this.budget.spend(clause.literals.length);
    for (const literal of clause.literals) {
      const edge = this.isOpen(literal) && this.edge(literal);
      const path = edge && this.graph.pathBetween(edge[1], edge[0]);
      if (path) this.assign(not(literal), this.acyclicity(literal, path));
    }
    const open = clause.literals.filter((literal) => this.isOpen(literal));
    if (open.length > 1 && guess) this.level++;
    if (open.length > 1 && !guess) this.settle(undefined);
    else this.settle(open.length === 0 ? clause : this.assign(open[0], open.length === 1 ? clause : undefined));
  }

  private edge(literal: Literal): readonly [number, number] | undefined {
    const { nodes } = this.variables[literal >> 1];
    return nodes && literal & 1 ? [nodes[1], nodes[0]] : nodes;
  }

  private isOpen(literal: Literal): boolean {
    return this.variables[literal >> 1].literal === undefined;
  }

  /** The edge of `literal` and those of `path` cannot all be there. */
  private acyclicity(literal: Literal, path: readonly number[]): Clause {
    const assumed = path.flatMap((edge) =>
      edge < this.certainEdges ? [] : [this.edgeLiterals[edge - this.certainEdges]],
    );
    return { literals: [literal, ...assumed].map(not), edges: path.filter((edge) => edge < this.certainEdges) };
  }

  /** Returns a clause that is now false, if the literal closes a cycle. */
  private assign(literal: Literal, reason: Clause | undefined): Clause | undefined {
    Object.assign(this.variables[literal >> 1], { literal, level: this.level, reason });
    this.trail.push(literal);
    const edge = this.edge(literal);
    const path = edge && this.graph.insert(...edge);
    if (edge && !path) this.edgeLiterals.push(literal);
    return path && this.acyclicity(literal, path);
  }

  /** Propagates, and learns from each conflict, until all is quiet or the empty clause is reached. */
  private settle(first: Clause | undefined): void {
    for (let conflict = first ?? this.propagate(); conflict; conflict ??= this.propagate()) {
      const learned = this.analyse(conflict);
      const [asserted, ...others] = learned.literals;
      if (asserted === undefined) {
        this.refutation = learned;
        return;
      }
      for (const literal of learned.literals)
        if (!this.learned.get(literal)?.push(learned)) this.learned.set(literal, [learned]);
      this.backjump(others.reduce((level, literal) => Math.max(level, this.variables[literal >> 1].level), 0));
      conflict = this.assign(asserted, learned);
    }
  }

  private propagate(): Clause | undefined {
    while (this.propagated < this.trail.length) {
      for (const clause of this.learned.get(not(this.trail[this.propagated++])) ?? []) {
        this.budget.spend(clause.literals.length);
        const [possible, another] = clause.literals.filter(
          (literal) => this.variables[literal >> 1].literal !== not(literal),
        );
        if (possible === undefined) return clause;
        const conflict = another === undefined && this.isOpen(possible) && this.assign(possible, clause);
        if (conflict) return conflict;
      }
    }
    return undefined;
  }

  /** Resolves back along the trail to a literal that is alone on its level. It comes first in the clause. */
  private analyse(conflict: Clause): Clause {
    const parents: Clause[] = [];
    const falsified = new Set<Literal>();
    const perLevel = new Map<number, number>();
    const count = (literal: Literal, change: number): number => {
      const { level } = this.variables[literal >> 1];
      return perLevel.set(level, (perLevel.get(level) ?? 0) + change).get(level) as number;
    };
    const resolve = (clause: Clause, pivot?: Literal): void => {
      parents.push(clause);
      for (const literal of clause.literals)
        if (literal !== pivot && !falsified.has(literal) && falsified.add(literal)) count(literal, 1);
    };
    resolve(conflict);
    this.budget.spend(this.trail.length >> 3);
    for (let at = this.trail.length - 1; falsified.size > 0; at--) {
      const literal = not(this.trail[at]);
      if (!falsified.delete(literal)) continue;
      const { level, reason } = this.variables[literal >> 1];
      if (count(literal, -1) === 0 && level > 0) return { literals: [literal, ...falsified], parents };
      resolve(reason as Clause, not(literal));
    }
    return { literals: [], parents };
  }

  /** The order stays as it is, so what was undone is still true in the candidate, unless it has to change. */
  private backjump(level: number): void {
    for (
      let last = this.trail.at(-1);
      last !== undefined && this.variables[last >> 1].level > level;
      last = this.trail.at(-1)
    ) {
      this.variables[last >> 1].literal = undefined;
      this.trail.pop();
      if (this.edgeLiterals.at(-1) !== last) continue;
      this.edgeLiterals.pop();
      this.graph.unlinkLast();
    }
    this.level = level;
    this.propagated = Math.min(this.propagated, this.trail.length);
  }
}
