// Every sample store comes out as its index says. Their packages are those of examples/stores.
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, workspace } from '../helpers.js';
import { CORPUS } from './corpus.js';

const CASES = join(CORPUS, '../cases/stores');
const { folder, tmspec, write } = workspace();
for (const name of readdirSync(CASES)) write(`cases/${name}`, readFileSync(join(CASES, name)));
symlinkSync(join(ROOT, 'examples/stores/node_modules'), join(folder, 'node_modules'));

const rows = readFileSync(join(CASES, 'index.tsv'), 'utf8')
  .trim()
  .split('\n')
  .slice(1)
  .map((line) => line.split('\t'));

const STATUS = { holds: 0, violated: 1, error: 2 };

test.each(rows)('%s (%s): %s is %s', (file, group, property, expected) => {
  // A fault must be found with no hint. A correct store gets a little of each rung here, and all of it in the benchmark.
  const effort = expected === 'holds' ? ['--runs', '1500'] : [];
  const { status, stdout, json } = tmspec(['verify', `cases/${file}`, '--property', property, '--json', ...effort]);
  expect(status, stdout).toBe(STATUS[expected]);
  if (expected === 'violated' && group !== 'driver')
    expect(tmspec(['replay', json[0].counterexample.file]).stdout).toContain('Reproduced');
});
