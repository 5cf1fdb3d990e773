import { assertHolds, assertViolates, verify } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { withRetry } from '../../dist/impl/condition-sync/reference.js';
import { resolveModel } from '../../dist/refinement/catalogue/registry.js';
import { walk, walks } from './walks.js';

const MECHANISMS = ['condition-sync', ...['await', 'wait-pred', 'retry-orig'].map((name) => `condition-sync/${name}`)];
const RETRIES = { retries: 16 };

const posts = ({ steps }) => steps.filter(({ action }) => /^rmw .?sync:semaphore/.test(action)).length;
/** Keeps a waker busy, so that a random schedule lets the others fall asleep first. */
const LATER = 'ry ry ry ry ry ry ry ry ry ry ;';
const sleepers = ({ cells }) =>
  Object.entries(cells).filter(([name, value]) => /client waits/.test(name) && value !== 'null');

test.each(MECHANISMS)('%s passes three items through a buffer of two, in order', async (model) => {
  const program = 'take ; take ; take | put ; put ; put';
  const run = walk(model, program, RETRIES);
  expect([run.cells.head, run.cells.tail, sleepers(run)]).toEqual(['3', '3', []]);
  expect(run.count('semaphore wait')).toBeGreaterThan(0);
  await assertHolds(model, { property: 'fifo', program, retries: 3, runs: 10 });
});

test.each(MECHANISMS)('%s never opens a barrier, and its sleepers hold no lock', (model) => {
  const run = walk(model, 'meet | meet', RETRIES);
  expect([run.ended, run.cells.x, sleepers(run).length]).toEqual([true, '0', 2]);
  expect(run.cells['lock[x]']).toMatch(/owner:0/);
});

test.each([
  ['a silent store', 'down | wx=0', [0, 0, 0, 1]],
  ['a write elsewhere', 'down | wy=1', [0, 0, 0, 0]],
  ['a write that makes the condition true', 'down | wx=1', [1, 1, 1, 1]],
  ['a plain store', 'down | plain wx=1', [0, 0, 0, 0]],
])('who is woken by %s', (_, program, expected) => {
  expect(MECHANISMS.map((model) => posts(walk(model, program, RETRIES)))).toEqual(expected);
});

test('one item can wake two consumers, and one of them sleeps again', () => {
  const runs = walks(10, 'condition-sync/wait-pred', `down | down | ${LATER} up`, RETRIES);
  const both = runs.filter((run) => posts(run) === 2);
  expect(both.length).toBeGreaterThan(0);
  for (const run of both) expect([run.cells.x, sleepers(run).length]).toEqual(['0', 1]);
});

test('with several wakers there is one post for each registration', () => {
  const runs = walks(10, 'condition-sync/wait-pred', `down | ${LATER} up | ${LATER} up`, RETRIES);
  expect(runs.some((run) => run.count('semaphore wait') > 0)).toBe(true);
  for (const run of runs) expect(posts(run)).toBe(run.count('semaphore wait'));
});

test('a thread that sleeps on a false condition is neither lost nor deadlocked', async () => {
  for (const property of ['no-lost-wakeup', 'deadlock-freedom'])
    await assertHolds('condition-sync', { property, program: 'down | wy', retries: 1, exhaustive: true });
});

test.each(['merging', 'fusion'])('a lost wake-up is found, and none invented, without %s', async (reduction) => {
  const options = {
    property: 'no-lost-wakeup',
    program: 'down | wx',
    exhaustive: true,
    without: [reduction, 'laziness'],
  };
  await assertViolates('condition-sync/skip-recheck', options);
  if (reduction === 'fusion') await assertHolds('condition-sync', options);
});

test('what cannot wait is refused', async () => {
  await expect(verify('tl2', { property: 'no-lost-wakeup' })).rejects.toThrow(/no way to wait/);
  expect(() => withRetry('layered', resolveModel('tml'))).toThrow(/irrevocable/);
  expect(() => withRetry('layered', resolveModel('capr'))).toThrow(/asks more/);
  const overIds = withRetry('layered', resolveModel('abstract-tm'));
  await expect(verify(overIds, { program: 'down | up' })).rejects.toThrow(/attempt ids/);
});

test.each([
  ['retry', 2],
  ['await', 1],
  ['wait-pred', 0],
])('over HTM, %s runs in software %i times before it sleeps', (name, times) => {
  const run = walk(`condition-sync/${name}-over-htm`, 'down', RETRIES);
  expect([run.count('cas serial'), sleepers(run).length]).toEqual([times, 1]);
});

test('a writer commits and wakes a sleeper without leaving hardware', () => {
  const run = walk('condition-sync/retry-over-htm', 'down | up', RETRIES);
  const writer = run.steps.filter(({ move }) => move === 1);
  expect(writer.filter(({ action }) => action.startsWith('cas serial'))).toEqual([]);
  expect([posts({ steps: writer }), run.cells.x, sleepers(run)]).toEqual([1, '0', []]);
});
