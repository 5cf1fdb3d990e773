import { assertHolds } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { walk, walks } from './walks.js';

const KINDS = ['tx-condvars', 'tx-condvars/speculative-over-global-lock'];
const RETRIES = { retries: 16 };

const sleepers = ({ cells }) =>
  Object.entries(cells).filter(([name, value]) => /client waits/.test(name) && value !== 'null').length;

test.each(KINDS)('%s passes three items through a buffer of two, in order', async (model) => {
  const program = 'take ; take ; take | put ; put ; put';
  const run = walk(model, program, RETRIES);
  expect([run.cells.head, run.cells.tail, sleepers(run)]).toEqual(['3', '3', 0]);
  expect(run.count('kernel wake')).toBeGreaterThan(0);
  await assertHolds(model, { property: 'fifo', program, retries: 3, runs: 10 });
});

test.each(KINDS)('%s opens a barrier, since a wait publishes what was written', (model) => {
  const run = walk(model, 'meet | meet', RETRIES);
  expect([run.count('kernel wake'), sleepers(run)]).toEqual([1, 0]);
});

test.each(KINDS)('%s wakes one sleeper by a signal, all by a broadcast, and none by a write', (model) => {
  const woken = (waker) => walk(model, `down | down | ${waker}`, RETRIES).count('kernel wake');
  expect(['up', 'flood', 'wx=1'].map(woken)).toEqual([1, 2, 0]);
});

test.each(KINDS)('%s does not remember a signal that nobody waited for', (model) => {
  expect(sleepers(walk(model, 'up ; down ; down', RETRIES))).toBe(1);
});

test('the condition can be false again when a wait returns', () => {
  const runs = walks(60, 'tx-condvars', 'down | up ; down', RETRIES);
  const waitsOf = ({ steps }) => steps.filter(({ action }) => /client waits\[1\].* null -> \{/.test(action)).length;
  expect(runs.some((run) => waitsOf(run) === 2)).toBe(true);
});

test('a broadcast loses no wake-up', async () => {
  const options = { property: 'no-lost-wakeup', program: 'down | down | flood', exhaustive: true };
  await assertHolds('tx-condvars/deferred-over-global-lock', options);
});
