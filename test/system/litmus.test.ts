import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { workspace } from '../helpers.js';
import { CORPUS, expectations } from './corpus.js';

const { tmspec } = workspace();
const FOLDER = join(CORPUS, 'litmus/');

test.each(['sc', 'tso'])("under %s, all 200 tests give herd7's states, counts and observations", (model) => {
  const rows = expectations('litmus').filter((row) => row.model === model);
  expect(rows).toHaveLength(200);
  const { status, json } = tmspec(['litmus', '--json', '--model', model, ...rows.map(({ file }) => FOLDER + file)]);
  expect(status).toBe(0);
  expect(json.map(({ observation, states }) => `${observation} ${states.length}`)).toEqual(
    rows.map(({ observation, states }) => `${observation} ${states}`),
  );

  const herd = readFileSync(`${FOLDER}herd-${model}.log`, 'utf8').replace(/^Hash=.*\n/gm, '');
  const files = herd.match(/(?<=^File ).*/gm).map((file) => FOLDER + file);
  expect(tmspec(['litmus', '--model', model, ...files]).stdout.replaceAll(FOLDER, '')).toBe(herd);
});
