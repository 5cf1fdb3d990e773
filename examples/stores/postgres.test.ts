import 'tmspec/vitest';
import pg from 'pg';
import { type Accesses, type StoreAdapter, verifyStore } from 'tmspec/refinement';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startCluster } from './cluster.js';

let cluster: Awaited<ReturnType<typeof startCluster>>;
let admin: pg.Client;

async function connect() {
  const client = new pg.Client(cluster.config);
  await client.connect();
  return client;
}

beforeAll(async () => {
  cluster = await startCluster();
  admin = await connect();
  await admin.query('create table kv (k text primary key, v integer)');
});

afterAll(async () => {
  await admin?.end();
  cluster?.stop();
});

/** With these a key may be absent, so a write must be able to insert it. */
const ranges = (db: pg.Client): Accesses => ({
  read: async (key) => (await db.query('select v from kv where k = $1', [key])).rows[0]?.v,
  write: (key, value) => db.query('insert into kv values ($1, $2) on conflict (k) do update set v = $2', [key, value]),
  delete: (key) => db.query('delete from kv where k = $1', [key]),
  scan: async (from, to) =>
    (await db.query('select k, v from kv where k between $1 and $2', [from, to])).rows.map(
      ({ k, v }) => [k, v] as const,
    ),
});

const postgres = (level: string, more?: typeof ranges): StoreAdapter => ({
  name: `postgres at ${level}`,
  reset: (keys) =>
    admin.query('insert into kv select unnest($1::text[]), 0 on conflict (k) do update set v = 0', [keys]),
  // A serialization failure, or a deadlock.
  isAbort: (error) => error instanceof pg.DatabaseError && ['40001', '40P01'].includes(error.code ?? ''),
  async connect() {
    const db = await connect();
    return {
      begin: () => db.query(`begin isolation level ${level}`),
      read: async (key) => (await db.query('select v from kv where k = $1', [key])).rows[0].v,
      write: (key, value) => db.query('update kv set v = $2 where k = $1', [key, value]),
      commit: () => db.query('commit'),
      rollback: () => db.query('rollback'),
      close: () => db.end(),
      ...more?.(db),
    };
  },
});

const anomaly = async (level: string, criterion: 'snapshot-isolation' | 'serializable') =>
  (
    await verifyStore(postgres(level), { criterion, threads: 2, runs: 1000, patience: 25 })
  ).counterexample?.explanation.at(-1);

test('READ COMMITTED loses updates or skews reads', async () => {
  expect(await anomaly('read committed', 'snapshot-isolation')).toMatch(/lost update|G-single/);
});

test('REPEATABLE READ is snapshot isolation', async () => {
  expect(
    await verifyStore(postgres('repeatable read'), {
      criterion: 'strong-session-snapshot-isolation',
      runs: 100,
      patience: 25,
    }),
  ).toHold();
});

test('and so has write skew', async () => {
  expect(await anomaly('repeatable read', 'serializable')).toMatch(/write skew/);
});

test('SERIALIZABLE is serializable, also on the program of write skew', async () => {
  for (const options of [{ runs: 100 }, { runs: 20, program: 'rx wy | ry wx' }]) {
    expect(
      await verifyStore(postgres('serializable'), { criterion: 'serializable', patience: 25, ...options }),
    ).toHold();
  }
});

test('REPEATABLE READ lets two transactions each find a range empty and insert into it, and SERIALIZABLE does not', async () => {
  const options = { criterion: 'serializable', program: 'dx dy ; sx-y wx | sx-y wy', runs: 20, patience: 25 } as const;
  const { counterexample } = await verifyStore(postgres('repeatable read', ranges), options);
  expect(counterexample?.explanation.at(-1)).toMatch(/is a phantom/);
  const serializable = await verifyStore(postgres('serializable', ranges), options);
  expect(serializable).toHold();
  expect(serializable.coverage.aborts).toBeGreaterThan(0);
});

test('at REPEATABLE READ, a key that is inserted after a concurrent delete shows twice in a scan', async () => {
  const options = { criterion: 'serializable', program: 'dx | ry wx sx-y', patience: 25 } as const;
  await expect(verifyStore(postgres('repeatable read', ranges), options)).rejects.toThrow('a scan returned x twice');
});

test('the driver leaves no connection behind', async () => {
  const others = async () =>
    (await admin.query("select 1 from pg_stat_activity where backend_type = 'client backend'")).rowCount;
  await expect.poll(others).toBe(1);
});
