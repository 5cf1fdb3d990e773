// What each operator means, case by case. It takes exponential time; evaluator.ts decides the same.
import type { Formula } from './syntax.js';
import { argumentsOf, atomHolds, type Bindings, bind, type Interval, valuesOf } from './terms.js';

const span = (from: number, to: number): number[] =>
  Array.from({ length: to - from + 1 }, (_, offset) => from + offset);

/** Is `formula` true on states i to j of the trace? */
export function satisfies(formula: Formula, trace: Interval, i: number, j: number, bindings: Bindings): boolean {
  const on = (f: Formula, from: number, to: number): boolean => satisfies(f, trace, from, to, bindings);
  const F = formula;
  // biome-ignore format: a line for each operator
  switch (F.kind) {
    case 'compare': case 'predicate': return atomHolds(F, trace, i, j, bindings);
    case 'true': case 'finite': return true;
    case 'false': case 'inf': return false;
    case 'empty':     return j === i;
    case 'more':      return j > i;
    case 'skip':      return j === i + 1;
    case 'not':       return !on(F.f, i, j);
    case 'and':       return on(F.f, i, j) && on(F.g, i, j);
    case 'or':        return on(F.f, i, j) || on(F.g, i, j);
    case 'implies':   return !on(F.f, i, j) || on(F.g, i, j);
    case 'chop':      return span(i, j).some((k) => on(F.f, i, k) && on(F.g, k, j));
    case 'star':      return i === j || span(i + 1, j).some((k) => on(F.f, i, k) && on(F, k, j));
    case 'next':      return i < j && on(F.f, i + 1, j);
    case 'sometimes': return span(i, j).some((k) => on(F.f, k, j));
    case 'always':    return span(i, j).every((k) => on(F.f, k, j));
    case 'di':        return span(i, j).some((k) => on(F.f, i, k));
    case 'bi':        return span(i, j).every((k) => on(F.f, i, k));
    case 'da':        return span(i, j).some((k) => span(k, j).some((l) => on(F.f, k, l)));
    case 'ba':        return span(i, j).every((k) => span(k, j).every((l) => on(F.f, k, l)));
    case 'dm':        return span(i, j - 1).some((k) => on(F.f, k, j));
    case 'bm':        return span(i, j - 1).every((k) => on(F.f, k, j));
    case 'fin':       return on(F.f, j, j);
    case 'halt':      return span(i, j).every((k) => on(F.f, k, j) === (k === j));
    case 'forall':    return valuesOf(F.domain, trace, bindings).every((v) => satisfies(F.f, trace, i, j, bind(bindings, F.name, v)));
    case 'exists':    return valuesOf(F.domain, trace, bindings).some((v) => satisfies(F.f, trace, i, j, bind(bindings, F.name, v)));
    case 'use':       return satisfies(F.definition.body, trace, i, j, argumentsOf(F.definition, F.args, trace, bindings));
  }
}
