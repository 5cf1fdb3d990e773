// A log that is solved as columns gets the verdict that it would as a history.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { random, transactions } from '../../../bench/logs-simulated.mjs';
import { Budget } from '../../../spec/deciders/budget.js';
import { decideLong } from '../../../spec/deciders/long/decide.js';
import { readLog } from '../../../spec/history/formats/parse.js';
import { check } from '../../../spec/index.js';

const text = (entries) => [...entries].map((entry) => JSON.stringify(entry)).join('\n');

/** Changes what one read returned, or turns one success into a failure. */
function spoiled(entries, seed) {
  const below = random(seed);
  const done = entries.filter(({ type }) => type === 'ok');
  const reads = done.flatMap(({ value }) => value.filter(([f]) => f === 'r'));
  const [read, other] = [reads[below(reads.length)], reads[below(reads.length)]];
  if (below(4) === 0 && done.length > 1) done[below(done.length)].type = 'fail';
  else if (read)
    read[2] = Array.isArray(read[2])
      ? [read[2].slice(1), read[2].slice(0, -1), read[2].toReversed()][below(3)]
      : other[2];
  return entries;
}

const logs = fc
  .record({
    lists: fc.boolean(),
    store: fc.constantFrom('serial', 'snapshot', 'prefix', 'committed'),
    seed: fc.noBias(fc.nat()),
    spoil: fc.boolean(),
  })
  .map(({ spoil, ...shape }) => {
    const entries = [...transactions({ count: 14, keys: 3, clients: 3, crashes: 10, ...shape })];
    return text(spoil ? spoiled(entries, shape.seed) : entries);
  });

test.each([
  'opacity',
  'serializable',
  'strong-session-snapshot-isolation',
  'prefix',
  'strong-session-causal',
  'read-committed',
  'read-uncommitted',
])('%s', (criterion) => {
  const verdicts = new Set();
  fc.assert(
    fc.property(logs, (log) => {
      const { subject } = readLog(log).right;
      const [long, usual] = [decideLong(subject, criterion, new Budget()), check(subject.history(), criterion)];
      verdicts.add(usual.verdict);
      expect(['order' in long ? 'holds' : 'violated', long.event]).toEqual([usual.verdict, usual.event]);
    }),
    { numRuns: Number(process.env.RUNS ?? 50) },
  );
  expect(verdicts.size).toBe(2);
});

test.each([
  [{}, 'strict-serializable', 'holds'],
  [{ lists: true, store: 'snapshot' }, 'snapshot-isolation', 'holds'],
  [{ lists: true, store: 'committed' }, 'read-committed', 'holds'],
  [{ store: 'prefix', keys: 50 }, 'causal', 'holds'],
  [{ lists: true, stale: 0.9 }, 'serializable', 'violated'],
])('a long log %j is decided for %s in work proportional to its length', (shape, criterion, verdict) => {
  const log = text(transactions({ count: 2000, crashes: 1, ...shape }));
  expect(check(log, criterion, { steps: 2000 * 200 }).verdict).toBe(verdict);
});

test.each([
  ['serial', 'serializable'],
  ['snapshot', 'snapshot-isolation'],
  ['prefix', 'prefix'],
  ['committed', 'read-committed'],
])('lists whose elements repeat are not hard: from a %s store, for %s', (store, criterion) => {
  const log = text(transactions({ count: 120, lists: true, keys: 6, values: 2, clients: 5, crashes: 3, store }));
  expect(check(log, criterion, { steps: 500_000 }).verdict).toBe('holds');
});

test('their lengths alone show a long fork', () => {
  const appends = [1, 2, 3, 4, 5, 6].map((t) => `app${t}(${'xy'[t % 2]},1) c${t}`).join(' ');
  const verdict = check(`${appends} r7(x,[1,1]) r7(y,[1]) c7 r8(x,[1]) r8(y,[1,1]) c8`, 'snapshot-isolation');
  expect(verdict).toMatchObject({ anomaly: 'long fork (G-nonadjacent)', core: [7, 8] });
});

test('a budget bites while a text is read', () => {
  const log = `${text(transactions({ count: 3000 }))}\n{"cut off`;
  expect(check(log, 'serializable', { stop: () => 'time' })).toMatchObject({ verdict: 'unknown', budget: 'time' });
});
