// First-order Interval Temporal Logic, as data.
import type { Value } from '../history/history.js';

export const ARITHMETIC = ['+', '-', '*', '/', '%'] as const;
export const COMPARISONS = ['=', '!=', '<', '<=', '>', '>='] as const;
export const NULLARY = ['true', 'false', 'skip', 'empty', 'more', 'finite', 'inf'] as const;
export const PREFIX = [
  'not',
  'next',
  'sometimes',
  'always',
  'di',
  'bi',
  'da',
  'ba',
  'dm',
  'bm',
  'fin',
  'halt',
] as const;

export type Term =
  | { readonly kind: 'constant'; readonly value: Value }
  /** Static where a quantifier or a definition binds the name, and otherwise a state variable. */
  | { readonly kind: 'variable'; readonly name: string }
  | { readonly kind: 'next-value' | 'fin-value'; readonly term: Term }
  | { readonly kind: 'arithmetic'; readonly op: (typeof ARITHMETIC)[number]; readonly left: Term; readonly right: Term }
  | { readonly kind: 'apply'; readonly name: string; readonly arg: Term };

export type Domain =
  | { readonly kind: 'range'; readonly from: Term; readonly to: Term }
  | { readonly kind: 'set'; readonly items: readonly Term[] }
  | { readonly kind: 'named'; readonly name: string };

export type Atom =
  | { readonly kind: 'compare'; readonly op: (typeof COMPARISONS)[number]; readonly left: Term; readonly right: Term }
  /** An argument that is null, or left off, matches anything. */
  | { readonly kind: 'predicate'; readonly name: string; readonly args: readonly (Term | null)[] };

export type Formula =
  | Atom
  | { readonly kind: (typeof NULLARY)[number] }
  | { readonly kind: (typeof PREFIX)[number] | 'star'; readonly f: Formula }
  | { readonly kind: 'and' | 'or' | 'implies' | 'chop'; readonly f: Formula; readonly g: Formula }
  | { readonly kind: 'forall' | 'exists'; readonly name: string; readonly domain: Domain; readonly f: Formula }
  | { readonly kind: 'use'; readonly definition: Definition; readonly args: readonly Term[] };

/** A named formula. Its parameters are static variables. */
export interface Definition {
  readonly name: string;
  readonly params: readonly string[];
  readonly body: Formula;
  /** The only values that some parameters can take. */
  readonly choices?: Readonly<Record<string, readonly Value[]>>;
}

export const subformulas = (f: Formula): Formula[] => ('g' in f ? [f.f, f.g] : 'f' in f ? [f.f] : []);

export function subterms(term: Term): Term[] {
  return term.kind === 'arithmetic'
    ? [term.left, term.right]
    : 'term' in term
      ? [term.term]
      : 'arg' in term
        ? [term.arg]
        : [];
}

export const termsOf = (atom: Atom): Term[] =>
  atom.kind === 'compare' ? [atom.left, atom.right] : atom.args.filter((arg) => arg !== null);

/** How many states past the first a term needs, to have a value. */
export const lookahead = (term: Term): number =>
  Math.max(0, ...subterms(term).map(lookahead)) + (term.kind === 'next-value' ? 1 : 0);
