// Keeps the catalogue in step with what the manual says of other people's papers.
import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { catalogue } from '../../../dist/refinement/catalogue/registry.js';
import { DOCS, FINDINGS, idsIn, rowsOf } from './findings.js';

const kinds = new Map(catalogue.map(({ model, kind }) => [model.id, kind]));
const published = [...kinds.keys()].filter((id) => kinds.get(id) === 'as-published');

/** What a family's page has under "Notes for implementers". */
function notesOn(family) {
  const page = new URL(`families/${family}.md`, DOCS);
  const sections = existsSync(page) ? readFileSync(page, 'utf8').split(/^## /m) : [];
  return sections.find((section) => section.startsWith('Notes for implementers\n')) ?? '';
}

const notes = [...new Set(published.map((id) => id.split('/')[0]))].map(notesOn).join('\n');

test('every as-published model is a finding or a note for implementers', () => {
  const named = idsIn(FINDINGS + notes);
  expect(published.filter((id) => !named.includes(id))).toEqual([]);
});

test('no row blames a paper for a mutant, or for a model that does not exist', () => {
  const blamed = rowsOf(FINDINGS + notes).flatMap(({ Model = '' }) => idsIn(Model));
  expect(blamed).toContain('pessimistic/never-idle');
  expect(blamed.filter((id) => [undefined, 'mutant'].includes(kinds.get(id)))).toEqual([]);
});

test('every finding links to its paper, and gives the section', () => {
  const places = rowsOf(FINDINGS).flatMap(({ Place }) => Place ?? []);
  expect(places.length).toBeGreaterThan(20);
  expect(places.filter((place) => !/^\[.+\]\(.+\.md\), (§|Appendix)/.test(place))).toEqual([]);
});
