import { cell } from 'tmspec/hw';
import { assertHolds, assertViolates } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { resolveModel } from '../../dist/refinement/catalogue/registry.js';
import { Memory } from '../../dist/refinement/simulate/memory.js';
import { walk, walks } from './walks.js';

test.each([
  ['a first read', 'commit', 'rx', 1, 0],
  ['a first write', 'commit', 'wx', 0, 1],
  ['a read after a read', 'rx', 'rx rx', 0, 0],
  ['a read after a write', 'wx', 'wx rx', 0, 0],
  ['a write after a read', 'rx', 'rx wx', 0, 1],
  ['a write after a write', 'wx', 'wx wx', 0, 0],
])('Figure 4: the fences and CASes of %s, commit included', (_, without, program, fences, cases) => {
  const cost = (kind) => walk('tlrw', program).count(kind) - walk('tlrw', without).count(kind);
  expect([cost('fence'), cost('cas')]).toEqual([fences, cases]);
});

test.each([
  ['tlrw/casless', 0],
  ['tlrw/mixed', 1],
  ['tlrw/unslotted', 3],
  ['tlrw/bitlock', 3],
  ['tlrw/iomux', 3],
])('%s reads and then upgrades with %i CASes', (model, cases) => {
  expect(walk(model, 'rx wx').count('cas')).toBe(cases);
});

test.each(['tlrw', 'tlrw/unslotted', 'tlrw/mixed', 'tlrw/casless-mixed', 'tlrw/bitlock', 'tlrw/lazy'])(
  '%s leaves every lock clear',
  (model) => {
    for (const { cells, ended } of walks(10, model, 'rx wx ry | ry wy wx | rx wy abort', { retries: 1 })) {
      const locks = Object.entries(cells).filter(([name]) => name.includes('['));
      expect([ended, locks.length > 0]).toEqual([true, true]);
      expect(locks.filter(([, value]) => value !== '0' && value !== 'false')).toEqual([]);
    }
  },
);

test('a wait can end in the lock or in a time-out', () => {
  const waited = walks(40, 'tlrw', 'wx | wx').filter(({ steps }) => steps.some(({ action }) => /fails/.test(action)));
  const aborts = ({ steps }) => steps.some(({ events }) => events.some(({ type }) => type === 'aborted'));
  expect(new Set(waited.map(aborts))).toEqual(new Set([true, false]));
});

test.each([
  ['tlrw/double-decrement', 'tlrw/unslotted', 'opacity', 'rx wx ; wx | rx rx'],
  ['tlrw/undo-oldest-first', 'tlrw', 'opacity', 'wx wx abort | rx wy'],
  ['tlrw/arrivals-first', 'tlrw/iomux', 'opacity', 'rx rx | rx | wx'],
  ['tlrw/bit-before-owner', 'tlrw/casless', 'opacity', 'wx | wx | rx'],
  ['tlrw/unlock-before-undo', 'tlrw', 'opacity', 'wx abort | rx wy'],
  ['tlrw/own-rival', 'tlrw', 'never-aborts', 'wx wx | wy'],
  ['tlrw/one-stripe', 'tlrw', 'never-aborts', 'wx | wy'],
  ['tlrw/starving-irrevocable', 'tlrw/irrevocable', 'livelock-freedom', 'rx wx | wx'],
  ['tlrw/irrevocable-times-out', 'tlrw/irrevocable', 'irrevocability', 'rx wx | rx wx'],
])('%s fails where %s holds: %s of %s', async (faulty, sound, property, program) => {
  await assertViolates(faulty, { property, program, exhaustive: true });
  await assertHolds(sound, { property, program, exhaustive: true });
});

test.each([
  ['two upgrades can time out for ever', 'livelock-freedom', 'rx wx | rx wx'],
  ['an undo erases a plain store', 'strong-isolation', 'wx abort | plain wx rx'],
  ['publication is racy', 'strong-isolation', 'rd rf | plain wd ; wf'],
])('%s', async (_, property, program) => {
  await assertViolates('tlrw', { property, program, exhaustive: true });
});

test('the token keeps two irrevocable transactions from a deadlock, beside a revocable one', async () => {
  await assertHolds('tlrw/irrevocable', { program: 'wx wy | rx | wy wx', exhaustive: true });
});

test('no client may abort an irrevocable transaction, which would keep the token', async () => {
  await expect(assertHolds('tlrw/clh-token', { program: 'wx abort', exhaustive: true })).rejects.toThrow(
    'its clients cannot abort',
  );
});

test.each(['casless-mixed', 'bitlock', 'iomux', 'lazy', 'irrevocable'])(
  'tlrw/%s is opaque in samples of three threads under TSO',
  async (name) => {
    await assertHolds(`tlrw/${name}`, { memory: 'tso', retries: 1, runs: 30 });
  },
);

/** The kinds of instruction in one operation of one of 120 threads, on a lock that nobody else wants. */
function kindsOf(model, thread, operation) {
  const memory = new Memory(() => {});
  const steps = operation(resolveModel(model).transaction({ thread, threads: 120 }));
  const kinds = [];
  for (let next = steps.next(); !next.done; next = steps.next(memory.execute(next.value))) kinds.push(next.value.kind);
  return kinds;
}

test('ByteLock-128 spares 112 readers the CAS, and a writer reads their bytes in 14 loads', () => {
  const usesCas = (model) =>
    [48, 49, 112, 113].map((thread) => kindsOf(model, thread, (tx) => tx.read('x')).includes('cas'));
  expect(usesCas('tlrw')).toEqual([false, true, true, true]);
  expect(usesCas('tlrw/bytelock-128')).toEqual([false, false, false, true]);
  expect(kindsOf('tlrw/bytelock-128', 1, (tx) => tx.write('x', 1)).filter((kind) => kind === 'atomic')).toHaveLength(
    14,
  );
});

test('each time-out doubles the next, up to the limit, and a commit starts afresh', () => {
  const local = {};
  const attempt = () => resolveModel('tlrw/back-off').transaction({ thread: 1, threads: 2, local });
  const looksBeforeTimeOut = () => {
    const steps = attempt().wait(cell('held', true), (held) => !held);
    let looks = 0;
    expect(() => {
      for (;;) looks += Number(steps.next(true).value.kind === 'load');
    }).toThrow();
    return looks;
  };
  expect(Array.from({ length: 5 }, looksBeforeTimeOut)).toEqual([1, 2, 4, 8, 8]);
  attempt().commit().next();
  expect(looksBeforeTimeOut()).toBe(1);
});
