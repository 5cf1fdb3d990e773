// Race-free uses of real packages, whose results must not depend on the schedule.
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import AsyncLock from 'async-lock';
import { Mutex, Semaphore } from 'async-mutex';
import { MemoryLevel } from 'memory-level';
import { AsyncMVCCStrategy, AsyncMVCCTransaction } from 'mvcc-api';
import pLimit from 'p-limit';
import PQueue from 'p-queue';

/** Increments that would be lost without the guard, and one job that fails. */
async function count(exclusive) {
  let total = 0;
  const add = (n) =>
    exclusive(async () => {
      const seen = total;
      await (n % 2 ? nextTurn() : sleep(1));
      if (n === 3) throw new Error('three');
      total = seen + n;
      return n;
    });
  const outcomes = await Promise.allSettled([1, 2, 3, 4].map(add));
  return [total, outcomes.map(({ value, reason }) => value ?? reason.message)];
}

async function level() {
  const db = new MemoryLevel({ valueEncoding: 'json' });
  await Promise.all(['b', 'a', 'c'].map((key, i) => db.put(key, i)));
  await db.batch([{ type: 'del', key: 'c' }]);
  const rows = [];
  for await (const row of db.iterator()) rows.push(row);
  await db.close();
  return rows;
}

async function versions() {
  const rows = new Map();
  const storage = Object.assign(new AsyncMVCCStrategy(), {
    read: (key) => nextTurn(rows.get(key)),
    write: (key, value) => nextTurn(rows.set(key, value)),
    exists: (key) => nextTurn(rows.has(key)),
  });
  const root = new AsyncMVCCTransaction(storage);
  const [first, second] = [root.createNested(), root.createNested()];
  await first.create('a', 1);
  await second.create('a', 2);
  const merged = [(await first.commit()).success, (await second.commit()).success];
  await root.commit();
  return [merged, [...rows]];
}

export async function compute() {
  const [mutex, semaphore, lock, queue] = [
    new Mutex(),
    new Semaphore(1),
    new AsyncLock(),
    new PQueue({ concurrency: 1 }),
  ];
  return Promise.all([
    count((work) => mutex.runExclusive(work)),
    count((work) => semaphore.runExclusive(work)),
    count((work) => lock.acquire('key', work)),
    count((work) => queue.add(work)),
    count(pLimit(1)),
    level(),
    versions(),
  ]);
}
