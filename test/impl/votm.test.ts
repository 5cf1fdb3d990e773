import { assertHolds, assertViolates } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { pstm } from '../../dist/impl/pstm/reference.js';
import { adapted, delta, makespan } from '../../dist/impl/votm/analysis.js';
import { votmOver } from '../../dist/impl/votm/reference.js';
import { inViews, OneView } from '../../dist/impl/votm/views.js';

test.each([
  ['III', 2, 101, 205, 0.49],
  ['III', 4, 2080, 216, 3.21],
  ['III', 8, 49800, 231, 30.8],
  ['V', 2, 268, 93.5, 2.87],
  ['V', 4, 2830, 104, 9.07],
  ['V', 8, 61300, 118, 74.21],
  ['VII', 2, 27.5, 188, 0.146],
  ['VII', 4, 141, 192, 0.245],
  ['VII', 8, 431, 196, 0.314],
  ['VII', 16, 718, 205, 0.233],
  ['IX', 2, 79.5, 73.8, 1.08],
  ['IX', 4, 233, 73.8, 1.05],
  ['IX', 8, 487, 75.7, 0.92],
  ['IX', 16, 682, 78.4, 0.58],
])('Equation 5 on Table %s at quota %i', (_, quota, aborted, committed, expected) => {
  expect(delta({ aborted, committed }, quota)).toBeCloseTo(expected, 2);
});

const hot = { committed: 100, aborted: 600 };
const cold = { committed: 100, aborted: 60 };
const times = (cycles) => [1, 2, 4].map((quota) => makespan(cycles, quota, 4));

test('a hot view is best under a lock, a cold one with no gate, and the two are best apart', () => {
  expect(times(hot)).toEqual([100, 150, 175]);
  expect(times(cold)).toEqual([100, 60, 40]);
  expect(times({ committed: 200, aborted: 660 })).toEqual([200, 210, 215]);
  expect(makespan(hot, 1, 4) + makespan(cold, 4, 4)).toBe(140);
});

test('the rule alternates between 2 and 4 on Table III', () => {
  expect(adapted({ aborted: 101, committed: 205 }, 2, 16)).toBe(4);
  expect(adapted({ aborted: 2080, committed: 216 }, 4, 16)).toBe(2);
});

test('the rule halves on Table IX and in a livelock, and never leaves 1', () => {
  expect(adapted({ aborted: 79.5, committed: 73.8 }, 2, 16)).toBe(1);
  expect(adapted({ aborted: 5, committed: 0 }, 16, 16)).toBe(8);
  expect(adapted({ aborted: 0, committed: 100 }, 1, 16)).toBe(1);
});

test('a base that keeps its values in a server is opaque only while the quota stays on one side of 1', async () => {
  const bounds = { exhaustive: true, ops: 1, vars: 1 };
  await assertViolates(votmOver(pstm), bounds);
  for (const quota of [1, 2]) await assertHolds(votmOver(pstm, { quota }), bounds);
});

test("each view has its own copy of the base's daemons", async () => {
  const model = inViews('two-servers', pstm, OneView);
  expect(Object.keys(model.daemons)).toEqual(['server 1', 'server 2']);
  await assertHolds(model, { exhaustive: true, ops: 1 });
});
