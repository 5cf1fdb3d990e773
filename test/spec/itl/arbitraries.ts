import fc from 'fast-check';
import { itl } from '../../../spec/index.js';
import { PREFIX } from '../../../spec/itl/syntax.js';

/** Formulas over the given atoms. `atoms` gets the static variables that are in scope. */
export function formulas(atoms, domains, depth = 3, bound = []) {
  const leaf = fc.oneof(
    atoms(bound),
    atoms(bound),
    fc.constantFrom(itl.TRUE, itl.FALSE, itl.skip, itl.empty, itl.more, itl.finite, itl.inf),
  );
  if (depth === 0) return leaf;
  const inner = formulas(atoms, domains, depth - 1, bound);
  const name = `n${bound.length}`;
  return fc.oneof(
    leaf,
    { weight: 4, arbitrary: fc.tuple(fc.constantFrom(...PREFIX, 'star', 'star'), inner).map(([op, f]) => itl[op](f)) },
    {
      weight: 3,
      arbitrary: fc
        .tuple(fc.constantFrom('and', 'or', 'implies', 'chop', 'chop'), inner, inner)
        .map(([op, f, g]) => itl[op](f, g)),
    },
    fc
      .tuple(
        fc.constantFrom(itl.forall, itl.exists),
        fc.constantFrom(...domains),
        formulas(atoms, domains, depth - 1, [...bound, name]),
      )
      .map(([quantifier, domain, f]) => quantifier(name, domain, () => f)),
  );
}

function terms(bound, depth) {
  const leaf = fc.oneof(fc.integer({ min: -1, max: 2 }), fc.constantFrom('A', 'B', ...bound).map(itl.variable));
  if (depth === 0) return leaf;
  const inner = terms(bound, depth - 1);
  return fc.oneof(
    { weight: 3, arbitrary: leaf },
    fc.tuple(fc.constantFrom(itl.nextValue, itl.finValue), inner).map(([op, term]) => op(term)),
    fc
      .tuple(fc.constantFrom(itl.plus, itl.minus, itl.times, itl.div, itl.rem), inner, inner)
      .map(([op, a, b]) => op(a, b)),
  );
}

const stateAtoms = (bound) =>
  fc.oneof(
    fc.constant(itl.atom('p')),
    fc
      .tuple(fc.constantFrom(itl.eq, itl.ne, itl.lt, itl.le, itl.gt, itl.ge), terms(bound, 2), terms(bound, 1))
      .map(([op, a, b]) => op(a, b)),
  );

export const stateFormulas = (depth) => fc.noBias(formulas(stateAtoms, [itl.range(0, 2), [1], []], depth));

export const traces = (minLength, maxLength) =>
  fc.array(fc.record({ A: fc.nat(2), B: fc.nat(1), p: fc.boolean() }), { minLength, maxLength, size: 'max' });
