// The transform never changes what race-free code computes: real packages run with it, and without.
import 'tmspec/vitest';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { verifyStore } from 'tmspec/refinement';
import { afterAll, expect, test } from 'vitest';
import { compute } from './packages.mjs';

const folder = mkdtempSync(join(tmpdir(), 'packages-'));
afterAll(() => rmSync(folder, { recursive: true }));

test.each([false, true])('locks, queues and stores compute the same in any schedule (threads: %s)', async (threads) => {
  const expected = await compute();
  expect(expected[0]).toEqual([7, [1, 2, 'three', 4]]);
  const adapter = join(folder, `adapter-${threads}.mjs`);
  writeFileSync(
    adapter,
    `import assert from 'node:assert';
    import { compute } from '${new URL('./packages.mjs', import.meta.url)}';
    const words = new Int32Array(new SharedArrayBuffer(4));
    const read = async () => (assert.deepStrictEqual(await compute(), ${JSON.stringify(expected)}), 0);
    const begin = () => ${threads} && Atomics.load(words, 0);
    export default { reset() {}, connect: () => ({ begin, read, write() {}, commit() {} }) };`,
  );
  const result = await verifyStore(adapter, { program: 'rx | commit', runs: 100 });
  expect(result).toHold();
  expect(result.rungs?.at(-1)?.scope).toContain('random schedules');
});
