// Where PostgreSQL's READ COMMITTED stands among the isolation levels.
import 'tmspec/vitest';
import pg from 'pg';
import { type StoreAdapter, verifyStore } from 'tmspec/refinement';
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

/** Without `transactions`, each statement commits by itself. */
const readCommitted = (transactions = true): StoreAdapter => ({
  name: 'postgres at read committed',
  reset: (keys) =>
    admin.query('insert into kv select unnest($1::text[]), 0 on conflict (k) do update set v = 0', [keys]),
  // A deadlock.
  isAbort: (error) => error instanceof pg.DatabaseError && error.code === '40P01',
  async connect() {
    const db = await connect();
    const control = (statement: string) => () => db.query(transactions ? statement : 'select');
    return {
      begin: control('begin isolation level read committed'),
      read: async (key) => (await db.query('select v from kv where k = $1', [key])).rows[0].v,
      write: (key, value) => db.query('update kv set v = $2 where k = $1', [key, value]),
      commit: control('commit'),
      rollback: control('rollback'),
      close: () => db.end(),
    };
  },
});

const options = { threads: 2, patience: 25 };

test('READ COMMITTED meets its own level', async () => {
  expect(await verifyStore(readCommitted(), { ...options, criterion: 'read-committed', runs: 100 })).toHold();
});

test('and not the next: a read is not repeatable', async () => {
  const search = { ...options, criterion: 'read-atomic', program: 'rx rx | wx', runs: 1000 } as const;
  const { counterexample } = await verifyStore(readCommitted(), search);
  expect(counterexample?.explanation.join('\n')).toMatch(/non-repeatable read \(G-single\)/);
});

test('a client that forgets to begin a transaction does not get it', async () => {
  const search = { ...options, criterion: 'read-committed', program: 'wx wx | rx', runs: 1000 } as const;
  const { counterexample } = await verifyStore(readCommitted(false), search);
  expect(counterexample?.explanation.join('\n')).toMatch(/intermediate read|dirty read/);
});
