// Every exhaustive claim about a TM, at its own bounds, without the reductions that leave states out.
import { verify } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { catalogue } from '../../../../dist/refinement/catalogue/registry.js';
import { progressConditions } from '../../../../dist/spec/properties/progress.js';

// A search for cycles uses none of them, nor does one without bounds.
const claims = catalogue
  .filter(({ model }) => model.transaction)
  .flatMap(({ claims }) => claims)
  .filter(
    ({ exhaustive, unbounded, property }) => exhaustive && !unbounded && !Object.hasOwn(progressConditions, property),
  );

test.each(claims.map((claim) => [claim.model, claim.property, claim]))('%s: %s', async (model, property, claim) => {
  const { verdict, counterexample } = await verify(model, {
    ...claim,
    without: ['symmetry', 'laziness', 'subsumption'],
  });
  expect([verdict, counterexample?.property ?? property]).toEqual([claim.expected, property]);
});
