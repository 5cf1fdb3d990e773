// Evaluates a formula on many subintervals at once, and on no more than the operators above it ask about. Formulas that
// look only forward need one end, and take linear time; a chop under another operator needs them all, and cubic time.
import type { Budget } from '../deciders/budget.js';
import { showValue } from '../history/formats/value.js';
import { unfold } from './derived.js';
import {
  type Atom,
  type Definition,
  type Formula,
  lookahead,
  subformulas,
  subterms,
  type Term,
  termsOf,
} from './syntax.js';
import { type Shape, Table } from './table.js';
import { argumentsOf, atomHolds, type Bindings, bind, type Interval, valuesOf } from './terms.js';

const atEnd = (term: Term): boolean => term.kind === 'fin-value' || subterms(term).some(atEnd);

/** How many states past the first an atom needs; Infinity if it looks at the last. */
const atomReach = (atom: Atom): number =>
  termsOf(atom).some(atEnd) ? Infinity : Math.max(0, ...termsOf(atom).map(lookahead));

const CLASSICAL: readonly Formula['kind'][] = ['true', 'false', 'not', 'and', 'or', 'implies', 'forall', 'exists'];

/** A state formula depends on the first state alone. */
function isState(f: Formula): boolean {
  if (f.kind === 'compare' || f.kind === 'predicate') return atomReach(f) === 0;
  return f.kind === 'use' ? isState(f.definition.body) : CLASSICAL.includes(f.kind) && subformulas(f).every(isState);
}

const MAX_REMEMBERED_WORDS = 2 ** 25;

/** Works on the part of a trace that starts at `offset`; its tables count states from there. */
export class Evaluator {
  private readonly remembered = new Map<Definition, Map<string, Table>>();
  private rememberedWords = 0;

  constructor(
    private readonly trace: Interval,
    private readonly offset: number,
    private readonly budget: Budget,
  ) {}

  table(F: Formula, shape: Shape, bindings: Bindings): Table {
    const table = this.compute(F, shape, bindings);
    this.budget.spend(table.words.length);
    return table;
  }

  private compute(F: Formula, shape: Shape, bindings: Bindings): Table {
    const { last } = shape;
    const same = (f: Formula): Table => this.table(f, shape, bindings);
    const suffixes = (f: Formula): Table => this.table(f, { ...shape, anyStart: true }, bindings);
    const prefixes = (f: Formula): Table => this.table(f, { ...shape, anyEnd: true }, bindings);
    switch (F.kind) {
      case 'compare':
      case 'predicate':
        return this.atom(F, shape, bindings);
      case 'true':
        return Table.from(shape, (i) => i);
      case 'more':
        return Table.from(shape, (i) => i + 1);
      case 'not':
        return same(F.f).combine(
          Table.from(shape, (i) => i),
          (f, all) => all & ~f,
        );
      case 'and': {
        const f = same(F.f);
        return f.isEmpty ? f : f.combine(same(F.g), (a, b) => a & b);
      }
      case 'or':
        return same(F.f).combine(same(F.g), (a, b) => a | b);
      case 'exists':
        return valuesOf(F.domain, this.trace, bindings).reduce(
          (union, value) => union.combine(this.table(F.f, shape, bind(bindings, F.name, value)), (a, b) => a | b),
          new Table(shape),
        );
      case 'use':
        return this.use(F.definition, shape, argumentsOf(F.definition, F.args, this.trace, bindings));
      case 'next': {
        const [f, table] = [suffixes(F.f), new Table(shape)];
        for (let i = 0; i < table.rows && i < last; i++) table.include(i, f, i + 1);
        return table;
      }
      case 'sometimes':
        return isState(F.f) ? this.sometimesState(F.f, shape, bindings) : this.sometimes(suffixes(F.f)).narrowed(shape);
      case 'di': {
        const f = prefixes(F.f);
        return Table.from(shape, (i) => f.nextEnd(i, i));
      }
      case 'fin':
        return this.fin(F.f, shape, bindings);
      case 'halt': {
        // Unfolded, it would evaluate its operand twice, and nested halts would take exponential time.
        const f = suffixes(F.f);
        const longer = this.sometimes(
          f.combine(
            Table.from(f.shape, (i) => i + 1),
            (a, b) => a & b,
          ),
        );
        return Table.where(shape, (i, j) => f.has(j, j) && !longer.has(i, j));
      }
      case 'chop':
        return this.chop(new Table(shape), prefixes(F.f), suffixes(F.g), 0);
      case 'star': {
        const table = new Table({ ...shape, anyStart: true });
        for (let i = 0; i <= last; i++) table.add(i, i);
        return this.chop(table, this.table(F.f, { last, anyStart: true, anyEnd: true }, bindings), table, 1).narrowed(
          shape,
        );
      }
      default:
        return same(unfold(F));
    }
  }

  private atom(atom: Atom, shape: Shape, bindings: Bindings): Table {
    const holds = (i: number, j: number): boolean => {
      this.budget.spend();
      return atomHolds(atom, this.trace, this.offset + i, this.offset + j, bindings);
    };
    const needed = atomReach(atom);
    return needed === Infinity
      ? Table.where(shape, holds)
      : Table.from(shape, (i) => (holds(i, shape.last) ? i + needed : Infinity));
  }

  private sometimes(f: Table): Table {
    const table = f.combine(f, (word) => word);
    for (let i = table.rows - 2; i >= 0; i--) table.include(i, table, i + 1);
    return table;
  }

  private sometimesState(f: Formula, shape: Shape, bindings: Bindings): Table {
    const { last } = shape;
    const states = this.table(f, { last, anyStart: true, anyEnd: false }, bindings);
    let k = 0;
    return Table.from(shape, (i) => {
      while (k <= last && (k < i || !states.has(k, last))) k++;
      return k;
    });
  }

  private fin(f: Formula, shape: Shape, bindings: Bindings): Table {
    const { last } = shape;
    const states =
      shape.anyEnd && isState(f) ? this.table(f, { last, anyStart: true, anyEnd: false }, bindings) : undefined;
    const at = (j: number): boolean =>
      states?.has(j, last) ?? holds(f, this.trace, this.offset + j, this.offset + j, bindings, this.budget);
    const ends = Table.where({ ...shape, anyStart: false }, (_, j) => at(j));
    const table = new Table(shape);
    for (let i = 0; i < table.rows; i++) table.include(i, ends, 0);
    return table.combine(
      Table.from(shape, (i) => i),
      (a, b) => a & b,
    );
  }

  /** Adds to `table` each interval that is one of `f`, at least `least` long, then one of `g`. Later starts go first. */
  private chop(table: Table, f: Table, g: Table, least: number): Table {
    for (let i = table.rows - 1; i >= 0; i--) {
      let work = 0;
      for (let k = f.nextEnd(i, i + least); k < Infinity; k = f.nextEnd(i, k + 1)) work += table.include(i, g, k);
      this.budget.spend(work);
    }
    return table;
  }

  private use(definition: Definition, shape: Shape, args: Bindings): Table {
    const key = `${shape.last},${shape.anyStart},${shape.anyEnd},${[...args.values()].map(showValue)}`;
    const tables = this.remembered.get(definition) ?? new Map<string, Table>();
    const table = tables.get(key) ?? this.table(definition.body, shape, args);
    if (!tables.has(key) && this.rememberedWords < MAX_REMEMBERED_WORDS) {
      this.rememberedWords += table.words.length + 64;
      this.remembered.set(definition, tables.set(key, table));
    }
    return table;
  }
}

/** Is `formula` true on states i to j of the trace? */
export const holds = (
  formula: Formula,
  trace: Interval,
  i: number,
  j: number,
  bindings: Bindings,
  budget: Budget,
): boolean =>
  new Evaluator(trace, i, budget)
    .table(formula, { last: j - i, anyStart: false, anyEnd: false }, bindings)
    .has(0, j - i);
