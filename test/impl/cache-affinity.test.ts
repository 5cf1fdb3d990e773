import fc from 'fast-check';
import { assertViolates } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { aged, benefit, climb, pickPair, START } from '../../dist/impl/cache-affinity/controller.js';
import { zoneOf } from '../../dist/impl/cache-affinity/migration.js';
import { migrating } from '../../dist/impl/cache-affinity/variants.js';

test('the quota follows each rule of Table IV in turn', () => {
  const samples = [
    [4, 100, 0],
    [3, 120, 0],
    [2, 90, 0],
    [3, 120, 0],
    [4, 10, 90],
    [1, 50, 0],
    [1, 50, 0],
  ];
  let now = { quota: 4, course: START };
  const quotas = samples.map(([peak, commits, aborts]) => {
    now = climb({ quota: now.quota, peak }, { commits, aborts, laps: 1 }, now.course);
    return now.quota;
  });
  expect(quotas).toEqual([3, 2, 3, 4, 3, 1, 2]);
});

test('under a steady load the quota circles the optimum', () => {
  const rate = [0, 50, 80, 100, 90, 70];
  let now = { quota: 5, course: START };
  const quotas = Array.from({ length: 10 }, () => {
    now = climb({ quota: now.quota, peak: now.quota }, { commits: rate[now.quota], aborts: 0, laps: 1 }, now.course);
    return now.quota;
  });
  expect(quotas).toEqual([4, 3, 2, 3, 4, 3, 2, 3, 4, 3]);
});

test('conflicts raise an intensity, and a commit lowers it', () => {
  let row = [0, 0];
  const intensities = [1, 1, 1, undefined].map((rival) => {
    row = aged(row, rival);
    return row[1];
  });
  expect(intensities).toEqual([100_000, 190_000, 271_000, 243_900]);
});

test('a row never adds up to more than 1', () => {
  const rivals = fc.array(fc.option(fc.nat(2), { nil: undefined, freq: 50 }), { maxLength: 200, size: 'max' });
  const total = (list) => list.reduce((row, rival) => aged(row, rival), [0, 0, 0]).reduce((sum, each) => sum + each);
  fc.assert(fc.property(rivals, (list) => total(list) >= 0 && total(list) <= 1e6));
});

const ZONES = [0, 0, 1, 1];
const only = (intensity) => ZONES.map((_, x) => [0, 0, x === 0 ? intensity : 0, 0]);

test('a swap brings two rivals together, if it gains more than one conflict', () => {
  const scores = [
    [0, 3],
    [1, 2],
    [0, 2],
  ].map(([i, j]) => benefit(only(190_000), ZONES, i, j));
  expect(scores).toEqual([190_000, 190_000, 0]);
  expect(pickPair(only(190_000), ZONES)).toEqual([0, 3]);
  expect(pickPair(only(100_000), ZONES)).toBeUndefined();
});

test('the benefit is the drop in conflicts between the zones', () => {
  const four = (item) => fc.array(item, { minLength: 4, maxLength: 4 });
  const cut = (rows, zones) =>
    rows.flatMap((row, x) => row.filter((_, y) => zones[x] !== zones[y])).reduce((sum, each) => sum + each);
  fc.assert(
    fc.property(four(four(fc.nat(1000))), (matrix) => {
      const rows = matrix.map((row, x) => row.with(x, 0));
      expect(benefit(rows, ZONES, 1, 2)).toBe(cut(rows, ZONES) - cut(rows, [0, 1, 0, 1]));
    }),
  );
});

test('aborts can make the daemon move a thread', async () => {
  const invariants = { settled: (peek) => [1, 2, 3].map(zoneOf).every((zone) => peek(zone) === zone.initial) };
  const program = 'rx abort ; rx abort | commit | commit';
  await assertViolates({ ...migrating, invariants }, { property: 'settled', program, runs: 100 });
});
