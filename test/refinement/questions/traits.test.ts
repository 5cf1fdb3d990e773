// What the harness does for a model that rolls back in part, or needs its keys at begin.
import { assertHolds, assertViolates, verify } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { resumeAt } from '../../../dist/hw/machine/tm.js';
import { play } from '../../impl/play.js';

/** It keeps nothing, reads 7, and resumes at `kept` in its first `times` commits. */
const resuming = (kept, times = 1) => ({
  id: 'resuming',
  partialRollback: true,
  transaction: ({ thread }) => ({
    left: thread === 1 ? times : 0,
    *read() {
      return 7;
    },
    *write() {},
    *commit() {
      if (this.left-- > 0) resumeAt(kept);
    },
  }),
});

test('an incarnation has a fresh id, and so has the transaction after it', () => {
  expect(play(resuming(2), 'rx wy=1 rz | commit', '11111111')).toBe(
    'b1 r1(x,7) w1(y,1) r1(z,7) try1 a1 b3 r3(x,7) w3(y,1) r3(z,7) c3',
  );
  expect(play(resuming(0), 'commit ; commit | commit ; commit', '1111')).toBe('b1 try1 a1 b3 c3 b5 try5 a5 b7 c7');
});

test.each([
  [resuming(2), 'resumeAt(2) must keep from 0 to 0 operations\n  Program: commit\n'],
  [resuming(0, 2), 'thread 1 resumes more often than the others can commit'],
  [{ ...resuming(0), partialRollback: false }, 'a model that sets partialRollback'],
])('a wrong resumeAt() is a fault of the model', async (model, message) => {
  await expect(verify(model, { program: 'wx | commit', exhaustive: true })).rejects.toThrow(message);
});

test.each(['merging', 'fusion'])('incarnations get the same verdicts without %s', async (reduction) => {
  const options = { exhaustive: true, without: [reduction] };
  await assertHolds('capr', { ...options, program: 'rx ry | wy' });
  await assertViolates('capr/late-incarnation', { ...options, program: 'rx ry | wy ; wx' });
});

test('partial rollbacks mix with aborts and retries', async () => {
  await assertHolds('capr/integrated', { exhaustive: true, ops: 1, vars: 1, retries: 1 });
});

test.each([
  [true, { reads: ['x', 'z'], writes: ['x', 'y'] }],
  [false, { reads: [], writes: [] }],
])('with declaresKeys %s, a transaction is told %j', (declaresKeys, expected) => {
  const told = [];
  const transaction = (context) => told.push(context.declared) && resuming(0, 0).transaction(context);
  play({ id: 'declaring', declaresKeys, transaction }, 'rz wy rx wx rz', '1');
  // Before any run, one transaction may be made only to see which methods it has.
  expect(told.at(-1)).toEqual(expected);
});

test('a routine cannot declare its keys', async () => {
  await expect(verify('pstm', { property: 'fifo' })).rejects.toThrow('needs its keys at begin');
});
