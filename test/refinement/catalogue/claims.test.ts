import { claims } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { deepened } from '../../../dist/refinement/catalogue/deep.js';
import { catalogue } from '../../../dist/refinement/catalogue/registry.js';
import { settle } from '../../../dist/refinement/questions/options.js';

import { describeHalf } from './suite.js';

describeHalf(0);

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
