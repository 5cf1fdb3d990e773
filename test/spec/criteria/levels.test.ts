// The levels below snapshot isolation.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { histories } from '../../../refinement/questions/histories.js';
import { implies } from '../../../spec/criteria/implications.js';
import { Budget } from '../../../spec/deciders/budget.js';
import { problemOf } from '../../../spec/deciders/footprints.js';
import { RULES } from '../../../spec/deciders/problem.js';
import { solveByGraph } from '../../../spec/deciders/solve.js';
import { numbered } from '../../../spec/deciders/solver/numbered.js';
import { validate, validateUncommitted } from '../../../spec/deciders/validate.js';
import { transactions } from '../../../spec/history/history.js';
import { check, criteria, definitions, explain, toHistory, toNotation } from '../../../spec/index.js';
import { weakHistories } from './arbitraries.js';

const WEAK = criteria.filter((criterion) => !implies(criterion, 'snapshot-isolation'));
const runs = (count) => ({ numRuns: Number(process.env.RUNS ?? count) });
const leaves = (refutation) => refutation.cases?.flatMap((each) => leaves(each.refutation)) ?? [refutation];

const mixed = (lists) =>
  fc.oneof(
    weakHistories({ lists }),
    weakHistories({ lists, values: 2, transactions: 4 }),
    histories({ lists, processes: 2 }),
    histories({ lists, processes: 2, values: 2 }),
  );

describe.each(WEAK)('%s', (criterion) => {
  test.each(['registers', 'lists'])(
    'on %s, the decider equals the definition, on histories of both verdicts',
    (kind) => {
      const verdicts = new Set();
      fc.assert(
        fc.property(mixed(kind === 'lists'), (history) => {
          const { verdict, refutation } = check(history, criterion);
          const expected = definitions[criterion](history);
          verdicts.add(verdict);
          expect(verdict, toNotation(history)).toBe(expected ? 'holds' : 'violated');
          // Without the stronger levels that `check` tries first.
          const rules = RULES[criterion];
          const problem = numbered(problemOf(history, transactions(history), rules));
          expect('order' in solveByGraph(problem, rules, new Budget(), false), toNotation(history)).toBe(expected);
          if (refutation && !problem.footprints)
            expect(leaves(refutation).map((each) => each.kind)).not.toContain('search');
        }),
        runs(120),
      );
      expect(verdicts.size).toBe(2);
    },
  );
});

test('the implications hold on histories too long for the definitions', () => {
  const shapes = [{}, { lists: true }, { values: 4, transactions: 7 }].map((shape) =>
    weakHistories({ transactions: 10, keys: 4, ...shape }),
  );
  const levels = criteria.filter((criterion) => implies('strict-serializable', criterion));
  fc.assert(
    fc.property(fc.oneof(...shapes), (history) => {
      const met = levels.filter((criterion) => check(history, criterion).verdict === 'holds');
      expect(met, toNotation(history)).toEqual(levels.filter((weak) => met.some((strong) => implies(strong, weak))));
    }),
    runs(40),
  );
});

test.each([
  ['read-uncommitted', 'r1(x,7) c1', 'garbage read'],
  ['read-uncommitted', 'app1(x,1) app1(y,1) app2(x,2) app2(y,2) c1 c2 r3(x,[1,2]) r3(y,[2,1]) c3', 'write cycle (G0)'],
  ['read-committed', 'w1(x,1) w2(y,1) r1(y,1) r2(x,1) c1 c2', 'circular information flow (G1c)'],
  ['read-committed', 'w1(x,1) r2(x,1) w1(x,2) c1 c2', 'intermediate read (G1b)'],
  ['read-atomic', 'r1(x,0) w2(x,1) c2 r1(x,1) c1', 'non-repeatable read (G-single)'],
  ['read-atomic', 'w1(x,1) w1(y,1) c1 w2(x,2) w2(y,2) c2 r3(x,1) r3(y,2) c3', 'read skew (G-single)'],
  ['read-atomic', 'app1(x,1) app1(y,1) c1 app2(x,2) c2 r3(x,[1,2]) r3(y,[]) c3', 'read skew (G-single)'],
  ['causal', 'w1(x,1) c1 r2(x,1) w2(y,1) c2 r3(y,1) r3(x,0) c3', 'causality violation (G-single)'],
  ['strong-session-read-atomic', 'b1@1 w1(x,1) c1 b2@1 r2(x,0) c2', 'stale read (G-single-process)'],
  ['prefix', 'w1(x,1) c1 w2(y,1) c2 r3(x,1) r3(y,0) c3 r4(x,0) r4(y,1) c4', 'long fork (G-nonadjacent)'],
  ['parallel-snapshot-isolation', 'r1(x,0) r2(x,0) w1(x,1) w2(x,2) c1 c2', 'lost update (P4)'],
  ['strong-snapshot-isolation', 'w1(x,1) c1 r2(x,0) c2', 'stale read (G-single-realtime)'],
])('%s is broken by %s: %s', (criterion, history, anomaly) => {
  expect(check(history, criterion).anomaly).toBe(anomaly);
});

test('an explanation follows what a transaction sees', () => {
  const text = explain(check('w1(x,1) c1 r2(x,1) w2(y,1) c2 r3(y,1) r3(x,0) c3', 'causal'));
  expect(text).toContain('T3 read x=0, the initial value, though it sees T1, which overwrites it.');
  expect(text).toContain('T1 < T2 < T3 < T1');
});

test('a read of a write that has not been answered is dirty, and no garbage', () => {
  const events = [{ type: 'write', tx: 1, key: 'x', value: 1 }, ...toHistory('r2(x,1) c2').events];
  expect(check({ events }, 'read-committed').anomaly).toBe('dirty read');
  expect(check({ events }, 'read-uncommitted').verdict).toBe('holds');
});

test.each([
  ['read-committed', 'w1(x,1) w1(x,2) c1 r2(x,1) c2', undefined],
  ['read-committed', 'r1(x,1) c1 w2(x,1) c2', undefined],
  ['read-committed', 'app1(x,1) app1(x,2) c1 r2(x,[1]) c2', undefined],
  ['read-atomic', 'w1(x,1) w1(y,1) c1 r2(x,1) r2(y,0) c2', [[], [0]]],
  ['read-atomic', 'app1(x,1) c1 app2(x,2) c2 r3(x,[1,2]) c3', [[], [], [1]]],
  ['strong-session-read-atomic', 'b1@1 w1(x,1) c1 b2@1 r2(x,0) c2', [[], []]],
  ['causal', 'w1(x,1) c1 r2(x,1) w2(y,1) c2 r3(y,1) r3(x,0) c3', [[], [0], [1]]],
  ['parallel-snapshot-isolation', 'w1(x,1) c1 r2(x,0) w2(x,2) c2', [[], []]],
])('under %s, the validator rejects %s in the order given', (criterion, text, sees) => {
  const all = transactions(toHistory(text));
  const order = all.map(({ id }) => id);
  expect(() => validate({}, all, RULES[criterion], { order, committed: order, sees })).toThrow('not explained');
});

test.each(['r1(x,1) w1(x,1) c1 c2 c3', 'app1(x,1) app2(x,2) c1 c2 r3(x,[2,1]) c3'])(
  'under read-uncommitted, the validator rejects %s',
  (text) => {
    const history = toHistory(text);
    expect(() =>
      validateUncommitted(history, transactions(history), { order: [1, 2, 3], committed: [1, 2, 3] }),
    ).toThrow('not explained');
  },
);
