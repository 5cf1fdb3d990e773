// The proposition at the end of a litmus test.
import { excerpt } from '../../spec/text.js';
import { integer } from './architectures.js';
import type { Span } from './source.js';

export type Proposition =
  | { readonly kind: 'equals'; readonly place: string; readonly value: number }
  | { readonly kind: 'true' }
  | { readonly kind: 'not' | 'and' | 'or'; readonly parts: readonly Proposition[] };

const MAX_DEPTH = 200;

/** `place` gives the canonical name of a register or an address. */
export function readProposition(span: Span, place: (name: Span) => string): Proposition {
  const tokens = [...span.text.matchAll(/\/\\|\\\/|!=|[()=~]|(?:[^\s()=~!/\\:]|\s*:\s*)+|\S/g)].map(
    ({ 0: text, index }) => span.slice(index, index + text.length),
  );
  const end = span.trim().slice(span.trim().text.length);
  let at = 0;
  const accept = (...texts: string[]): boolean => texts.includes(tokens[at]?.text) && ++at > 0;
  const expected = (what: string): never =>
    (tokens[at] ?? end).fail(
      `in the condition: expected ${what}, but ${tokens[at] ? `found '${excerpt(tokens[at].text)}'` : 'it ends'}`,
    );

  function joined(kind: 'and' | 'or', depth: number): Proposition {
    const part = (): Proposition => (kind === 'or' ? joined('and', depth) : unit(depth));
    const parts = [part()];
    while (accept(kind === 'or' ? '\\/' : '/\\')) parts.push(part());
    return parts.length > 1 ? { kind, parts } : parts[0];
  }

  function unit(depth: number): Proposition {
    if (depth > MAX_DEPTH) span.fail(`the condition is nested deeper than the limit of ${MAX_DEPTH}`);
    if (accept('not', '~')) return { kind: 'not', parts: [unit(depth + 1)] };
    if (accept('true')) return { kind: 'true' };
    if (accept('false')) return { kind: 'not', parts: [{ kind: 'true' }] };
    if (accept('(')) {
      const inner = joined('or', depth + 1);
      return accept(')') ? inner : expected("')'");
    }
    const name = place(tokens[at] ?? expected('a register or an address'));
    at++;
    const negated = accept('!=') || (!accept('=') && expected("'='"));
    const equals: Proposition = {
      kind: 'equals',
      place: name,
      value: integer(tokens[at]?.text ?? '') ?? expected('an integer'),
    };
    at++;
    return negated ? { kind: 'not', parts: [equals] } : equals;
  }

  const proposition = joined('or', 0);
  return at < tokens.length ? expected('/\\ or \\/') : proposition;
}

export function satisfied(p: Proposition, value: (place: string) => number): boolean {
  if (p.kind === 'equals') return value(p.place) === p.value;
  if (p.kind === 'true') return true;
  return p.kind === 'or'
    ? p.parts.some((part) => satisfied(part, value))
    : p.parts.every((part) => satisfied(part, value) !== (p.kind === 'not'));
}

export const placesOf = (p: Proposition): string[] =>
  p.kind === 'equals' ? [p.place] : p.kind === 'true' ? [] : p.parts.flatMap(placesOf);

export const showPlace = (place: string): string => (place.includes(':') ? place : `[${place}]`);

export function showProposition(p: Proposition): string {
  if (p.kind === 'equals') return `${showPlace(p.place)}=${p.value}`;
  if (p.kind === 'true') return 'true';
  if (p.kind === 'not') return `not (${showProposition(p.parts[0])})`;
  const parts = p.parts.map((part) =>
    p.kind === 'and' && part.kind === 'or' ? `(${showProposition(part)})` : showProposition(part),
  );
  return parts.join(p.kind === 'and' ? ' /\\ ' : ' \\/ ');
}
