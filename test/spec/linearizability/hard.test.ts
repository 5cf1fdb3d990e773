// What takes over where the general search is slow, each against that search or a definition.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { queue, random, register } from '../../../bench/logs-simulated.mjs';
import { Budget } from '../../../spec/deciders/budget.js';
import { readLog } from '../../../spec/history/formats/parse.js';
import { check, objects } from '../../../spec/index.js';
import { isLinearization, sequential } from '../../../spec/linearizability/definition.js';
import { KeyJudge } from '../../../spec/linearizability/judge.js';
import { linearizeQueue } from '../../../spec/linearizability/queue.js';
import { KeySearch } from '../../../spec/linearizability/search.js';
import { interleave } from '../../../spec/linearizability/sequential.js';

const text = (entries) => entries.map((entry) => JSON.stringify(entry)).join('\n');
const results = (entries) => entries.filter(({ type, f }) => type === 'ok' && (f === 'read' || f === 'dequeue'));
const runs = (count) => ({ numRuns: Number(process.env.RUNS ?? count) });

/** Runs of a correct object, in which up to two results are then changed to others, or to values that some call has. */
const logs = (make, shape) =>
  fc.noBias(fc.tuple(fc.nat(), fc.nat(2))).map(([seed, faults]) => {
    const [entries, below] = [[...make({ clients: 3, seed, ...shape })], random(seed)];
    const [answers, values] = [results(entries), entries.flatMap(({ value }) => value)];
    for (let i = 0; i < faults && answers.length > 0; i++) {
      const [a, b] = [answers[below(answers.length)], answers[below(answers.length)]];
      [a.value, b.value] = a === b || below(2) ? [values[below(values.length)], b.value] : [b.value, a.value];
    }
    return text(entries);
  });

const operationsOf = (log) => readLog(log).right.subject.operations;

function searched(operations, object) {
  const search = new KeySearch(operations, object, new Budget());
  search.advance(Infinity, Infinity);
  return search.reached === Infinity;
}

function agrees(arbitrary, object, decide) {
  const verdicts = new Set();
  fc.assert(
    fc.property(arbitrary, (log) => {
      const operations = operationsOf(log);
      const order = decide(operations);
      verdicts.add(order !== undefined);
      expect(order !== undefined).toBe(searched(operations, object));
      if (order) expect([isLinearization(order, object), new Set(order).size]).toEqual([true, order.length]);
    }),
    runs(200),
  );
  expect(verdicts.size).toBe(2);
}

test.each([{}, { crashes: 25 }, { values: 2, crashes: 15 }])(
  'ordering the items of a queue equals the general search: %j',
  (shape) => {
    agrees(logs(queue, { count: 12, ...shape }), objects.queue(), (operations) =>
      linearizeQueue(operations, new Budget()),
    );
  },
);

test('counting only the crashed calls that are overdrawn equals counting them all', () => {
  agrees(logs(register, { count: 24, values: 4, crashes: 25 }), objects.register(), (operations) => {
    const judge = new KeyJudge(operations, objects.register(), new Budget());
    // The exact search gets no steps, so every verdict is the relaxed one's.
    judge.exact.advance = () => {};
    while (judge.reached < Infinity && !judge.exhausted) judge.advance(100, Infinity);
    return judge.exhausted ? undefined : judge.linearization();
  });
});

test('a queue with five producers is decided at once, and a fault in it is shown by a few items', () => {
  const entries = [...queue({ count: 400, clients: 5 })];
  expect(check(text(entries), undefined, { steps: 50_000 }).verdict).toBe('holds');
  const taken = results(entries).filter(({ value }) => value !== null);
  [taken[80].value, taken[95].value] = [taken[95].value, taken[80].value];
  const { verdict, core } = check(text(entries), undefined, { steps: 50_000 });
  expect([verdict, core.length <= 6]).toEqual(['violated', true]);
});

test('a register on which half of the operations crash is decided at once', () => {
  const entries = [...register({ count: 150, clients: 5, crashes: 50, values: 20 })];
  expect(check(text(entries), undefined, { steps: 300_000 }).verdict).toBe('holds');
  results(entries).at(-1).value = 99;
  expect(check(text(entries), undefined, { steps: 300_000 }).verdict).toBe('violated');
});

test.each([
  ['register', register],
  ['queue', queue],
])('sequential consistency of a %s equals its definition', (name, make) => {
  const verdicts = new Set();
  fc.assert(
    fc.property(logs(make, { count: 6, clients: 2, values: 2, crashes: 10 }), (log) => {
      const operations = operationsOf(log);
      fc.pre(operations.some(({ returned }) => returned !== undefined));
      const expected = sequential(operations, objects[name]());
      verdicts.add(expected);
      expect(check(log, 'sequential', name === 'register' ? { initial: null } : {}).verdict).toBe(
        expected ? 'holds' : 'violated',
      );
      expect(Array.isArray(interleave(operations, objects[name](), new Budget()))).toBe(expected);
    }),
    runs(150),
  );
  expect(verdicts.size).toBe(2);
});
