import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { verifyStore } from 'tmspec/refinement';
import { expect, onTestFinished, test, vi } from 'vitest';
import { workspace } from '../helpers.js';
import { AWAIT, MUTEX, optimistic, UNGUARDED } from '../refinement/stores/sources.js';

const { folder, write, tmspec } = workspace();

test('a race is saved with its lines, replays, and becomes a test that fails until it is repaired', async () => {
  write('store.mjs', optimistic(`console.log('loaded');\n${AWAIT}\n${UNGUARDED}`));
  const found = tmspec('verify store.mjs --property serializable --json');
  expect([found.status, found.json[0].uncontrolled]).toEqual([1, []]);
  const { file } = found.json[0].counterexample;
  const page = readFileSync(join(folder, file.replace(/json$/, 'html')), 'utf8');
  expect(page).toMatch(/Held back: client \d.*\s*<pre> {2}at store\.mjs:2: async function pause/);

  const replayed = tmspec(['replay', file]);
  expect([replayed.status, replayed.stdout]).toEqual([1, expect.stringMatching(/is held back.*store\.mjs:2\n/)]);

  const text = tmspec(['replay', file, '--as-test']).stdout;
  const [, path, options] = /new URL\("(.*)", import\.meta\.url\), (\{.*\})\)/.exec(text);
  const regression = () => verifyStore(new URL(path, pathToFileURL(`${folder}/`)), JSON.parse(options));
  expect((await regression()).verdict).toBe('violated');
  write('store.mjs', optimistic(`${AWAIT}\n${MUTEX}`));
  expect((await regression()).verdict).toBe('holds');
  expect(tmspec(['replay', file]).status).toBe(3);
});

test("a search neither touches the test's timers nor waits for them", async () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const [own, fake] = [vi.fn(), setTimeout];
  setTimeout(own, 10);
  const pause = 'const pause = (then) => new Promise((done) => setTimeout(() => done(then()), 60_000));';
  const file = join(folder, write('slow.mjs', optimistic(`${pause}\n${MUTEX}`)));
  expect((await verifyStore(file, { criterion: 'serializable', runs: 50 })).verdict).toBe('holds');
  expect([own.mock.calls.length, vi.getTimerCount(), setTimeout]).toEqual([0, 1, fake]);
});

test.each([
  ['export default { connect() {} }', 'bad.mjs: its default export is no adapter'],
  ['export default { connect() {}, reset() {\nnull.x } }', "bad.mjs:2: the store's reset threw TypeError"],
])('a bad adapter is an error: %s', (text, message) => {
  const { status, stderr } = tmspec(['verify', write('bad.mjs', text)]);
  expect([status, stderr]).toEqual([2, expect.stringContaining(`tmspec: ${message}`)]);
});
