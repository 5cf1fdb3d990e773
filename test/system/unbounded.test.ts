// Models that we did not write, proved or refuted without bounds through the command line.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, workspace } from '../helpers.js';

const CASES = join(ROOT, '../shared/cases/models');
const { folder, tmspec } = workspace();
cpSync(CASES, folder, { recursive: true });

const rows = readFileSync(join(CASES, 'index.tsv'), 'utf8')
  .split('\n')
  .map((line) => line.split('\t'))
  .filter(([, group]) => group === 'unbounded');

test('there are such cases', () => expect(rows.length).toBeGreaterThan(0));

test.each(rows)('%s', { timeout: 300_000 }, (file, _, args, expected) => {
  const [{ verdict, search, counterexample }] = tmspec(`verify ${file} ${args} --json`).json;
  expect([verdict, search]).toEqual([expected, 'unbounded']);
  if (counterexample) expect(tmspec(['replay', counterexample.file]).stdout).toContain('Reproduced');
});
