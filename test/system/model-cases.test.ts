// Models that we did not write, each with its right answer, through the command line.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, workspace } from '../helpers.js';

const CASES = join(ROOT, '../shared/cases/models');
const { folder, tmspec } = workspace();
cpSync(CASES, folder, { recursive: true });

const [names, ...lines] = readFileSync(join(CASES, 'index.tsv'), 'utf8')
  .trim()
  .split('\n')
  .map((line) => line.split('\t'));
const rows = lines.map((line) => Object.fromEntries(names.map((name, i) => [name, line[i]])));

const ALLOWED = { holds: [0], violated: [1], error: [2], 'not-holds': [1, 2, 3] };

test.each(rows.filter(({ group }) => group !== 'unbounded'))(
  '$file $args: $expected',
  { timeout: 300_000 },
  ({ file, args, expected }) => {
    const { status, stdout, stderr } = tmspec(`verify ${file} ${args}`.trim());
    expect(ALLOWED[expected], stdout + stderr).toContain(status);
  },
);
