// The refinement suites, written with the calls that users have, on the built package.
import { assertHolds, assertViolates, claims, replay } from 'tmspec/refinement';
import { check, criteria } from 'tmspec/spec';
import { expect, test } from 'vitest';
import { catalogue } from '../../dist/refinement/catalogue.js';

const titled = claims.map((claim) => ({
  claim,
  title: `${claim.model}: ${claim.property} ${claim.expected} (${claim.memory ?? 'sc'}, ${claim.exhaustive ? 'exhaustive' : 'random'})`,
}));

test.each(titled)('$title', async ({ claim }) => {
  if (claim.expected === 'holds') return void (await assertHolds(claim.model, claim));
  const counterexample = await assertViolates(claim.model, claim);
  expect(replay(counterexample)).toEqual({ outcome: 'reproduced' });
  if (criteria.includes(claim.property)) expect(check(counterexample.history, claim.property).verdict).toBe('violated');
});

test('every mutant and published fault is expected to be caught, and every reference to hold', () => {
  const lacking = catalogue.filter(
    ({ kind, claims }) => !claims.some(({ expected }) => expected === (kind === 'reference' ? 'holds' : 'violated')),
  );
  expect(lacking.map(({ model }) => model.id)).toEqual([]);
});

test('every property that is claimed has a model that fails it', () => {
  const properties = (list) => new Set(list.map(({ property }) => property));
  expect(properties(claims.filter(({ expected }) => expected === 'violated'))).toEqual(properties(claims));
});

test('model ids are unique', () => {
  expect(new Set(catalogue.map(({ model }) => model.id)).size).toBe(catalogue.length);
});
