import 'tmspec/vitest';
import { verifyStore } from 'tmspec/refinement';
import { expect, test } from 'vitest';

test('a slow reply leaves an old value in the cache', async () => {
  expect(await verifyStore(new URL('./cached.ts', import.meta.url), { criterion: 'strict-serializable' })).not.toHold();
});
