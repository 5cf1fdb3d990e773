import { assertHolds, assertViolates } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { walk } from './walks.js';

const id = (name) => (name ? `cycle-counter/${name}` : 'cycle-counter');

test.each([
  ['no-commit-fence', 'check-once', 'tso'],
  ['late-begin-tick', '', 'sc'],
  ['late-begin-tick-once', 'check-once', 'sc'],
  ['tick-before-acquire', '', 'sc'],
  ['equal-ticks', 'ties', 'sc'],
  ['skew', '', 'sc'],
  ['stale-extension', 'extend', 'sc'],
  ['blind-extension', 'extend', 'sc'],
  ['mismatched-read', '', 'sc'],
])('%s lets a reader see half of a commit', async (faulty, sound, memory) => {
  const options = { program: 'wx wy | rx ry', memory, exhaustive: true };
  await assertViolates(id(faulty), options);
  await assertHolds(id(sound), options);
});

test('with ties, only validation prevents write skew', async () => {
  const options = { program: 'rx wy | ry wx', property: 'serializable', exhaustive: true };
  await assertViolates(id('tick-shortcut'), options);
  await assertHolds(id('ties'), options);
});

test('a lone writer skips validation on the counter, and not on ticks', () => {
  const looks = (name) => walk(id(name), 'rx wy').count('load orec[x]');
  expect([looks('counter'), looks('')]).toEqual([2, 3]);
});

test('the counter counts the writers that commit', () => {
  expect(walk(id('counter'), 'wx ; rx ; rx wy | wy').cells.timestamp).toBe('3');
});

test('validation must accept an orec that equals the start', async () => {
  const options = { program: 'rx wy | rz', property: 'never-aborts', exhaustive: true };
  await assertViolates(id('off-by-one'), options);
  await assertHolds(id('counter-check-once'), options);
});

test('an extension saves a first read from a commit that is over', () => {
  const extended = (name) =>
    Array.from({ length: 60 }, (_, seed) => walk(id(name), 'wx | ry ry rx', { seed })).some(
      ({ count, steps }) => count('rmw ticks') === 4 && steps.at(-1).events.at(-1)?.type === 'committed',
    );
  expect([extended('extend'), extended('')]).toEqual([true, false]);
});

test('without quiescence, a doomed reader sees private data', async () => {
  await assertViolates(id(''), { program: 'privatize | inspect', property: 'privatization', exhaustive: true });
});

test('quiescence waits for a stalled transaction on other data', async () => {
  await assertViolates(id('ela-2'), { program: 'rx | wy', property: 'obstruction-freedom' });
});

test('a reader that waits makes proxy privatization safe against a late write-back, with two checks too', async () => {
  await assertHolds(id('ela-2'), {
    property: 'proxy-privatization',
    program: 'flag | proxy | update',
    exhaustive: true,
  });
}, 60_000);
