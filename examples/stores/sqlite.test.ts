import 'tmspec/vitest';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { type StoreAdapter, verifyStore } from 'tmspec/refinement';
import { afterAll, expect, test } from 'vitest';

const folder = mkdtempSync(join(tmpdir(), 'sqlite-'));
const open = () => new Database(join(folder, 'test.db'), { timeout: 0 });
const admin = open().exec('pragma journal_mode = wal; create table kv (k text primary key, v integer)');

const sqlite: StoreAdapter = {
  name: 'sqlite',
  reset: (keys) => keys.map((key) => admin.prepare('replace into kv values (?, 0)').run(key)),
  isAbort: (error) => error instanceof Database.SqliteError && error.code.startsWith('SQLITE_BUSY'),
  connect() {
    const db = open();
    return {
      begin: () => db.exec('begin'),
      read: (key) => db.prepare('select v from kv where k = ?').pluck().get(key) as number,
      write: (key, value) => db.prepare('update kv set v = ? where k = ?').run(value, key),
      commit: () => db.exec('commit'),
      rollback: () => db.inTransaction && db.exec('rollback'),
      close: () => db.close(),
    };
  },
};

test('SQLite in WAL mode is serializable', async () => {
  expect(await verifyStore(sqlite, { criterion: 'serializable' })).toHold();
});

afterAll(() => {
  admin.close();
  rmSync(folder, { recursive: true });
});
