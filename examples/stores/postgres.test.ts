import 'tmspec/vitest';
import pg from 'pg';
import { type StoreAdapter, verifyStore } from 'tmspec/refinement';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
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

const postgres = (level: string): StoreAdapter => ({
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

describe('with scans and deletes', () => {
  let pool: pg.Pool;
  beforeAll(() => {
    pool = new pg.Pool(cluster.config);
  });
  afterAll(() => pool.end());

  const ranged = (level: string): StoreAdapter => ({
    ...postgres(level),
    async connect() {
      const db = await pool.connect();
      const rows = async (where: string, ...keys: string[]) =>
        (await db.query(`select k, v from kv where ${where}`, keys)).rows;
      return {
        begin: () => db.query(`begin isolation level ${level}`),
        read: async (key) => (await rows('k = $1', key))[0]?.v,
        scan: async (from, to) => (await rows('k between $1 and $2', from, to)).map(({ k, v }) => [k, v] as const),
        write: (key, value) =>
          db.query('insert into kv values ($1, $2) on conflict (k) do update set v = $2', [key, value]),
        delete: (key) => db.query('delete from kv where k = $1', [key]),
        commit: () => db.query('commit'),
        rollback: () => db.query('rollback'),
        close: () => db.query('rollback').finally(() => db.release()),
      };
    },
  });

  test('two transactions that each find a range empty and insert into it commit at REPEATABLE READ, and not at SERIALIZABLE', async () => {
    const options = {
      criterion: 'serializable',
      program: 'dx dy ; sx-y wx | sx-y wy',
      runs: 40,
      patience: 25,
    } as const;
    const { counterexample } = await verifyStore(ranged('repeatable read'), options);
    expect(counterexample?.explanation.at(-1)).toMatch(/is a phantom/);
    const serializable = await verifyStore(ranged('serializable'), options);
    expect(serializable).toHold();
    expect(serializable.coverage.aborts).toBeGreaterThan(0);
  });

  test('at REPEATABLE READ, a key that is inserted after a concurrent delete shows twice in a scan', async () => {
    const options = { criterion: 'serializable', program: 'dx | wx sx-y', patience: 25 } as const;
    await expect(verifyStore(ranged('repeatable read'), options)).rejects.toThrow('a scan returned x twice');
  });
});

test('the driver leaves no connection behind', async () => {
  const others = async () =>
    (await admin.query("select 1 from pg_stat_activity where backend_type = 'client backend'")).rowCount;
  await expect.poll(others).toBe(1);
});
