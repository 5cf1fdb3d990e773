import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../helpers.js';

/** Other projects' test files, which stay outside this one. Without them these suites fail. */
export const CORPUS = process.env.TMSPEC_CORPUS ?? join(ROOT, '../shared/corpus');

export function expectations(folder) {
  const [header, ...rows] = readFileSync(join(CORPUS, folder, 'expected.tsv'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split('\t'));
  return rows.map((row) => Object.fromEntries(header.map((name, i) => [name, row[i]])));
}
