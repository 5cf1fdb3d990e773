// The refinement suites, written with the calls that users have, on the built package.
import { assertHolds, assertViolates, claims, replay } from 'tmspec/refinement';
import { check, criteria } from 'tmspec/spec';
import { expect, test } from 'vitest';
import { deepened } from '../../../dist/refinement/catalogue/deep.js';
import { catalogue } from '../../../dist/refinement/catalogue/registry.js';
import { settle } from '../../../dist/refinement/questions/options.js';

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

test('the deep profile stays within the limits of the bounds, and widens most of what the references hold', () => {
  const pairs = catalogue.flatMap((entry) => entry.claims.map((claim) => [claim, deepened(claim, entry)]));
  for (const [, candidates] of pairs) candidates.map((candidate) => settle(candidate));
  const widened = pairs.filter(([claim, [first]]) => settle(first).bounds.threads > settle(claim).bounds.threads);
  expect(widened.length).toBeGreaterThan(claims.filter(({ expected }) => expected === 'holds').length / 2);
});
