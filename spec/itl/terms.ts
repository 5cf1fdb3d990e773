// What terms, atoms and domains mean. The definition, the evaluator and the monitor differ only above them.
import { InputError } from '../errors.js';
import { normalized } from '../history/formats/value.js';
import type { Value } from '../history/history.js';
import type { ARITHMETIC, Atom, Definition, Domain, Term } from './syntax.js';

/** Arguments of a predicate. `undefined` matches anything. */
export type Pattern = readonly (Value | undefined)[];

export interface Predicate {
  readonly arity: number;
  /** The only values that some arguments can take. */
  readonly choices?: readonly (readonly Value[] | undefined)[];
  holds(state: number, args: Pattern): boolean;
}

/** An interval: states 0 to `length`, and the names that formulas can use of them. */
export interface Interval {
  readonly length: number;
  /** For each state variable, its value in each state. `undefined` marks a state that lacks it. */
  readonly variables: ReadonlyMap<string, readonly (Value | undefined)[]>;
  readonly predicates: ReadonlyMap<string, Predicate>;
  readonly functions: ReadonlyMap<string, (arg: Value) => Value | undefined>;
  readonly domains: ReadonlyMap<string, readonly Value[]>;
  /** Where a state is in its file, and what happens in it. */
  line?(state: number): number | undefined;
  label?(state: number): string | undefined;
}

/** The values of the static variables. */
export type Bindings = ReadonlyMap<string, Value>;

const MAX_DOMAIN = 100_000;

export const isInteger = (value: unknown): value is number | bigint =>
  typeof value === 'bigint' || Number.isInteger(value);
export const isNumeric = (value: unknown): value is number | bigint =>
  typeof value === 'bigint' || typeof value === 'number';

/** Exact integer arithmetic. Division rounds toward zero. */
function calculate(op: (typeof ARITHMETIC)[number], a: Value | undefined, b: Value | undefined): Value | undefined {
  if (typeof a === 'number' && typeof b === 'number' && op !== '/' && op !== '%') {
    const result = op === '+' ? a + b : op === '-' ? a - b : a * b;
    if (Number.isSafeInteger(result)) return result + 0;
  }
  if (!isInteger(a) || !isInteger(b)) return undefined;
  const [x, y] = [BigInt(a), BigInt(b)];
  if (op === '/' || op === '%') return y === 0n ? undefined : normalized(op === '/' ? x / y : x % y);
  return normalized(op === '+' ? x + y : op === '-' ? x - y : x * y);
}

/** The value of a term on states i to j. It has none past the last state, or after a division by zero. */
export function termValue(term: Term, trace: Interval, i: number, j: number, bindings: Bindings): Value | undefined {
  switch (term.kind) {
    case 'constant':
      return term.value;
    case 'variable': {
      const bound = bindings.get(term.name);
      return bound !== undefined ? bound : trace.variables.get(term.name)?.[i];
    }
    case 'next-value':
      return i < j ? termValue(term.term, trace, i + 1, j, bindings) : undefined;
    case 'fin-value':
      return termValue(term.term, trace, j, j, bindings);
    case 'arithmetic':
      return calculate(
        term.op,
        termValue(term.left, trace, i, j, bindings),
        termValue(term.right, trace, i, j, bindings),
      );
    case 'apply': {
      const arg = termValue(term.arg, trace, i, j, bindings);
      return arg === undefined ? undefined : trace.functions.get(term.name)?.(arg);
    }
  }
}

/** The arguments of a predicate, or `undefined` if one of them has no value. */
export function patternOf(
  args: readonly (Term | null)[],
  trace: Interval,
  i: number,
  j: number,
  bindings: Bindings,
): Pattern | undefined {
  const pattern = args.map((arg) => (arg ? termValue(arg, trace, i, j, bindings) : undefined));
  return pattern.some((value, at) => value === undefined && args[at]) ? undefined : pattern;
}

/** An atom is false when one of its terms has no value. */
export function atomHolds(atom: Atom, trace: Interval, i: number, j: number, bindings: Bindings): boolean {
  if (atom.kind === 'predicate') {
    const pattern = patternOf(atom.args, trace, i, j, bindings);
    return pattern !== undefined && trace.predicates.get(atom.name)?.holds(i, pattern) === true;
  }
  const a = termValue(atom.left, trace, i, j, bindings);
  const b = termValue(atom.right, trace, i, j, bindings);
  if (a === undefined || b === undefined) return false;
  if (atom.op === '=' || atom.op === '!=') return (a === b) === (atom.op === '=');
  if (!isNumeric(a) || !isNumeric(b)) return false;
  return atom.op === '<' ? a < b : atom.op === '<=' ? a <= b : atom.op === '>' ? a > b : a >= b;
}

function staticValue(term: Term, trace: Interval, bindings: Bindings): Value {
  const value = termValue(term, trace, 0, 0, bindings);
  if (value === undefined) throw new InputError('a bound of a domain, or an argument of a named formula, has no value');
  return value;
}

export function valuesOf(domain: Domain, trace: Interval, bindings: Bindings): readonly Value[] {
  if (domain.kind === 'named') return trace.domains.get(domain.name) ?? [];
  if (domain.kind === 'set') return domain.items.map((item) => staticValue(item, trace, bindings));
  const [from, to] = [staticValue(domain.from, trace, bindings), staticValue(domain.to, trace, bindings)];
  if (!isInteger(from) || !isInteger(to)) throw new InputError('the bounds of a range must be integers');
  const length = Number(BigInt(to) - BigInt(from)) + 1;
  if (length > MAX_DOMAIN) throw new InputError(`the range ${from}..${to} has more than ${MAX_DOMAIN} values`);
  return Array.from({ length }, (_, offset) => calculate('+', from, offset) as Value);
}

export const bind = (bindings: Bindings, name: string, value: Value): Bindings => new Map(bindings).set(name, value);

/** The bindings under which the body of a definition is read. */
export const argumentsOf = (
  { params }: Definition,
  args: readonly Term[],
  trace: Interval,
  bindings: Bindings,
): Bindings => new Map(params.map((param, at) => [param, staticValue(args[at], trace, bindings)]));
