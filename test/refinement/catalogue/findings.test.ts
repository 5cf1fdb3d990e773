// Keeps docs/findings.md and the catalogue in step.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { catalogue } from '../../../dist/refinement/catalogue/registry.js';

const page = readFileSync(new URL('../../../docs/findings.md', import.meta.url), 'utf8');
/** An id is written in full: as a code span of its own, or as the argument of `verify`. */
const named = page.match(/(?<=`)[a-z0-9-]+\/[a-z0-9-]+(?=`)|(?<=tmspec verify )[a-z0-9/-]+/g);
const ids = (entries) => entries.map(({ model }) => model.id);

test('every as-published model is on the page', () => {
  const published = ids(catalogue.filter(({ kind }) => kind === 'as-published'));
  expect(published.filter((id) => !named.includes(id))).toEqual([]);
});

test('every model on the page is in the catalogue', () => {
  expect(named.filter((id) => !ids(catalogue).includes(id))).toEqual([]);
});
