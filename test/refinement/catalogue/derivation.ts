import { reachableFrom } from '../../../dist/refinement/source/reachable.js';

const known = new Map();

/** The classes, functions and settings that a model is made of. */
function partsOf(model) {
  if (!known.has(model)) {
    const { things, code } = reachableFrom({ model });
    const settings = code.flatMap(({ closure: { scopes } }) =>
      Object.entries(scopes.length > 1 ? scopes[0] : {}).flatMap(([name, value]) =>
        typeof value === 'function' || name === 'id' ? [] : [`${name} ${JSON.stringify(value)}`],
      ),
    );
    known.set(model, new Set([...code.map(({ value }) => value), ...things.keys(), ...settings]));
  }
  return known.get(model);
}

/** The id of the reference that a variant derives from: the one that has the most in common with it, and little else. */
export function referenceOf({ model }, references) {
  const own = partsOf(model);
  const score = (other) => [...partsOf(other)].reduce((sum, part) => sum + (own.has(part) ? 2 : -1), 0);
  const alike = references.map((entry) => entry.model).filter((other) => !other.transaction === !model.transaction);
  return alike.reduce((best, other) => (score(other) > score(best) ? other : best)).id;
}
