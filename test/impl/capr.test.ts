import { assertHolds, assertViolates } from 'tmspec/refinement';
import { check } from 'tmspec/spec';
import { expect, test } from 'vitest';
import { play } from './play.js';

const H1 = 'b1 r1(x,0) r1(y,0) b2 r2(x,0) r1(z,0) w2(y,5) c2 w1(x,5)';
const verdict = (history, criterion) => check(history, criterion).verdict;

test("in the paper's H1, T1 keeps its read of x and reads y again", () => {
  const history = play('capr', 'rx ry rz wx=5 | rx wy=5', '1121221111');
  expect(history).toBe(`${H1} try1 a1 b3 r3(x,0) r3(y,5)`);
  expect(verdict(history, 'conflict-opacity')).toBe('holds');
});

test('H1 is not opaque without the split, nor is H2 with its printed y = 10', () => {
  expect(verdict(`${H1} r1(y,5)`, 'opacity')).toBe('violated');
  expect(verdict(`${H1} a1 r3(x,0) r3(y,10)`, 'opacity')).toBe('violated');
});

test('a rollback keeps the writes before its checkpoint, and drops those after', () => {
  const history = play('capr', 'wz=1 rx rz wz=2 | wx=3', '111122111111');
  expect(history).toMatch(/try1 a1 b3 w3\(z,1\) r3\(x,3\) r3\(z,1\) w3\(z,2\) c3$/);
});

test('of two invalid reads, it resumes at the earlier', () => {
  expect(play('capr', 'rx ry rz | wx=1 wz=2', '11122211111')).toMatch(/a1 b3 r3\(x,1\) r3\(y,0\) r3\(z,2\) c3$/);
});

test('without checkpoints it aborts instead', () => {
  expect(play('capr/abort-only', 'rx ry | wy=1', '1122111')).toMatch(/c2 try1 a1$/);
});

test('blind writers never flag each other', async () => {
  await assertHolds('capr', { property: 'never-aborts', program: 'wx wy | wy wx', exhaustive: true });
});

test.each(['rx ry | wx wy', 'rx wy | ry wx', 'rx wx | rx wx', 'rx ry | wy ; wx'])(
  'the reference is conflict-opaque on %s, which repeats no read',
  async (program) => {
    await assertHolds('capr', { property: 'conflict-opacity', program, exhaustive: true });
  },
);

test('it stays opaque when clients abort', async () => {
  await assertHolds('capr', { exhaustive: true, aborts: true, vars: 1 });
});

test.each([
  ['racy-leave', 'serializable', 'rx ; rx wx | rx wx'],
  ['no-checkpoint', 'deadlock-freedom', 'rx | wx | wx'],
  ['as-published', 'deadlock-freedom', 'rx | wx | wx'],
  ['fall-through', 'serializable', 'rx ry | wx wy'],
  ['readers-unlocked', 'serializable', 'rx wy | ry wx'],
])('capr/%s is not %s on %s, where the reference is', async (name, property, program) => {
  await assertViolates(`capr/${name}`, { property, program, exhaustive: true });
  await assertHolds('capr', { property, program, exhaustive: true });
});
