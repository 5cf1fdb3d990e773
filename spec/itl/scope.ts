// A name that means nothing, or arithmetic on a string, is an error. Read as false, it would make a negation hold.
import { InputError } from '../errors.js';
import { showValue } from '../history/formats/value.js';
import type { Value } from '../history/history.js';
import { excerpt, listed } from '../text.js';
import { MAX_DEPTH } from './parser.js';
import { printTerm } from './print.js';
import { type Definition, type Domain, type Formula, subformulas, type Term } from './syntax.js';
import { type Bindings, type Interval, isInteger, isNumeric } from './terms.js';

/** For each static variable, the values that it may have, as far as we can tell without evaluating. */
type Scope = ReadonlyMap<string, readonly Value[]>;

function unknown(what: string, name: string, known: Iterable<string>, hint = ''): never {
  const names = [...known].slice(0, 20).map(excerpt);
  throw new InputError(
    `unknown ${what} '${excerpt(name)}'; ${names.length > 0 ? `there ${names.length > 1 ? 'are' : 'is'} ${listed(names)}` : 'there are none here'}${hint}`,
  );
}

class Checker {
  private readonly scanned = new Set<string>();

  constructor(private readonly trace: Interval) {}

  formula(F: Formula, scope: Scope, depth: number): void {
    if (depth > 2 * MAX_DEPTH) throw new InputError(`the formula is nested deeper than the limit of ${MAX_DEPTH}`);
    if (F.kind === 'compare') {
      for (const side of [F.left, F.right])
        this.term(side, scope, F.op === '=' || F.op === '!=' ? undefined : 'number');
    } else if (F.kind === 'predicate') this.predicate(F.name, F.args, scope);
    else if (F.kind === 'use') this.use(F.definition, F.args, scope, depth);
    else if (F.kind === 'forall' || F.kind === 'exists') {
      this.formula(F.f, new Map(scope).set(F.name, this.domain(F.domain, scope)), depth + 1);
    } else for (const f of subformulas(F)) this.formula(f, scope, depth + 1);
  }

  private predicate(name: string, args: readonly (Term | null)[], scope: Scope): void {
    const { predicates, variables } = this.trace;
    if (scope.has(name)) throw new InputError(`'${excerpt(name)}' is a static variable: compare it with something`);
    if (variables.has(name)) this.scan(name, 'boolean');
    const predicate =
      predicates.get(name) ?? unknown(variables.size > 0 ? 'variable' : 'atom', name, predicates.keys());
    if (args.length > predicate.arity)
      throw new InputError(`${excerpt(name)} takes at most ${predicate.arity} arguments`);
    for (const [at, arg] of args.entries()) if (arg) this.chosen(name, this.term(arg, scope), predicate.choices?.[at]);
  }

  private use({ name, params, body, choices }: Definition, args: readonly Term[], scope: Scope, depth: number): void {
    const inner = new Map(params.map((param, at) => [param, this.staticTerm(args[at], scope)]));
    for (const [param, values] of inner) this.chosen(name, values, choices?.[param]);
    this.formula(body, inner, depth + 1);
  }

  private chosen(name: string, values: readonly Value[], choices?: readonly Value[]): void {
    const stray = values.find((value) => choices && !choices.includes(value));
    if (stray !== undefined)
      throw new InputError(
        `${name} takes ${listed((choices ?? []).map(showValue), 'or')} there, not ${showValue(stray)}`,
      );
  }

  private domain(domain: Domain, scope: Scope): readonly Value[] {
    const { domains } = this.trace;
    if (domain.kind === 'named') return domains.get(domain.name) ?? unknown('domain', domain.name, domains.keys());
    if (domain.kind === 'set') return domain.items.flatMap((item) => this.staticTerm(item, scope));
    for (const bound of [domain.from, domain.to]) this.staticTerm(bound, scope);
    return [];
  }

  private staticTerm(term: Term, scope: Scope): readonly Value[] {
    return this.term(term, scope, undefined, true);
  }

  /** Returns the values that a static term may have. */
  private term(term: Term, scope: Scope, needed?: 'integer' | 'number', onlyStatic = false): readonly Value[] {
    const refuse = (reason: string): never => {
      throw new InputError(`'${excerpt(printTerm(term))}' ${reason}`);
    };
    const checked = (values: readonly Value[]): readonly Value[] => {
      const stray = values.find((value) => needed && !FITS[needed](value));
      return stray === undefined ? values : refuse(`can be ${excerpt(showValue(stray))}, which is no ${needed}`);
    };
    const { variables, functions } = this.trace;
    switch (term.kind) {
      case 'constant':
        return checked([term.value]);
      case 'arithmetic':
        for (const side of [term.left, term.right]) this.term(side, scope, 'integer', onlyStatic);
        return [];
      case 'apply':
        if (!functions.has(term.name)) unknown('function', term.name, functions.keys());
        this.term(term.arg, scope, undefined, onlyStatic);
        return [];
      case 'variable': {
        const values = scope.get(term.name);
        if (values) return checked(values);
        if (!variables.has(term.name))
          unknown(
            'variable',
            term.name,
            [...scope.keys(), ...variables.keys()],
            functions.size > 0 ? '. A key is written in quotes' : '',
          );
        if (onlyStatic) refuse('is a state variable, where a static term is needed');
        this.scan(term.name, needed ?? 'value');
        return [];
      }
      default:
        return onlyStatic ? refuse('is not static') : this.term(term.term, scope, needed);
    }
  }

  private scan(name: string, needed: keyof typeof FITS): void {
    if (this.scanned.has(`${needed} ${name}`)) return;
    this.scanned.add(`${needed} ${name}`);
    const values = this.trace.variables.get(name) ?? [];
    for (let state = 0; state <= this.trace.length; state++) {
      const value = values[state];
      if (value !== undefined && FITS[needed](value)) continue;
      const fault =
        value === undefined
          ? 'has no number, string, boolean or null'
          : `is ${excerpt(showValue(value))}, which is no ${needed},`;
      throw new InputError(`'${excerpt(name)}' ${fault} in state ${state}`, this.trace.line?.(state));
    }
  }
}

/** null is a missing number: arithmetic and order make an atom on it false. */
const FITS = {
  value: (): boolean => true,
  boolean: (value: Value): boolean => typeof value === 'boolean',
  integer: (value: Value): boolean => value === null || isInteger(value),
  number: (value: Value): boolean => value === null || isNumeric(value),
};

export function assertMeaningful(formula: Formula, trace: Interval, statics: Bindings): void {
  new Checker(trace).formula(formula, new Map([...statics].map(([name, value]) => [name, [value]])), 0);
}
