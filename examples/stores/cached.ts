// A commit succeeds if none came before it, and reads go through a cache. A slow reply can fill that with an old value.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { StoreAdapter } from 'tmspec/refinement';

let disk = new Map<string, number>();
let cache = new Map<string, number>();
let version = 0;

async function fetch(key: string): Promise<number> {
  const value = cache.get(key) ?? (await nextTurn(disk.get(key) as number));
  cache.set(key, value);
  return value;
}

export default {
  reset(keys) {
    [disk, cache] = [new Map(keys.map((key) => [key, 0])), new Map()];
  },
  isAbort: (error) => error === 'conflict',
  connect: () => ({
    async transaction(body) {
      const [began, writes] = [version, new Map<string, number>()];
      await body({ read: (key) => writes.get(key) ?? fetch(key), write: (key, value) => writes.set(key, value) });
      if (version !== began) throw 'conflict';
      for (const [key, value] of writes) {
        disk.set(key, value);
        cache.delete(key);
        version++;
      }
    },
  }),
} satisfies StoreAdapter;
