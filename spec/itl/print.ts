import { showValue } from '../history/formats/value.js';
import type { Domain, Formula, Term } from './syntax.js';

/** How tightly each form binds. The parser reads the same table. */
export const LEVEL = {
  quantifier: 0,
  implies: 1,
  chop: 2,
  or: 3,
  and: 4,
  prefix: 5,
  compare: 6,
  sum: 7,
  product: 8,
  shift: 9,
  star: 10,
} as const;

const within = (context: number, level: number, text: string): string => (level < context ? `(${text})` : text);

export function printTerm(term: Term, context = 0): string {
  switch (term.kind) {
    case 'constant':
      return showValue(term.value);
    case 'variable':
      return term.name;
    case 'apply':
      return `${term.name}(${printTerm(term.arg)})`;
    case 'arithmetic': {
      const level = term.op === '+' || term.op === '-' ? LEVEL.sum : LEVEL.product;
      return within(context, level, `${printTerm(term.left, level)} ${term.op} ${printTerm(term.right, level + 1)}`);
    }
    default:
      return `${term.kind === 'next-value' ? 'next' : 'fin'} ${printTerm(term.term, LEVEL.shift)}`;
  }
}

const printArgs = (args: readonly (Term | null)[]): string =>
  args.length === 0 ? '' : `(${args.map((arg) => (arg ? printTerm(arg) : '_')).join(', ')})`;

function printDomain(domain: Domain): string {
  if (domain.kind === 'named') return domain.name;
  return domain.kind === 'range'
    ? `${printTerm(domain.from)}..${printTerm(domain.to)}`
    : `{${domain.items.map((item) => printTerm(item)).join(', ')}}`;
}

function print(F: Formula, context: number): string {
  switch (F.kind) {
    case 'compare':
      return within(context, LEVEL.compare, `${printTerm(F.left)} ${F.op} ${printTerm(F.right)}`);
    case 'predicate':
      return F.name + printArgs(F.args);
    case 'use':
      return F.definition.name + printArgs(F.args);
    case 'forall':
    case 'exists':
      return within(
        context,
        LEVEL.quantifier,
        `${F.kind} ${F.name} in ${printDomain(F.domain)}: ${print(F.f, LEVEL.quantifier)}`,
      );
    case 'implies':
      return within(context, LEVEL.implies, `${print(F.f, LEVEL.implies + 1)} implies ${print(F.g, LEVEL.implies)}`);
    case 'chop':
    case 'or':
    case 'and': {
      const level = LEVEL[F.kind];
      return within(
        context,
        level,
        `${print(F.f, level)} ${F.kind === 'chop' ? ';' : F.kind} ${print(F.g, level + 1)}`,
      );
    }
    case 'star':
      return `${print(F.f, LEVEL.star)}*`;
    case 'next':
    case 'fin':
      return within(context, LEVEL.shift, `${F.kind} ${print(F.f, LEVEL.shift)}`);
    default:
      return 'f' in F ? within(context, LEVEL.prefix, `${F.kind} ${print(F.f, LEVEL.prefix)}`) : F.kind;
  }
}

/** A formula in the ASCII syntax. Parsing the text gives the same formula. */
export const printFormula = (formula: Formula): string => print(formula, 0);
