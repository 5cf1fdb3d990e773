import { expect, test } from 'vitest';
import { asPublished } from '../../dist/impl/distributed-tm/as-published.js';
import { Dhtc } from '../../dist/impl/distributed-tm/dhtc.js';
import {
  exponents,
  failure,
  failureBound,
  gridOf,
  load,
  Probing,
  quorumSize,
} from '../../dist/impl/distributed-tm/grid.js';
import { Lac } from '../../dist/impl/distributed-tm/lac.js';
import { timedRun } from '../../dist/impl/distributed-tm/timed.js';
import { dhtc } from '../../dist/impl/distributed-tm/variants.js';

const lone = (n) => Array(n).fill(['ux']);
const commits = (rules, costs) =>
  [...timedRun(rules, costs)]
    .filter(({ step }) => step.action === 'commit')
    .map(({ step, time, travel }) => ({ by: step.node, time, travel }));

/** The object starts at A, which is 1 from B. C is 10 from both. */
const triangle = (c) => (from, to) => (from === c || to === c ? 10 : 1);
const travels = (costs) => commits(new Lac(lone(2)), costs).map(({ travel }) => travel);

test('Example 1: the far, younger C is served first, and aborted', () => {
  const locate = (from) => (from === 2 ? 1 : 5);
  expect(travels({ distance: triangle(2), locate, work: () => 100 })).toEqual([20, 30]);
});

test('Example 2: under LAC the near B is served first', () => {
  // Against Theorem 4, this is less than the 20 of the path from the youngest to the oldest.
  expect(travels({ distance: triangle(2), work: () => 100 })).toEqual([1, 11]);
  expect(travels({ distance: triangle(1), work: () => 100 })).toEqual([11, 21]);
});

test('arriving youngest first, three make 5 moves under DHTC, and 6 if they ask again', () => {
  const costs = { distance: () => 1, locate: (from) => [0, 30, 20, 10][from] ?? 1, work: () => 1000 };
  expect(commits(new Dhtc(lone(3)), costs).at(-1).travel).toBe(5);
  expect(commits(new Lac(lone(3)), costs).at(-1).travel).toBe(6);
});

test('against Theorem 6, a wait includes the work of the older rival', () => {
  const [, second] = commits(new Lac(lone(2)), { distance: () => 1, work: (node) => (node === 1 ? 100 : 1) });
  expect(second).toMatchObject({ by: 2, time: 105 });
});

test("against Theorem 3's proof, one object's travel overlaps another's use", () => {
  const costs = { distance: (_, to) => (to === 2 ? 10 : 0), locate: () => 0, work: (node) => (node === 1 ? 10 : 1) };
  expect(commits(new Lac([['ux'], ['uy']]), costs).map(({ time }) => time)).toEqual([10, 11]);
});

test('a late link makes the oldest request circle for ever, unless pre is left alone after an abort', () => {
  const program = [['uy', 'ux'], ['ux'], ['ux', 'uy'], ['ux'], ['ux']];
  const run = `direct T1; creator: send y; T1: receive; T1: update; direct T2; direct T4; direct T3; direct T5; direct T1;
    creator: send x; T2: receive; T2: enqueue T4; T2: update; T2: commit; T4: receive; T4: abort; T4: link behind T2;
    T3: receive; T3: update; T3: enqueue T5; T5: link behind T4; T5: forward T1; T4: enqueue T5; direct T3;
    T1: enqueue T3; T3: link behind T1`;
  const stepsAfter = (protocol) => {
    const rules = protocol.rules(program);
    let world = rules.initial;
    for (const words of run.split(/;\s+/))
      world = [...rules.transitions(world)].find(({ actor, action }) => `${actor}: ${action}`.includes(words)).next;
    return [...rules.transitions(world)].map(({ action }) => action);
  };
  expect(stepsAfter(asPublished)).toEqual([]);
  expect(stepsAfter(dhtc)).toEqual(["forward T1's request for x to T3"]);
});

const shape = (columns, bands, rows) => ({ columns, bands, rows });

test('the grid of Figure 6.1', () => {
  expect([quorumSize(shape(16, 5, 3)), load(shape(16, 5, 3))]).toEqual([30, 1 / 8]);
});

test.each([
  [shape(16, 5, 3), 1 / 4, 0.001326, 0.001755],
  [shape(16, 5, 3), 1 / 3, 0.03665, 0.09116],
  [shape(2, 2, 2), 1 / 4, 0.35112, 0.398438],
])('failure and its bound for %j at %f', (grid, p, exact, bound) => {
  expect(failure(grid, p)).toBeCloseTo(exact, 5);
  expect(failureBound(grid, p)).toBeCloseTo(bound, 5);
});

test('against Theorem 14, a grid can survive at p = 1/2', () => {
  expect(failure(shape(2, 4, 1), 1 / 2)).toBeCloseTo(0.746094, 6);
});

test('size, load and failure agree with the quorums that probing finds', () => {
  const small = shape(2, 2, 2);
  const [grid, probing] = [gridOf(small), new Probing()];
  const quorums = probing.quorums(grid);
  expect(new Set(quorums.map(({ length }) => length))).toEqual(new Set([quorumSize(small)]));
  for (const element of grid.flat(2))
    expect(quorums.filter((quorum) => quorum.includes(element)).length / quorums.length).toBe(load(small));
  let chance = 0;
  for (let up = 0; up < 256; up++) {
    const alive = (element) => (up >> element) % 2 === 1;
    if (probing.quorums(grid, alive).length === 0) chance += 3 ** grid.flat(2).filter(alive).length / 4 ** 8;
  }
  expect(chance).toBeCloseTo(failure(small, 1 / 4), 12);
});

test.each([
  [4 / 9, 0.784, -0.216],
  [1 / 3, 0.613, -0.387],
  [1 / 8, 0.517, -0.483],
])('Propositions 17 to 19 at %f', (p, columns, load) => {
  expect(exponents(p)).toEqual({ columns: expect.closeTo(columns, 3), load: expect.closeTo(load, 3) });
});
