import { assertHolds, assertViolates } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { resolveModel } from '../../dist/refinement/catalogue/registry.js';
import { drive } from './drive.js';

const last = (name, script) => drive(resolveModel(`stm-variants${name && `/${name}`}`), script).at(-1);

test.each([
  ['1c', 'ok', 'ok'],
  ['1c 2c', 'ok', 'ok'],
  ['2c 1c', 'aborted', 'aborted'],
  ['2a 1c', 'ok', 'aborted'],
  ['1rx', 0, 'aborted'],
  ['1wx', 'aborted', 'aborted'],
  ['3rx', 'aborted', 'aborted'],
])('after 1rx 2wx, %s ends in %s with buffering and in %s in place', (rest, buffering, inPlace) => {
  for (const name of ['', 'statechart', 'ideal']) {
    expect(last(name, `1rx 2wx ${rest}`)).toBe(buffering);
    expect(last(`in-place${name && `-${name}`}`, `1rx 2wx ${rest}`)).toBe(inPlace);
  }
});

test.each(['pessimistic', 'pessimistic-ideal'])('%s shares read locks, and lets only a lone reader write', (name) => {
  expect(last(name, '1rx 2wx')).toBe('aborted');
  expect(last(name, '1rx 2rx 1wx')).toBe('aborted');
  expect(last(name, '1rx 2rx 2c 1wx 1c 3rx')).toBe(1);
});

test('the simpler repair aborts readers that the mark lets go on', () => {
  expect(last('strict-validation', '1rx 2wx 1c')).toBe('aborted');
  expect(last('strict-validation', '1rx 2wx 1rx')).toBe('aborted');
});

test.each([
  ['marks-at-commit-only', 'opacity', 'ry rx | rx wy | wx'],
  ['versions-only', 'serializable', 'ry rx | wx wy'],
  ['as-published', 'serializable', 'rx wy | ry wx'],
  ['write-drops-read', 'serializable', 'rx wx | rx wx'],
  ['upgrade-ignores-readers', 'serializable', 'rx wx | rx wx'],
])('%s violates %s on %s, where the reference does not', async (name, property, program) => {
  await assertViolates(`stm-variants/${name}`, { property, program, exhaustive: true });
  await assertHolds('stm-variants', { property, program, exhaustive: true });
});

test.each([
  ['no-fence', 'opacity'],
  ['late-load', 'strict-serializable'],
])('%s keeps %s under SC', async (name, property) => {
  await assertHolds(`stm-variants/${name}`, { property, exhaustive: true });
});

test.each(['in-place', 'pessimistic'])('%s is opaque when clients abort', async (name) => {
  await assertHolds(`stm-variants/${name}`, { exhaustive: true, aborts: true });
});
