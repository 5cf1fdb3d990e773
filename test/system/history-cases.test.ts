import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { workspace } from '../helpers.js';
import { CORPUS } from './corpus.js';

const CASES = join(CORPUS, '../cases/histories');
const { tmspec } = workspace();
const [header, ...lines] = readFileSync(join(CASES, 'index.tsv'), 'utf8').trim().split('\n');
const rows = lines.map((line) => Object.fromEntries(line.split('\t').map((cell, i) => [header.split('\t')[i], cell])));

const ACCEPTED = { 'not-holds': ['violated', 'unknown', 'error'] };

test.each([...new Set(rows.map(({ args }) => args))])('every case with the flags "%s"', (args) => {
  const own = rows.filter((row) => row.args === args);
  const flags = args.split(' ').filter(Boolean);
  const { json } = tmspec([
    'check',
    '--json',
    '--timeout',
    '60',
    ...flags,
    ...own.map(({ file }) => join(CASES, file)),
  ]);
  expect(json).toHaveLength(own.length);
  for (const [i, { file, expected, says }] of own.entries()) {
    expect.soft(ACCEPTED[expected] ?? [expected], `${file}: ${json[i].error}`).toContain(json[i].verdict ?? 'error');
    expect.soft(JSON.stringify(json[i]), file).toMatch(new RegExp(says));
    expect.soft(json[i].error ?? '', file).not.toMatch(/unexpected \w*Error/);
  }
});
