import {
  abort,
  cas,
  cell,
  choose,
  crash,
  data,
  fence,
  load,
  repeat,
  resumeAt,
  rmw,
  store,
  until,
  untilAll,
  when,
} from 'tmspec/hw';
import { check, itl } from 'tmspec/spec';
import { describe, expect, test } from 'vitest';
import { branch } from '../../../dist/hw/machine/instructions.js';
import { collisionRisk } from '../../../dist/impl/ownership-table/birthday.js';
import { NO_FALSE_CONFLICTS } from '../../../dist/impl/parts/aliasing.js';
import { cycles, sleep } from '../../../dist/impl/parts/cycles.js';
import { resolveModel } from '../../../dist/refinement/catalogue/registry.js';
import { Control } from '../../../dist/refinement/search/control.js';
import { Agenda } from '../../../dist/refinement/simulate/agenda.js';
import { MEASURES } from '../../../dist/refinement/simulate/measures.js';
import { Random } from '../../../dist/refinement/simulate/random.js';
import { Run } from '../../../dist/refinement/simulate/run.js';
import { simulate } from '../../../dist/refinement/simulate/simulate.js';
import { estimate } from '../../../dist/refinement/simulate/statistics.js';
import { settleWorkload } from '../../../dist/refinement/simulate/workload.js';

const measure = (model, workload, limits) =>
  simulate(resolveModel(model), settleWorkload({ runs: 2, txns: 5, ...workload }), MEASURES, new Control(limits));

/** One run's history, and what a gauge made of it. */
function watch(model, given, name = 'restarts') {
  const workload = settleWorkload(given);
  const events = [];
  const gauge = MEASURES[name](workload);
  const totals = new Run(resolveModel(model), workload, 0, [gauge, { see: (event) => events.push(event) }]).proceed(
    1e6,
  );
  return { events, value: gauge.read(totals) };
}

/** A TM with no concurrency control, which commits by running `commit`. */
const committing = (commit, rest = {}) => ({
  id: 'mine',
  transaction: (context) => ({
    read: (key) => load(data(key)),
    write: (key, value) => store(data(key), value),
    commit: () => commit(context),
  }),
  ...rest,
});

describe('the interpreter', () => {
  const CROWDED = { threads: 3, txns: 4, ops: 3, objects: 3, work: 3, backoff: 30 };

  test.each([
    'global-lock',
    'norec',
    'tl2',
    'dstm',
    'pessimistic',
    'abstract-tm',
    'ownership-table/tagged',
    'swisstm/ahl',
  ])('gives opaque histories of %s', (model) => {
    const { events } = watch(model, CROWDED);
    expect(events.filter(({ type }) => type === 'committed')).toHaveLength(12);
    expect(check({ events }, 'opacity').verdict).toBe('holds');
  });

  test('interleaves enough to expose a mutant', () => {
    const histories = [1, 2, 3, 4, 5].map((seed) => watch('tl2/skip-validation', { ...CROWDED, seed }));
    expect(histories.map(({ events }) => check({ events }, 'opacity').verdict)).toContain('violated');
  });

  test('runs each instruction, comparing data by contents', async () => {
    const [pair, asked, served] = [cell('pair', { a: 0 }), cell('asked', 0), cell('served', 0)];
    const picks = new Set();
    function* commit() {
      const initial = yield* load(pair);
      expect([yield* cas(pair, { a: 1 }, { a: 2 }), yield* cas(pair, { a: 0 }, { a: 1 })]).toEqual([false, true]);
      yield* store(pair, undefined);
      expect(yield* rmw(pair, () => ({ a: 0 }))).toBeUndefined();
      expect(yield* load(pair)).toBe(initial);
      yield* fence();
      picks.add(`${yield* choose(['a', 'b'])}${yield* branch([1, 2])}`);
      const ticket = 1 + (yield* rmw(asked, (n) => n + 1));
      yield* untilAll([asked, served], (a, b) => a === b);
      expect(yield* until(served, () => true)).toBe(ticket);
    }
    const serve = function* () {
      const behind = ({ get }) => get(asked) > get(served);
      return yield* when('serve', behind, ({ get, set }) => set(served, get(asked)) ?? false);
    };
    const model = committing(commit, { daemons: { server: () => repeat(null, serve) } });
    const { steps } = await measure(model, { threads: 1, ops: 1, txns: 20 });
    expect(steps).toEqual({ mean: 1 + 11 + 1, margin: 0 });
    expect(picks.size).toBe(4);
  });

  test('shows a model the time, and lets it sleep', async () => {
    const slept = [];
    function* commit() {
      const before = yield* cycles();
      yield* sleep(500);
      slept.push((yield* cycles()) - before);
    }
    await measure(committing(commit), { threads: 2, txns: 1, work: 0, objects: 1e9, miss: 30 });
    expect(slept).toEqual([502, 502, 502, 502]);
  });

  test('charges for a cell that another core has, and makes its writers queue', async () => {
    const counter = cell('counter', 0);
    const time = async (commit, threads) => {
      const workload = { threads, txns: 1, ops: 1, objects: 1e9, work: 0, miss: 10 };
      return (await measure(committing(commit), workload)).makespan.mean;
    };
    const [look, add] = [() => load(counter), () => rmw(counter, (n) => n + 1)];
    expect([await time(add, 1), await time(look, 4), await time(add, 4)]).toEqual([2, 12, 32]);
  });

  test('tells a model the keys that it asks to be told', () => {
    const told = [];
    const model = committing(({ declared }) => told.push(...declared.writes) && fence(), { declaresKeys: true });
    const { events } = watch(model, { threads: 1, txns: 3, ops: 1, writes: 1 });
    expect(told).toEqual(events.flatMap(({ key }) => key ?? []));
  });

  test('does not repeat the work that a partial rollback keeps', async () => {
    function* commit({ local }) {
      local.resumed = !local.resumed;
      if (local.resumed) resumeAt(2);
      yield* fence();
    }
    const workload = { threads: 1, txns: 1, ops: 2, work: 1000, backoff: 0, lockStep: true };
    const { restarts, makespan } = await measure(committing(commit, { partialRollback: true }), workload);
    expect([restarts.mean, makespan.mean]).toEqual([1, 2001]);
  });

  test('takes what is due in order of time, and then of arrival', () => {
    const [agenda, random] = [new Agenda(), new Random(1, 2, 3)];
    const slots = Array.from({ length: 200 }, (_, item) => ({ time: random.below(20), item }));
    for (const { time, item } of slots) agenda.add(time, item);
    expect(slots.map(() => agenda.take())).toMatchObject(slots.toSorted((a, b) => a.time - b.time));
    expect(agenda.take()).toBeUndefined();
  });
});

describe('a model that is broken', () => {
  const never = cell('never', false);
  const poll = () => load(never);

  test.each([
    ['deadlocks', () => until(never, Boolean), /^model mine: deadlock after 0 commits: thread 1 waits for never; /],
    ['polls', () => repeat(null, poll), /thread \d spins: no operation began or ended/],
    ['loops without a step', () => repeat(null, function* () {}), /thread \d spins: .* takes no step/],
    ['throws', () => rmw(never, () => null.field), /thread \d threw TypeError.*simulate.test.ts/],
    ['crashes', crash, /thread \d crashed/],
    ['yields a number', () => [1].values(), /no instruction/],
    ['loads a name', () => load('x'), /x is not a cell/],
    ['has no choice', () => choose([]), /at least 1 option/],
  ])('%s', async (_, commit, message) => {
    await expect(measure(committing(commit), {})).rejects.toThrow(message);
  });

  test('livelocks', async () => {
    await expect(measure(committing(abort), { ops: 1 })).rejects.toMatchObject({ budget: 'aborts' });
  });
});

describe('the measures', () => {
  test('are exact where nothing conflicts', async () => {
    const found = await measure('stm-variants/pessimistic', { threads: 2, ops: 100, objects: 1e9, writes: 0, work: 0 });
    const means = Object.fromEntries(Object.entries(found).map(([name, { mean }]) => [name, mean]));
    expect(means).toEqual({
      ...{ restarts: 0, 'false-conflicts': 0, collisions: 0, repeats: 0, waste: 0, concurrency: 2 },
      ...{ requests: 101, footprint: 50, steps: 300, makespan: 1500, travel: 0 },
    });
  });

  test.each([false, true])('a restart asks for other objects only with redraw: %s', (redraw) => {
    let attempts = 0;
    const second = committing(() => (attempts++ === 0 ? abort() : fence()));
    const { events } = watch(second, { threads: 1, txns: 1, ops: 2, objects: 1e9, redraw });
    expect(new Set(events.flatMap(({ key }) => key ?? [])).size).toBe(redraw ? 4 : 2);
  });

  test('count the time and the repeats of attempts that abort', async () => {
    let attempts = 0;
    const third = committing(() => (++attempts % 3 > 0 ? abort() : fence()));
    const { repeats, waste, concurrency } = await measure(third, { threads: 1, ops: 3, work: 0, backoff: 0 });
    expect([repeats.mean, waste.mean, concurrency.mean]).toEqual([1, (3 + 3) / 4, 1]);
  });

  test('leave out the time between transactions', async () => {
    const { concurrency } = await measure(committing(fence), { threads: 1, txns: 500, ops: 9, work: 0, think: 30 });
    expect(concurrency.mean).toBeCloseTo(10 / 40, 1);
  });

  test('a transaction keeps to the hot set or to the other', () => {
    const { events } = watch('global-lock', { threads: 1, txns: 40, hot: 2, objects: 3 });
    const keysOf = (tx) => [...new Set(events.flatMap((event) => (event.tx === tx && event.key) || []))].sort().join();
    const sets = events.filter(({ type }) => type === 'begin').map(({ tx }) => keysOf(tx));
    expect(sets).toEqual(expect.arrayContaining(['x1,x3', 'x2,x4,x6']));
    expect(sets.filter((keys) => /[13]/.test(keys) && /[246]/.test(keys))).toEqual([]);
  });

  test('depend on the seed and on nothing else', async () => {
    const [first, again, other] = await Promise.all([1, 1, 2].map((seed) => measure('tl2', { seed })));
    expect(again).toEqual(first);
    expect(other.makespan.mean).not.toBe(first.makespan.mean);
    expect(first.makespan.margin).toBeGreaterThan(0);
  });

  test('call a conflict false exactly when the formula does', () => {
    const seen = new Set();
    for (let seed = 1; seed <= 40; seed++) {
      const workload = { threads: 2, txns: 2, ops: 2, objects: 3, backoff: 1000, seed };
      const { events, value } = watch('ownership-table/one-entry', workload, 'false-conflicts');
      const { verdict } = itl.evaluate(NO_FALSE_CONFLICTS, { events });
      expect(verdict).toBe(value > 0 ? 'violated' : 'holds');
      if (events.some(({ type }) => type === 'aborted')) seen.add(verdict);
    }
    expect(seen.size).toBe(2);
  });

  test.each([
    [2, 12.706],
    [7, 2.447],
    [10, 2.262],
    [31, 2.042],
  ])("use Student's t for %i runs", (runs, t) => {
    const { mean, margin } = estimate(Array.from({ length: runs }, (_, i) => (i === 0 ? runs : 0)));
    expect(mean).toBe(1);
    expect(margin).toBeCloseTo(t, 2);
  });
});

describe('published results, on smaller workloads', () => {
  const below = (a, b) => expect(a.mean + a.margin).toBeLessThan(b.mean - b.margin);

  test('a tagless table collides as birthdays do, and a tagged one never', async () => {
    const workload = { threads: 2, ops: 6, pattern: 'rrw', objects: 1e9, lockStep: true, runs: 10, txns: 150 };
    const table = (id) => resolveModel(id).tuned({ entries: 32 });
    const { collisions, restarts, ...rest } = await measure(table('ownership-table'), workload);
    const exact = collisionRisk({ transactions: 2, writes: 2, reads: 2 }, 32);
    expect(Math.abs(collisions.mean - exact)).toBeLessThan(0.04);
    expect(rest['false-conflicts']).toEqual(restarts);
    expect((await measure(table('ownership-table/tagged'), { ...workload, txns: 10 })).restarts.mean).toBe(0);
  });

  test('optimism restarts less in a mixed load', async () => {
    const workload = { threads: 8, ops: 8, objects: 600, work: 1e4, redraw: true, runs: 10, txns: 40 };
    const restarts = async (name) => (await measure(`stm-variants/${name}`, workload)).restarts;
    below(await restarts('ideal'), await restarts('pessimistic-ideal'));
  });

  test('restarts that meet the same owner again are all that redrawing takes away', async () => {
    const workload = { threads: 8, ops: 20, objects: 10_000, writes: 1, backoff: 100, runs: 6, txns: 50 };
    const kept = await measure('stm-variants/pessimistic-ideal', workload);
    const redrawn = await measure('stm-variants/pessimistic-ideal', { ...workload, redraw: true });
    below(redrawn.restarts, kept.restarts);
    expect(Math.abs(kept.restarts.mean - kept.repeats.mean - redrawn.restarts.mean)).toBeLessThan(0.06);
  });

  test('the quota rule narrows a hot view and leaves a cold one open, and the two are best apart', async () => {
    const workload = { threads: 8, ops: 10, txns: 25, backoff: 10, runs: 3 };
    const inside = async (objects) => (await measure('votm/measured', { ...workload, objects })).concurrency.mean;
    expect(await inside(4)).toBeLessThan(4);
    expect(await inside(1e6)).toBeGreaterThan(7);
    const time = async (id) => (await measure(id, { ...workload, hot: 4, objects: 1e6, runs: 5 })).makespan;
    below(await time('votm/measured-views'), await time('votm/measured'));
  });

  test('history rings cut false conflicts', async () => {
    const workload = { ops: 8, objects: 1024, writes: 0.15, backoff: 1000, runs: 5, txns: 50 };
    const falseConflicts = async (id) =>
      (await measure(resolveModel(id).tuned({ words: 16, buckets: 4 }), workload))['false-conflicts'];
    below(await falseConflicts('swisstm/hl'), await falseConflicts('swisstm'));
  });
});
