// Stores as source text, for the tests that load them through the transform.

/**
 * An optimistic store. `pause()` is its latency, and `exclusive(work)` guards validation and write-back. `prelude` defines
 * both, and may define `fresh()`, which each reset calls.
 */
export const optimistic = (prelude, { exporting = 'export default' } = {}) => `${prelude}
class Conflict extends Error {}
let cells;
${exporting} {
  reset(keys) {
    cells = new Map(keys.map((key) => [key, { value: 0 }]));
    if (typeof fresh === 'function') return fresh();
  },
  isAbort: (error) => error instanceof Conflict,
  connect() {
    let reads, writes;
    return {
      begin() { [reads, writes] = [new Map(), new Map()]; },
      read(key) {
        if (writes.has(key)) return writes.get(key);
        if (!reads.has(key)) reads.set(key, cells.get(key));
        return reads.get(key).value;
      },
      write(key, value) { writes.set(key, value); },
      commit: () => exclusive(() => {
        for (const [key, seen] of reads) if (cells.get(key) !== seen) throw new Conflict();
        return pause(() => { for (const [key, value] of writes) cells.set(key, { value }); });
      }),
      rollback() {},
    };
  },
};
`;

export const UNGUARDED = 'const exclusive = (work) => work();';

export const MUTEX = `let tail = Promise.resolve();
function exclusive(work) {
  const result = tail.then(work);
  tail = result.catch(() => {});
  return result;
}`;

export const AWAIT = 'async function pause(then) { await null; then(); }';

/** A script in which `compute()` gives some JSON; and an adapter whose every read checks that it gives `expected`. */
export const computing = (file, expected, threads) => `import assert from 'node:assert';
import { compute } from './${file}';
const words = new Int32Array(new SharedArrayBuffer(4));
export default {
  reset() {},
  connect: () => ({
    begin() { ${threads ? 'Atomics.load(words, 0);' : ''} },
    async read() {
      assert.deepStrictEqual(JSON.parse(JSON.stringify(await compute())), ${JSON.stringify(expected)});
      return 0;
    },
    write() {},
    commit() {},
  }),
};
`;
