import 'tmspec/vitest';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { replayStore, verifyStore } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import store, { connect } from './mvcc-api.js';

const adapter = new URL('./mvcc-api.ts', import.meta.url);
const criterion = 'snapshot-isolation';

test('in mvcc-api 1.3.7, a read that waits for storage can return what was committed after its snapshot', async () => {
  const { counterexample } = await verifyStore(adapter, { criterion, program: 'rx rx | wx', preemptions: 1 });
  expect(counterexample?.explanation).toContain('Anomaly: non-repeatable read (G-single).');
  expect(counterexample?.explanation.join('\n')).toMatch(/from .*node_modules\/mvcc-api\/.*await strategy\./);
  expect(counterexample && (await replayStore(counterexample, adapter))).toEqual({ outcome: 'reproduced' });
});

test('and a commit that arrives while the root writes to storage is lost', async () => {
  const { counterexample } = await verifyStore(adapter, { criterion, program: 'wx | ry wy ; ry wy', preemptions: 2 });
  expect(counterexample?.explanation).toContain('Anomaly: lost update (P4).');
});

test('that loss needs no scheduler of ours: it takes only a commit that starts a few turns after another', async () => {
  async function commit(key: string, turns: number) {
    const connection = connect();
    connection.begin();
    await connection.write(key, 1);
    for (let turn = 0; turn < turns; turn++) await nextTurn();
    await connection.commit();
  }
  const afterwards = [];
  for (const turns of [0, 1, 2, 3, 4, 5, 6]) {
    store.reset(['x', 'y']);
    await Promise.all([commit('x', 0), commit('y', turns)]);
    const reader = connect();
    reader.begin();
    afterwards.push(await reader.read('y'));
  }
  expect(new Set(afterwards)).toEqual(new Set([0, 1]));
});

test('neither shows when one call at a time enters the package', async () => {
  const guarded = new URL('./mvcc-api-guarded.ts', import.meta.url);
  for (const program of ['rx rx | wx', 'wx | ry wy ; ry wy'])
    expect(await verifyStore(guarded, { criterion, program, runs: 1000 })).toHold();
});
