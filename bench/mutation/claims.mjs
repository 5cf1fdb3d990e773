// As tests: the claims of the reference `family`, and those that its variants hold. worker.mjs supplies the name.
import { claims, verify } from 'tmspec/refinement';
import { expect, test } from 'vitest';

for (const claim of claims) {
  const { model, property, expected } = claim;
  if (model === family || (model.startsWith(`${family}/`) && expected === 'holds'))
    test(`${model}: ${property}`, async () => {
      const { verdict, counterexample } = await verify(model, claim);
      expect([verdict, counterexample?.property ?? property]).toEqual([expected, property]);
    });
}
