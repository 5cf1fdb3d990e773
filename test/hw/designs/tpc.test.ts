import { assertHolds } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { Core, overflows, rows } from '../../../dist/hw/designs/tpc/core.js';
import { speedUp, tableBytes } from '../../../dist/hw/designs/tpc/cost.js';
import { opening } from '../../../dist/hw/designs/tpc/library.js';
import { CachingPort } from '../../../dist/hw/designs/tpc/port.js';
import { variant } from '../../../dist/hw/designs/tpc/reference.js';
import { play } from '../../impl/play.js';

/** A core that is driven directly. */
function device(size) {
  const memory = new Map();
  const get = ({ name, initial }) => memory.get(name) ?? initial;
  const shared = { get, set: ({ name }, value) => memory.set(name, value) };
  const core = new Core(size);
  return {
    get,
    run: (tx, op, key) => core.execute(shared, tx, { op, key }),
    open: (tx, key, mode) => core.execute(shared, tx, opening(key, mode)),
  };
}

test('Figure 3: the second object overflows into software', () => {
  const { get, run, open } = device({ rows: 1, columns: 1 });
  expect([run(1, 'OnStart'), open(1, 'a', 'read'), run(1, 'OnValidate')]).toEqual(['SUCCESS', 'SUCCESS', 'SUCCESS']);
  expect([open(1, 'b', 'read'), run(1, 'OnRead', 'b'), run(1, 'OnValidate')]).toEqual([
    'SPILLED',
    'FAIL',
    'SUCCESS_OVERFLOW',
  ]);
  expect(get(rows).map(({ key }) => key)).toEqual(['a']);
  expect(get(overflows)).toEqual([{ tx: 1, keys: ['b'] }]);
});

test("Figure 4: a transaction without a column joins the row's list, and leaves garbage", () => {
  const { get, run, open } = device({ rows: 1, columns: 1 });
  run(1, 'OnStart');
  open(1, 'a', 'read');
  expect([run(2, 'OnStart'), open(2, 'a', 'read'), run(2, 'OnValidate')]).toEqual(['FAIL', 'SUCCESS', 'FAIL']);
  expect(get(rows).map(({ key, uses }) => [key, uses.map(({ tx }) => tx)])).toEqual([['a', [1, 2]]]);
  run(2, 'OnCommit');
  expect(open(1, 'a', 'write')).toBe('SUCCESS');
  run(1, 'OnCommit');
  expect(get(rows)).toEqual([{ key: 'a', uses: [], garbage: true }]);
});

test('an address resolves for the mode that was opened, until a retry clears the column', () => {
  const { run, open } = device();
  const resolved = () => [run(1, 'OnRead', 'a'), run(1, 'OnWrite', 'a')];
  for (const tx of [1, 2]) run(tx, 'OnStart');
  for (const tx of [1, 2]) open(tx, 'a', 'read');
  expect(resolved()).toEqual(['&a', 'FAIL']);
  expect([open(1, 'a', 'write'), run(1, 'OnValidate'), run(2, 'OnValidate')]).toEqual([
    'CONFLICT',
    'CONFLICT',
    'SUCCESS',
  ]);
  expect([run(1, 'OnRetry'), ...resolved(), run(1, 'OnValidate')]).toEqual(['SUCCESS', 'FAIL', 'FAIL', 'SUCCESS']);
});

test('the opener loses, and the holder commits', () => {
  expect(play('tpc', 'rx | wx=1', '1221')).toMatch(/r1\(x,0\) .*a2 c1$/);
});

test.each([0, 1, 2].flatMap((rows) => [0, 1, 2].map((columns) => ({ rows, columns }))))(
  'a table of $rows x $columns is opaque in samples, with the address cache',
  async (size) => {
    const model = variant('sized', { core: new Core(size), port: CachingPort });
    const seed = 3 * size.rows + size.columns;
    await assertHolds(model, { threads: 3, txns: 2, ops: 2, vars: 3, aborts: true, runs: 4, seed });
  },
);

test('an object stays in software while it is used there', async () => {
  const model = variant('one-row', { core: new Core({ rows: 1, columns: 8 }) });
  await assertHolds(model, { program: 'ry ; rx wx | rx wx', exhaustive: true });
});

test('the cache of a transaction that has ended is empty', async () => {
  await assertHolds('tpc/tlb', { program: 'wx ; rx abort ; rx | ry', exhaustive: true });
});

test('Table 3', () => {
  expect([tableBytes(new Core().size), tableBytes(new Core().size, 8)]).toEqual([12328, 12352]);
});

test.each([
  [4058, 154, 154, 338.17],
  [3853, 182, 182, 321.08],
  [3625, 238, 238, 302.08],
  [1746, 22, 22, 145.5],
  [1738, 26, 26, 144.83],
  [1707, 34, 34, 142.25],
  [1887, 287064, 287064, 157.25],
  [2079, 577239, 575737, 119.63],
  [2499, 1170723, 1169437, 169.63],
  [2995, 23138, 23138, 249.58],
  [3529, 46231, 46231, 294.08],
  [4563, 93228, 93123, 266.44],
  [94232, 400, 400, 7852.67],
  [905835, 800, 791, 88.79],
])('Tables 11 and 12: %i cycles, %i calls and %i served give %d', (cycles, calls, served, printed) => {
  expect(speedUp(cycles, calls, served)).toBeCloseTo(printed, 2);
});

test('the last figure of Table 12 does not follow from Table 10', () => {
  expect(speedUp(1746197, 1600, 1578)).toBeCloseTo(72.69, 2);
  expect(speedUp(1746197, 1600, 1573)).toBeCloseTo(59.24, 2);
});
