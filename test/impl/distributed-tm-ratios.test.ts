import { expect, test } from 'vitest';
import { accessesOf, instanceOf, operations } from '../../dist/impl/distributed-tm/competitive.js';
import { Dhbc } from '../../dist/impl/distributed-tm/dhbc.js';
import { Dhtc } from '../../dist/impl/distributed-tm/dhtc.js';
import { Routed } from '../../dist/impl/distributed-tm/lac.js';
import { timedRun } from '../../dist/impl/distributed-tm/timed.js';
import { optimalMakespan, shortestPath } from '../../dist/spec/systems/makespan.js';

const listing = (text) => text.split('|').map((part) => part.trim().split(' '));
const run = (Variant, program, directory = 2) => [
  ...timedRun(new Variant(accessesOf(program)), instanceOf(program, directory)),
];
const ratio = (Variant, program, directory = 2) =>
  run(Variant, program, directory).at(-1).time / optimalMakespan(instanceOf(program, directory));

test('the optimum visits the near side first, and lets a second object travel during the first access', () => {
  const instance = instanceOf(listing('12:1:ux | 0:1:ux'), 2);
  expect([shortestPath(instance, [1, 2]), optimalMakespan(instance)]).toEqual([3 + 13, 3 + 1 + 13 + 1]);
  expect(optimalMakespan(instanceOf(listing('0:20:ux uy | 0:1:uy'), 2))).toBe(3 + 20 + 20);
});

test('routed requests are location-aware, and those that go by a home are not', () => {
  const found = (Variant) =>
    [3, 0, 6].map((place) => run(Variant, [[`${place}:1:ux`]], 12).find(({ step }) => step.node === 0).time);
  expect(found(Routed)).toEqual([2, 3, 5]);
  expect(found(Dhtc)).toEqual([21, 24, 18]);
});

test('against Theorem 13, the ratio of one transaction grows with the way to its home', () => {
  expect([10, 100, 1000].map((home) => ratio(Dhtc, [['3:1:ux']], home))).toEqual([20 / 3, 200 / 3, 2000 / 3]);
});

const WORDS = operations([[]], { vars: 1 });
const instances = (n) => (n === 0 ? [[]] : instances(n - 1).flatMap((rest) => WORDS.map((word) => [...rest, [word]])));

test.each([
  [Routed, [1.92, 2.56, 2.8]],
  [Dhtc, [2, 2.57, 3]],
  [Dhbc, [2.67, 2.79, 2.64]],
])('the worst ratios of the manual, and no run beats the optimum (%#)', (Variant, worst) => {
  const ratios = [1, 2, 3].map((n) => instances(n).map((program) => ratio(Variant, program)));
  expect(Math.min(...ratios.flat())).toBeGreaterThanOrEqual(1);
  expect(ratios.map((all) => Number(Math.max(...all).toFixed(2)))).toEqual(worst);
});
