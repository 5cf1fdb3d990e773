import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { workspace } from '../helpers.js';

const { folder, tmspec, write } = workspace();
const simulate = (args) => tmspec(`simulate --txns 5 --runs 2 ${args}`);

/** A model in which a commit takes `n` steps. */
const modelFile = (name, id, commit = 'for (let i = 0; i < n; i++) yield* fence();') =>
  write(
    name,
    `import { fence } from 'tmspec/hw';
     const make = ({ n }) => ({
       id: ${JSON.stringify(id)}, parameters: { n }, tuned: make,
       transaction: () => ({ *read() { return 0; }, *write() {}, *commit() { ${commit} } }),
     });
     export default make({ n: 1 });`,
  );

test('sweeps the workload, and the parameters of the models that have them', () => {
  const { status, json } = simulate('tl2 ownership-table --writes 0,1 --set entries=16,4096 --json');
  expect(status).toBe(0);
  expect(json.map(({ model, parameters, workload }) => [model, parameters.entries, workload.writes])).toEqual([
    ...[0, 1].map((writes) => ['tl2', undefined, writes]),
    ...[16, 4096].flatMap((entries) => [0, 1].map((writes) => ['ownership-table', entries, writes])),
  ]);
  expect(json[0].measures.requests).toEqual({ mean: 11, margin: 0 });
  expect(json[3].measures['false-conflicts'].mean).toBeGreaterThan(0);
  expect(json[5].measures['false-conflicts'].mean).toBe(0);
});

test("tabulates and plots a user's model, and escapes its text", () => {
  const file = modelFile('odd.mjs', '=<b>&"a",\u001b');
  const { stdout } = simulate(`${file} --set n=2,3 --measures steps --svg out/plot.svg`);
  expect(stdout).toMatch(/^model +n {2}steps\n=<b>&"a",\\u001b {2}2 {2}2 ± 0\n.* 3 {2}3 ± 0\n\nWith threads 4, /);
  const svg = readFileSync(join(folder, 'out/plot.svg'), 'utf8');
  expect(svg).toContain('>=&#60;b&#62;&#38;&#34;a&#34;,\\u001b</text>');
  expect(svg).not.toMatch(/NaN|Infinity|undefined|href|<b>/);
  expect(simulate(`${file} --measures steps --csv`).stdout.split('\n')).toEqual([
    'model,threads,txns,ops,objects,writes,work,backoff,runs,seed,n,pattern,lock-step,redraw,steps,steps-margin',
    `"'=<b>&""a"",\\u001b",4,5,10,1000,0.5,100,100,2,1,1,,false,false,1,0`,
    '',
  ]);
});

test.each([
  ['tl2 --writes 0,,1', /should be a number/],
  ['tl2 --writes 0,2', /writes must be a number from 0 to 1, not 2/],
  ['tl2 --threads 1.5', /threads must be a whole number/],
  ['tl2 --pattern rx', /letters r and w/],
  ['tl2 --pattern rw --writes 1', /either a share of writes or a pattern/],
  ['tl2 --measures speed', /unknown measure 'speed'/],
  ['tl2 --svg plot.svg', /needs a parameter with several values/],
  ['tl2 --miss -1', /miss must be a number from 0/],
  ['tl2 --hot 0', /hot must be a whole number from 1/],
  ['tl2 --think 5 --lock-step', /cannot think/],
  ['distributed-tm --txns 1 --miss 5', /has no caches/],
  ['tl2 --csv --json', /cannot be used with/],
  ['swisstm --set entries=1', /parameter 'entries'; choose from stripes/],
  ['swisstm --set buckets=0', /model swisstm: buckets must be a whole number from 1/],
])('refuses %s', (args, message) => {
  const { status, stdout, stderr } = simulate(args);
  expect(stderr).toMatch(message);
  expect([status, stdout]).toEqual([2, '']);
});

test('a model that is unknown or deadlocks does not stop the others', () => {
  const { status, json, stderr } = simulate('nothing ownership-table/stalling tl2 --objects 4 --json');
  expect(json).toMatchObject([
    { error: expect.stringContaining('unknown model') },
    { error: expect.stringContaining('deadlock') },
    { model: 'tl2', measures: {} },
  ]);
  expect(stderr).toMatch(/model ownership-table\/stalling: deadlock after \d+ commits?: thread 1 waits for .?entry/);
  expect(status).toBe(2);
});

test('a loop without an instruction cannot outlast the timeout', () => {
  const { status, stderr } = simulate(`${modelFile('stuck.mjs', 'stuck', 'for (;;);')} --timeout 3`);
  // On a busy machine the time may be up before the model starts.
  expect(`${status} ${stderr}`).toMatch(/^2 .*model stuck: thread \d spins|^3 .*time budget/);
});

test('times the attempts of a distributed protocol', () => {
  const { stdout } = tmspec('simulate distributed-tm --txns 1 --ops 3 --measures concurrency --json');
  expect(JSON.parse(stdout).measures.concurrency.mean).toBeGreaterThan(1);
});

test('gives up at its timeout', () => {
  const { status, json, stderr } = tmspec('simulate tl2 --txns 1e6 --timeout 1 --json');
  expect(json).toMatchObject([{ verdict: 'unknown', reason: 'the time budget ran out' }]);
  expect([status, stderr]).toEqual([3, 'tmspec: unknown: the time budget ran out\n']);
});

const means = (args, measure) =>
  tmspec(`simulate --runs 2 --json --measures ${measure} ${args}`)
    .stdout.trim()
    .split('\n')
    .map((line) => JSON.parse(line).measures[measure].mean);

test('a lower quota means fewer restarts, and at 1 none', () => {
  const [one, two, eight] = means('votm/mcrt --set quota=1,2,8 --threads 8 --txns 5 --ops 4 --objects 16', 'restarts');
  expect(one).toBe(0);
  expect(two).toBeGreaterThan(0);
  expect(eight).toBeGreaterThan(two);
});

test('at distance 1 and with no work, a lone transaction takes as long as it needs messages', () => {
  const args =
    'distributed-tm/lac distributed-tm distributed-tm/dhbc --txns 1 --threads 1 --ops 1 --work 0 --set diameter=1';
  expect(means(args, 'makespan')).toEqual([2, 3, 5]);
  expect(means(args, 'travel')).toEqual([1, 1, 1]);
});

test.each([
  ['distributed-tm', 'give --txns 1'],
  ['distributed-tm --txns 1 --threads 100', 'at most 128'],
  ['distributed-tm --txns 1 --set diameter=0', 'diameter must be'],
  ['distributed-tm/grid --txns 1', 'is no TM'],
  ['votm --set quota=1.5', 'quota must be a whole number'],
])('simulate %s is refused', (args, reason) => {
  expect(tmspec(`simulate ${args}`)).toMatchObject({ status: 2, stderr: expect.stringContaining(reason) });
});
