// The transform never changes what race-free code computes: real packages run with it, and without.
import 'tmspec/vitest';
import { mkdirSync, writeFileSync } from 'node:fs';
import { verifyStore } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { compute } from './packages.mjs';

const scratch = new URL('./.scratch/', import.meta.url);
mkdirSync(scratch, { recursive: true });

test.each([false, true])('locks, queues and stores compute the same in any schedule (threads: %s)', async (threads) => {
  const expected = await compute();
  expect(expected[0]).toEqual([7, [1, 2, 'three', 4]]);
  const adapter = new URL(`packages-${threads}.mjs`, scratch);
  writeFileSync(
    adapter,
    `import assert from 'node:assert';
    import { compute } from '../packages.mjs';
    const words = new Int32Array(new SharedArrayBuffer(4));
    const read = async () => (assert.deepStrictEqual(await compute(), ${JSON.stringify(expected)}), 0);
    const begin = () => ${threads} && Atomics.load(words, 0);
    export default { reset() {}, connect: () => ({ begin, read, write() {}, commit() {} }) };`,
  );
  const result = await verifyStore(adapter, { program: 'rx | commit', runs: 300 });
  expect(result).toHold();
  expect(result.rungs?.at(-1)?.scope).toContain('random schedules');
});
