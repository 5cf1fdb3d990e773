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
  const error = await verifyStore(store.adapter, quick).catch((thrown) => thrown);
  expect(error.message).toBe('disk full\n  Program: commit\n  History: b1 try1');
  expect(error.counterexample.property).toBe('exception');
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

test('a client that stops with its locks, for want of a close, makes no deadlock of the store', async () => {
  const { adapter } = locking({ change: () => ({ commit: () => Promise.reject('time-out'), close: undefined }) });
  expect((await verifyStore(adapter, { program: 'wx | wx', stuckAfter: 10 })).reason).toContain('was given up');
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

test('clients roll back when asked to', async () => {
  const { adapter } = locking({ change: (plain) => ({ rollback: plain.commit }) });
  const { counterexample } = await verifyStore(adapter, { aborts: true, ops: 1 });
  expect(counterexample.program).toMatch(/wx=1 abort/);
  expect(await verifyStore(locking().adapter, { program: 'wx abort | rx', runs: 20 })).toMatchObject({
    coverage: { aborts: 20 },
  });
});

/** One transaction at a time. A client that finds the lock taken either waits for it, or starts again. */
function serial(retries) {
  let [data, holder] = [{}, undefined];
  return {
    reset(keys) {
      data = Object.fromEntries(keys.map((key) => [key, 0]));
    },
    connect: () => ({
      async transaction(body) {
        const refused = () => Promise.reject('busy');
        while (holder) await (retries ? body({ read: refused, write: refused }).catch(() => {}) : holder.promise);
        holder = {};
        holder.promise = new Promise((resolve) => Object.assign(holder, { resolve }));
        const copy = { ...data };
        try {
          await body({ read: (key) => copy[key], write: (key, value) => Object.assign(copy, { [key]: value }) });
          data = copy;
        } finally {
          holder.resolve();
          holder = undefined;
        }
      },
    }),
    isAbort: (error) => error === 'busy',
  };
}

test('a client that retries does not starve the holder, and one that is blocked costs no patience', async () => {
  expect(await verifyStore(serial(true), { runs: 30, aborts: true })).toHold();
  // With one wait of that length, the time would run out.
  expect(await verifyStore(serial(false), { runs: 30, aborts: true, patience: 100_000, timeout: 99 })).toHold();
});

/** Validates by value at commit. Unless it `remembersGaps`, a scan notes only the keys that it returned. */
function scanning(remembersGaps, last = (key, to) => key <= to) {
  let [data, all] = [{}, []];
  return {
    reset(keys) {
      [data, all] = [Object.fromEntries(keys.map((key) => [key, 0])), keys];
    },
    isAbort: (error) => error === 'conflict',
    connect: () => ({
      async transaction(body) {
        const [reads, writes] = [[], {}];
        const read = (key, gaps = true) => {
          if (!(key in writes) && (gaps || data[key] !== undefined)) reads.push([key, data[key]]);
          return { ...data, ...writes }[key];
        };
        const write = (key, value) => Object.assign(writes, { [key]: value });
        async function* scan(from, to) {
          const rows = all.filter((key) => from <= key && last(key, to)).map((key) => [key, read(key, remembersGaps)]);
          yield* rows.filter(([, value]) => value !== undefined);
        }
        await body({ read, write, scan, delete: (key) => write(key, undefined) });
        if (reads.some(([key, value]) => data[key] !== value)) throw 'conflict';
        Object.assign(data, writes);
      },
    }),
  };
}

test('a store that validates only the keys that a scan returned has phantoms', async () => {
  const options = { criterion: 'serializable', runs: 1000 };
  const { counterexample } = await verifyStore(scanning(false), options);
  expect(counterexample.explanation.at(-1)).toMatch(/^The key . is a phantom/);
  expect(await verifyStore(scanning(true), options)).toHold();
  const halfOpen = await verifyStore(
    scanning(true, (key, to) => key < to),
    options,
  );
  expect(halfOpen.counterexample.explanation.at(-1)).toContain('A range includes both its ends');
});

test('bad adapters and options are refused', async () => {
  const { adapter } = locking();
  for (const [options, message] of [
    [{ thread: 2 }, "did you mean 'threads'"],
    [{ stuckafter: 2 }, "did you mean 'stuckAfter'"],
    [{ patience: '5' }, "patience must be a number, 0 or more, not '5'"],
    [{ retries: 1 }, 'retries is for models'],
    [{ exhaustive: true }, "exhaustive needs the adapter's file"],
    [{ program: 'sx-y' }, 'the connection has no method scan'],
  ])
    await expect(verifyStore(adapter, options)).rejects.toThrow(message);
  await expect(verifyStore(locking({ change: () => ({ read: () => '0' }) }).adapter)).rejects.toThrow('the string "0"');
  await expect(verifyStore({})).rejects.toThrow('reset and connect');
  await expect(verifyStore(locking().adapter, { criterion: 'opaque' })).rejects.toThrow('opacity');
  const silent = { ...locking().adapter, reset: () => new Promise(() => {}) };
  await expect(verifyStore(silent, { stuckAfter: 10 })).rejects.toThrow("the store's reset did not finish");
});
