import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { histories } from '../../refinement/histories.js';
import { RULES } from '../../spec/deciders/problem.js';
import { validate } from '../../spec/deciders/validate.js';
import { precedes, transactions } from '../../spec/history.js';
import { check, explain, toHistory } from '../../spec/index.js';

const range = (n) => Array.from({ length: n }, (_, i) => i + 1);

describe('explanations', () => {
  test.each([
    ['r1(x,7)', 'T1 read x=7, which nobody had written.'],
    ['w1(x,1) r2(x,1)', 'written by T1, which had not asked to commit.'],
    ['w1(x,1) a1 r2(x,1)', 'written by T1, which aborted.'],
    ['w1(x,1) w1(x,2) c1 r2(x,1)', 'which T1 overwrote before it asked to commit.'],
    ['w1(x,1) r1(x,0)', 'T1 read x=0 after it had written x=1 itself.'],
    ['w1(x,1) c1 r2(x,0)', 'T1 before T2: T1 committed before T2 began.'],
    ['w1(x,1) c1 w2(x,2) c2 r3(x,1)', 'T3 read x=1 from T1, and T2, which comes after T1, overwrites it.'],
    ['w1(x,1) w2(x,1) c1 c2 w3(x,2) c3 r4(x,1)', 'If T4 read x=1 from T2:'],
  ])('%s', (history, sentence) => {
    expect(explain(check(history))).toContain(sentence);
  });

  test('the core keeps every transaction that the argument needs', () => {
    const history = 'w1(x,1) w1(y,1) w2(x,2) w2(y,2) c1 c2 r3(x,1) c3 r4(x,2) c4';
    expect(check(history, 'serializable').verdict).toBe('holds');
    expect(check(history, 'strict-serializable').core).toEqual([1, 2, 3, 4]);
  });

  test('every cycle is closed by its constraints, and each of those is true of the history', () => {
    const leaves = (refutation) => refutation.cases?.flatMap((each) => leaves(each.refutation)) ?? [refutation];
    fc.assert(
      fc.property(fc.oneof(histories({ transactions: 6 }), histories({ transactions: 6, values: 2 })), (history) => {
        const { refutation, core } = check(history, 'final-state-opacity');
        const t = new Map(transactions(history).map((each) => [each.id, each]));
        const did = (id, type, key) =>
          t.get(id).accesses.some((access) => access.type[0] === type && access.key === key);
        for (const { kind, cycle = [], constraints = [] } of refutation ? leaves(refutation) : []) {
          expect(kind).not.toBe('search');
          for (const [i, before] of cycle.entries()) {
            expect(constraints).toContainEqual(
              expect.objectContaining({ before, after: cycle[(i + 1) % cycle.length] }),
            );
          }
          for (const { before, after, kind, key } of constraints) {
            expect(core).toEqual(expect.arrayContaining([before, after]));
            const holds =
              kind === 'real-time'
                ? precedes(t.get(before), t.get(after))
                : did(before, kind[0], key) && did(after, kind[1], key);
            expect(holds).toBe(true);
          }
        }
      }),
    );
  });

  test('the core leaves out the bystanders of a long history', () => {
    const counter = (i) => `r${i}(n,${i - 1}) w${i}(n,${i}) c${i}`;
    const skew = 'r9001(x,0) r9002(y,0) w9001(y,1) w9002(x,1) c9001 c9002';
    const history = [...range(3000).map(counter).slice(0, 1500), skew, ...range(3000).map(counter).slice(1500)].join(
      '\n',
    );
    expect(check(history)).toMatchObject({ core: [9001, 9002], event: { token: 'c9002', line: 1501 } });
    expect(check(history.replace(skew, '')).order).toEqual(range(3000));
  });
});

describe('limits', () => {
  const history = range(50)
    .map((i) => `w${i}(x,${i}) c${i}`)
    .join(' ');

  test.each(['opacity', 'serializable', 'tms2'])('a spent budget makes %s unknown', (criterion) => {
    expect(check(history, criterion, { steps: 10 })).toEqual({ verdict: 'unknown', criterion, budget: 'steps' });
    expect(check(history, criterion, { stop: () => 'time' })).toEqual({
      verdict: 'unknown',
      criterion,
      budget: 'time',
    });
  });

  test('dead ends are remembered: 14 concurrent writers take far fewer steps than their orders', () => {
    const writers = range(14)
      .map((i) => `w${i}(k${i},1)`)
      .concat(range(14).map((i) => `c${i}`));
    const skew = 'r20(x,0) r21(y,0) w20(y,1) w21(x,1) c20 c21';
    expect(check(`${writers.join(' ')} ${skew}`, 'strict-serializable', { steps: 2e6 }).verdict).toBe('violated');
  });
});

test.each([
  ['a wrong order', 'w1(x,1) try1 r2(x,0) c1 c2', [1, 2], [1, 2], 'not explained'],
  ['real time reversed', 'w1(x,1) c1 r2(x,0) c2', [2, 1], [1, 2], 'real-time'],
  ['a transaction left out', 'r1(x,0) r2(x,5)', [1], [], 'left out'],
  ['one placed twice', 'c1', [1, 1], [1], 'twice'],
  ['a live one committed', 'w1(x,1) r2(x,1)', [1, 2], [1], 'fate'],
  ['a committed one aborted', 'w1(x,1) c1 r2(x,0)', [1, 2], [], 'fate'],
  ['an own write misread', 'w1(x,1) r1(x,0)', [1], [], 'own write'],
  ['conflict order reversed', 'b1 w2(x,1) c2 r1(x,0)', [1, 2], [2], 'conflict order'],
])('the validator rejects %s', (_, history, order, committed, fault) => {
  expect(() => validate({}, transactions(toHistory(history)), RULES['conflict-opacity'], { order, committed })).toThrow(
    fault,
  );
});
