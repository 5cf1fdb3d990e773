// The transform never changes what race-free code computes: the same files run in plain Node, and under the scheduler.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { report, verifyStore } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { ROOT, workspace } from '../../../helpers.js';
import { computing } from '../../stores/sources.js';

const { folder, write, run } = workspace();

function adapterFor(name, threads) {
  write(name, readFileSync(join(ROOT, 'test/fixtures/transform', name), 'utf8'));
  const script = `import('./${name}').then(async (m) => console.log(JSON.stringify(await m.compute())))`;
  const [expected] = run(process.execPath, ['-e', script]).json;
  expect(expected.length).toBeGreaterThan(50);
  return join(folder, write(`adapter-${threads}-${name}`, computing(name, expected, threads)));
}

test.each([false, true])(
  'each form of the language keeps its meaning in any schedule (threads: %s)',
  async (threads) => {
    const result = await verifyStore(adapterFor('language.mjs', threads), { program: 'rx | rx', runs: 60 });
    expect(result.verdict, report(result)).toBe('holds');
    expect(result.rungs).toHaveLength(5);
  },
);

test("the first schedule is Node's own order, hop for hop, and others differ from it", async () => {
  const adapter = adapterFor('order.mjs', false);
  const first = await verifyStore(adapter, { program: 'rx | commit', runs: 1 });
  expect(first.verdict, report(first)).toBe('holds');
  expect((await verifyStore(adapter, { program: 'rx', runs: 100 })).counterexample.property).toBe('exception');
});
