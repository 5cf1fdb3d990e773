// Formulas built in code. Wherever a term is expected, a plain value stands for itself.
import { normalized } from '../history/formats/value.js';
import type { Value } from '../history/history.js';
import type { ARITHMETIC, COMPARISONS, Domain, Formula, PREFIX, Term } from './syntax.js';

type Operand = Term | Value;

const term = (operand: Operand): Term =>
  typeof operand === 'object' && operand !== null ? operand : { kind: 'constant', value: normalized(operand) };

export const variable = (name: string): Term => ({ kind: 'variable', name });
export const nextValue = (of: Operand): Term => ({ kind: 'next-value', term: term(of) });
export const finValue = (of: Operand): Term => ({ kind: 'fin-value', term: term(of) });

const arithmetic =
  (op: (typeof ARITHMETIC)[number]) =>
  (left: Operand, right: Operand): Term => ({ kind: 'arithmetic', op, left: term(left), right: term(right) });

export const plus = arithmetic('+');
export const minus = arithmetic('-');
export const times = arithmetic('*');
export const div = arithmetic('/');
export const rem = arithmetic('%');

const comparison =
  (op: (typeof COMPARISONS)[number]) =>
  (left: Operand, right: Operand): Formula => ({ kind: 'compare', op, left: term(left), right: term(right) });

export const eq = comparison('=');
export const ne = comparison('!=');
export const lt = comparison('<');
export const le = comparison('<=');
export const gt = comparison('>');
export const ge = comparison('>=');

/** A boolean state variable, or an atom of a history. `undefined` matches anything. */
export const atom = (name: string, ...args: readonly (Operand | undefined)[]): Formula => ({
  kind: 'predicate',
  name,
  args: args.map((arg) => (arg === undefined ? null : term(arg))),
});

export const TRUE: Formula = { kind: 'true' };
export const FALSE: Formula = { kind: 'false' };
export const skip: Formula = { kind: 'skip' };
export const empty: Formula = { kind: 'empty' };
export const more: Formula = { kind: 'more' };
export const finite: Formula = { kind: 'finite' };
export const inf: Formula = { kind: 'inf' };

const unary =
  (kind: (typeof PREFIX)[number] | 'star') =>
  (f: Formula): Formula => ({ kind, f });

export const not = unary('not');
export const next = unary('next');
export const star = unary('star');
export const sometimes = unary('sometimes');
export const always = unary('always');
export const di = unary('di');
export const bi = unary('bi');
export const da = unary('da');
export const ba = unary('ba');
export const dm = unary('dm');
export const bm = unary('bm');
export const fin = unary('fin');
export const halt = unary('halt');

const associative =
  (kind: 'and' | 'or' | 'chop') =>
  (first: Formula, ...rest: readonly Formula[]): Formula =>
    rest.reduce((f, g) => ({ kind, f, g }), first);

export const and = associative('and');
export const or = associative('or');
export const chop = associative('chop');
export const implies = (f: Formula, g: Formula): Formula => ({ kind: 'implies', f, g });

/** The integers from one bound to the other, both included. */
export const range = (from: Operand, to: Operand): Domain => ({ kind: 'range', from: term(from), to: term(to) });

/** The domain is a range, a list of values, or the name of one that the trace has, such as `txns`. */
const quantifier =
  (kind: 'forall' | 'exists') =>
  (name: string, over: Domain | readonly Operand[] | string, body: (bound: Term) => Formula): Formula => {
    const domain: Domain =
      typeof over === 'string'
        ? { kind: 'named', name: over }
        : 'kind' in over
          ? over
          : { kind: 'set', items: over.map(term) };
    return { kind, name, domain, f: body(variable(name)) };
  };

export const forall = quantifier('forall');
export const exists = quantifier('exists');
