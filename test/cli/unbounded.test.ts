import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { workspace } from '../helpers.js';

const { folder, tmspec, write } = workspace();

test('a certificate is saved and accepted, and refused once it is damaged', () => {
  expect(tmspec('verify tml --unbounded --vars 1 --certificate proofs/tml.json --json').json).toMatchObject([
    { verdict: 'holds', search: 'unbounded', bounds: { txns: null } },
  ]);
  expect(tmspec('replay proofs/tml.json --json')).toMatchObject({ status: 0, json: [{ outcome: 'accepted' }] });
  const text = readFileSync(join(folder, 'proofs/tml.json'), 'utf8');
  const { states, ...rest } = JSON.parse(text);
  const replayed = (contents) => tmspec(['replay', write('damaged.json', contents)]);
  expect(replayed(JSON.stringify({ ...rest, states: states.slice(1) }))).toMatchObject({
    status: 3,
    stdout: expect.stringContaining('refused'),
  });
});

test("a user's TypeScript is refused at its own line, and gets no certificate", () => {
  const lines = [
    "import { abort, atomically, data, type TmModel } from 'tmspec/hw';",
    '',
    'export default {',
    "  id: 'mine',",
    '  transaction: () => ({',
    "    read: (key: string) => atomically('read', ({ get }) => get(data(key))),",
    '    *write(_key: string, value: number) { if (value * 2 > 0) abort(); },',
    '    *commit() {},',
    '  }),',
    '} satisfies TmModel;',
  ];
  const file = write('mine.ts', lines.join('\n'));
  const { status, stdout } = tmspec(`verify ${file} --unbounded --vars 1 --certificate mine.json`);
  expect([status, stdout]).toEqual([3, expect.stringContaining('mine.ts:7: the model uses a value with *')]);
  expect(existsSync(join(folder, 'mine.json'))).toBe(false);
});
