import 'tmspec/vitest';
import { verifyStore } from 'tmspec/refinement';
import { expect, test } from 'vitest';

/** A store in memory with a lock for each key. `change` replaces methods of a connection. */
function locking({ lockReads = true, wait = 'when-safe', change = () => ({}) } = {}) {
  const store = { open: 0, blocked: 0 };
  let [data, owners, sleepers] = [{}, new Map(), []];
  store.adapter = {
    reset(keys) {
      [data, owners] = [Object.fromEntries(keys.map((key) => [key, 0])), new Map()];
    },
    isAbort: (error) => error === 'conflict',
    isUnknown: (error) => error === 'time-out',
    connect() {
      let writes = {};
      const lock = async (key) => {
        while ((owners.get(key) ?? connection) !== connection) {
          if (wait === 'when-safe' && [...owners.values()].includes(connection)) throw 'conflict';
          store.blocked++;
          await new Promise((wake) => sleepers.push(wake));
        }
        owners.set(key, connection);
      };
      const release = () => {
        writes = {};
        for (const [key, owner] of owners) if (owner === connection) owners.delete(key);
        for (const wake of sleepers.splice(0)) wake();
      };
      const plain = {
        begin() {},
        async read(key) {
          if (lockReads) await lock(key);
          return writes[key] ?? data[key];
        },
        async write(key, value) {
          await lock(key);
          writes[key] = value;
        },
        commit() {
          Object.assign(data, writes);
          release();
        },
        rollback: release,
        close() {
          store.open--;
          release();
        },
      };
      const connection = { ...plain, ...change(plain) };
      store.open++;
      return connection;
    },
  };
  return store;
}

const quick = { patience: 1, runs: 60 };

test('two-phase locking is opaque, though its operations block', async () => {
  const store = locking();
  const result = await verifyStore(store.adapter, quick);
  expect(result).toHold();
  expect(result.coverage.aborts).toBeGreaterThan(0);
  expect(store.blocked).toBeGreaterThan(0);
  expect(store.open).toBe(0);
});

test('without read locks it is caught, and the failure shrinks', async () => {
  const store = locking({ lockReads: false });
  const { counterexample } = await verifyStore(store.adapter, { patience: 1, threads: 3, txns: 2, ops: 3 });
  expect(counterexample.history).not.toBeOpaque();
  expect(counterexample.program.match(/[rw][xy]/g).length).toBeLessThanOrEqual(4);
  expect(store.open).toBe(0);
});

test('a deadlock is a violation that says who waits, and leaves nothing open', async () => {
  const store = locking({ wait: 'always' });
  const result = await verifyStore(store.adapter, { ...quick, stuckAfter: 100, program: 'wx wy | wy wx' });
  expect(result.counterexample.property).toBe('deadlock-freedom');
  expect(result.counterexample.explanation).toContain('client 2 waits in write(x, 4).');
  expect(store.open).toBe(0);
});

test('an error that the adapter does not classify rejects, and leaves nothing open', async () => {
  const store = locking({ change: () => ({ commit: () => Promise.reject(new Error('disk full')) }) });
  await expect(verifyStore(store.adapter, quick)).rejects.toThrow('disk full');
  expect(store.open).toBe(0);
});

test('a commit that goes through and then times out is no violation, unless it is called an abort', async () => {
  const flaky = (error) => {
    let commits = 0;
    const change = (plain) => ({
      commit() {
        plain.commit();
        if (commits++ % 3 === 0) throw error;
      },
    });
    return verifyStore(locking({ change }).adapter, quick);
  };
  expect(await flaky('time-out')).toHold();
  expect(await flaky('conflict')).not.toHold();
});

test('a store in which nothing commits is not said to hold', async () => {
  const store = locking({ change: () => ({ commit: () => Promise.reject('conflict') }) });
  expect((await verifyStore(store.adapter, quick)).reason).toMatch(/^vacuous/);
});

test('a store that validates only at commit, and retries, is strictly serializable but not opaque', async () => {
  let data = {};
  const adapter = {
    reset(keys) {
      data = Object.fromEntries(keys.map((key) => [key, 0]));
    },
    connect: () => ({
      async transaction(body) {
        for (;;) {
          const [reads, writes] = [[], {}];
          const read = (key) => writes[key] ?? reads[reads.push([key, data[key]]) - 1][1];
          await body({ read, write: (key, value) => Object.assign(writes, { [key]: value }) });
          if (reads.every(([key, value]) => data[key] === value)) return Object.assign(data, writes);
        }
      },
    }),
  };
  expect(await verifyStore(adapter, { criterion: 'strict-serializable', txns: 2 })).toHold();
  expect(await verifyStore(adapter, { criterion: 'opacity', runs: 1000 })).not.toHold();
});

test('bad adapters and options are refused', async () => {
  await expect(verifyStore({})).rejects.toThrow('reset and connect');
  await expect(verifyStore(locking().adapter, { criterion: 'opaque' })).rejects.toThrow('opacity');
  const silent = { ...locking().adapter, reset: () => new Promise(() => {}) };
  await expect(verifyStore(silent, { stuckAfter: 10 })).rejects.toThrow("the store's reset did not finish");
});
