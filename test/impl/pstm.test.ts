import { assertHolds, assertViolates } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { Server } from '../../dist/impl/pstm/server.js';
import { timed } from '../../dist/impl/pstm/timed.js';
import { commitTime } from '../../dist/spec/properties/commit-times.js';
import { play, player } from './play.js';

function outcome(model, n) {
  const run = player(model, Array(n).fill('increment').join(' | '));
  run.finish();
  return run.view();
}

test.each([
  [1, [3]],
  [2, [3, 7]],
  [3, [4, 9, 13]],
  [4, [5, 12, 17, 21]],
  [5, [6, 15, 22, 27, 31]],
  [7, [8, 21, 32, 41, 48, 53, 57]],
])('%i aligned clients commit at %j, by the queue and by the formula', (n, times) => {
  const { commits, clients, dictionary, queue, serving } = outcome('pstm/aligned-cyclic', n);
  expect(commits).toEqual(times);
  expect(times.map((_, i) => commitTime(i + 1, n, { read: 1, process: 1, write: 1 }))).toEqual(times);
  expect(clients.reduce((sum, { aborts }) => sum + aborts, 0)).toBe((n * (n - 1)) / 2);
  expect({ dictionary, queue, serving }).toEqual({
    dictionary: [{ key: 'x', version: n, value: n }],
    queue: [],
    serving: 0,
  });
});

test('slow clients leave the server idle', () => {
  expect(outcome('pstm/slow-clients', 2).commits).toEqual([4, 9]);
});

test.each([
  [2, 1, 3],
  [3, 2, 2],
  [2, 2, 4],
])('the formula also fits a read of %i, processing of %i and a commit of %i', async (read, process, write) => {
  const model = timed('uneven', { durations: { read, process, write } });
  await assertHolds(model, { property: 'commit-times', threads: 3, exhaustive: true });
});

test.each([
  ['safety-1', { next: (queue) => queue.at(-1) }],
  ['all-commit', { current: () => false }],
  ['counter', { version: () => 7 }],
])('a faulty server fails %s in the timed model', async (property, fault) => {
  await assertViolates(timed('faulty', { server: Object.assign(new Server(), fault) }), { property, exhaustive: true });
});

test('a snapshot hides a later commit, which requests one by one do not', () => {
  const history = (model) => play(model, 'rx ry | wx=1 wy=2', '122211');
  expect(history('pstm')).toMatch(/c2 r1\(y,0\) try1 a1$/);
  expect(history('pstm/incremental')).toMatch(/c2 r1\(y,2\) try1 a1$/);
});

test('of two overlapping increments, the second aborts and then commits', () => {
  expect(play('pstm', 'rx wx=1 | rx wx=1 ; rx wx=2', '121122222')).toMatch(
    /c1 w2\(x,1\) try2 a2 b4 r4\(x,1\) w4\(x,2\) c4$/,
  );
});

test('the server numbers the versions, so a blind write is noticed', async () => {
  await assertHolds('pstm', { program: 'wx ; ry wx | rx wy', exhaustive: true });
});
