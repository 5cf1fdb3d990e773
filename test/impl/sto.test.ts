import { assertHolds, assertViolates } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { firstIllegal, serialized } from '../../dist/impl/sto/traces.js';
import { play } from './play.js';

/** `2read0` is T2's read of version 0. */
const trace = (text) =>
  text.split(/\s+/).map((word) => {
    const [, tx, kind, version] = /^(\d)([a-z]+)(\d)?$/.exec(word);
    return { tx: Number(tx), kind, version: version && Number(version) };
  });

const PRINTED = `1start 2start 2read0 1read0 2write 2try 2lock 2sequence 2validate0 2commit 2install1 2done
  1try 1validate1 1abort 3start 3read1 3try 3sequence 3validate1 4start 3commit 3done 4read1`;
const REPAIRED = trace(PRINTED.replace('1try', '1try 1sequence'));

test("the paper's example validates before its sequence point, and is legal once it has one", () => {
  expect(trace(PRINTED)).toHaveLength(24);
  expect(firstIllegal(trace(PRINTED))).toEqual({ tx: 1, kind: 'validate', version: 1 });
  expect(firstIllegal(REPAIRED)).toBeUndefined();
});

test("its serial trace is T2's ten actions and then T3's seven, and is legal", () => {
  const serial = serialized(REPAIRED);
  expect(serial.map(({ tx }) => tx).join('')).toBe('22222222223333333');
  expect(firstIllegal(serial)).toBeUndefined();
  expect(firstIllegal([...serial.slice(10), ...serial.slice(0, 10)])).toMatchObject({ tx: 3, kind: 'read' });
});

test.each([
  '1start 1write 1try 1lock 2start 2read0',
  '1start 1write 1try 1sequence',
  '1start 1try 1lock',
  '1start 1read0 1try 1sequence 1commit',
  '1start 1write 1try 1lock 1sequence 1commit 1abort',
  '1start 1write 1try 1lock 1sequence 1commit 1done',
])('a guard forbids the last action of %s', (text) => {
  const actions = trace(text);
  expect(firstIllegal(actions)).toBe(actions.at(-1));
});

test('the example runs alike on shared memory', () => {
  expect(play('sto', 'rx | rx wx=4 | rx | rx', '21221334')).toBe(
    'b2 r2(x,0) b1 r1(x,0) w2(x,4) c2 try1 a1 b3 r3(x,4) c3 b4 r4(x,4)',
  );
});

test('a transaction that has seen an old x and a new y can only abort', () => {
  expect(play('sto', 'rx ry | wx=1 wy=2', '122211')).toMatch(/r1\(x,0\) .* r1\(y,2\) try1 a1$/);
});

test('the theorem holds of three transactions', async () => {
  await assertHolds('sto/traces', { program: 'read write | write | read', exhaustive: true });
});

test('write skew needs the lock test in validation, and one cell hides that', async () => {
  const options = { property: 'strict-serializable', exhaustive: true };
  await assertViolates('sto/ignore-locks', { ...options, program: 'rx wy | ry wx' });
  await assertHolds('sto/ignore-locks', { ...options, program: 'rx | wx' });
});

test('it stays strictly serializable when clients abort', async () => {
  await assertHolds('sto', { property: 'strict-serializable', exhaustive: true, aborts: true });
});
