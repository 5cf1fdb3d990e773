import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { histories } from '../../../refinement/questions/histories.js';
import { Budget } from '../../../spec/deciders/budget.js';
import { problemOf } from '../../../spec/deciders/footprints.js';
import { shortestBadPrefix } from '../../../spec/deciders/prefixes.js';
import { RULES } from '../../../spec/deciders/problem.js';
import { findOrder } from '../../../spec/deciders/search.js';
import { tms2Key, tms2Start, tms2Step } from '../../../spec/deciders/tms2.js';
import { validate } from '../../../spec/deciders/validate.js';
import { precedes, transactions } from '../../../spec/history/history.js';
import { check, explain, toHistory } from '../../../spec/index.js';

const range = (n) => Array.from({ length: n }, (_, i) => i + 1);

const SKEW = 'r20(x,0) r21(y,0) w20(y,1) w21(x,1) c20 c21';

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
    expect(check(`${writers.join(' ')} ${SKEW}`, 'strict-serializable', { steps: 2e6 }).verdict).toBe('violated');
  });

  test('readers are placed at once, not in every order', () => {
    const history = toHistory(
      `${range(14)
        .map((i) => `r${i}(k,0) c${i}`)
        .join(' ')} ${SKEW}`,
    );
    expect(
      findOrder(problemOf(history, transactions(history), RULES.serializable), new Budget({ steps: 200 })),
    ).toBeUndefined();
  });

  test('a budget allows exactly its steps, and an attempt gives up only when its own run out', () => {
    const spending = (steps) => (budget) => budget.spend(steps) ?? 'done';
    expect([5, 6].map((steps) => new Budget().attempt(5, spending(steps)))).toEqual(['done', undefined]);
    const reasons = ['time'];
    expect(() => new Budget({ stop: () => reasons.pop() }).attempt(5, spending(1))).toThrow('time');
  });

  test.each([
    ['a read', 'w1(x,1) c1 b2 r2(y,0) w2(z,0) r2(x,0) r2(x,0)'],
    ['a second read', 'r1(x,0) w2(x,1) c2 r1(x,1) w1(x,1) c1'],
    ['a read of a list', 'app1(x,1) c1 r2(x,[])'],
    ['a commit', SKEW],
  ])('when %s breaks opacity, three passes over the history find it', (_, fault) => {
    const history = toHistory(`${'w90(k,1) '.repeat(1000)} c90 ${fault} b91 c91 b92 c92`);
    expect(check(history, 'opacity', { steps: 3.5 * history.events.length }).verdict).toBe('violated');
  });

  test.each([20, 50, 70, 100])('a guess of %i for a bad prefix of 50 wastes few probes, and repeats none', (guess) => {
    const probes = [];
    const bad = shortestBadPrefix(100, (length) => probes.push(length) && (length < 50 ? [] : { length, guess }));
    expect([bad.length, new Set(probes).size]).toEqual([50, probes.length]);
    expect(probes.length).toBeLessThan(13);
  });

  test('the TMS2 monitor forgets the transactions that have ended', () => {
    const monitor = toHistory('r1(x,0) w2(x,1) c1 a2').events.reduce((m, event) => tms2Step(m, event), tms2Start());
    expect(tms2Key(monitor)).toBe(tms2Key(tms2Start()));
  });
});

test.each([
  ['a wrong order', 'w1(x,1) try1 r2(x,0) c1 c2', [1, 2], [1, 2], 'not explained'],
  ['real time reversed', 'w1(x,1) c1 r2(x,0) c2', [2, 1], [1, 2], 'real-time'],
  ['a transaction left out', 'r1(x,0) r2(x,5)', [1], [], 'left out'],
  ['real time reversed before a long transaction', 'b3 c1 c2 c3', [2, 1, 3], [1, 2, 3], 'real-time'],
  ['a list that lacks an element', 'app1(x,1) c1 r2(x,[])', [1, 2], [1], 'not explained'],
  ['a list with a wrong element', 'app1(x,1) app1(x,2) c1 r2(x,[1,3])', [1, 2], [1], 'not explained'],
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

test('the validator wants every committed transaction and every snapshot, and reports the reads that come early', () => {
  const all = transactions(toHistory('w1(x,1) r1(x,1) r2(x,1) c1 c2'));
  const witness = { order: [1, 2], committed: [1, 2] };
  expect(() => validate({}, all, RULES.serializable, { order: [1], committed: [1] })).toThrow('T2 is left out');
  expect(() => validate({}, all, RULES['snapshot-isolation'], witness)).toThrow('a snapshot');
  expect(validate({}, all, RULES.opacity, witness)).toEqual([{ returned: 5, tried: 6 }]);
});

const bystanders = (n) =>
  range(n)
    .map((i) => `c${100 + i}`)
    .join(' ');
const [STALE, LONG] = [
  'w1(z,1) c1 r2(z,0) c2',
  range(20)
    .map((i) => `w1(k${i},${i})`)
    .join(' '),
];
/** Serializable, but not in session order; snapshot isolation allows it even so. */
const CROSSED = 'b1@1 b2@2 r1(u,0) w2(u,1) c2 b3@2 r3(v,0) c3 w1(v,1) c1';

test.each([
  ['a long transaction rewrites its first key', `${LONG} w1(k1,9) r1(k1,9) c1 r2(k1,1)`, 'opacity', 'violated'],
  ['a commit takes effect once', 'w1(x,1) try1 r2(x,1) w2(x,2) c2 r3(x,1)', 'tms2', 'violated'],
  ['conflict order in a long history', `${bystanders(9)} b1 w2(x,1) c2 r1(x,0)`, 'conflict-opacity', 'violated'],
  ['lists beside registers', 'w1(y,1) app1(x,1) c1 r2(y,1) r2(x,[]) c2', 'serializable', 'violated'],
  ['two orders of a list', 'app1(x,1) app2(x,2) c1 c2 r3(x,[1,2]) r4(x,[2,1]) c3 c4', 'serializable', 'violated'],
  ['first in one list only', 'app2(y,2) c2 app1(x,1) app1(y,1) c1 r3(x,[1]) r3(y,[1])', 'opacity', 'violated'],
  ['write skew in a long history', `${bystanders(60)} ${SKEW}`, 'snapshot-isolation', 'holds'],
  ['write skew after a fault of sessions', `${bystanders(60)} ${CROSSED} ${SKEW}`, 'serializable', 'violated'],
  ['write skew before a fault of sessions', `${bystanders(60)} ${SKEW} ${CROSSED}`, 'serializable', 'violated'],
  ['a stale read in a long history', `${bystanders(60)} ${STALE}`, 'serializable', 'holds'],
])('%s', (_, history, criterion, verdict) => {
  expect(check(history, criterion).verdict).toBe(verdict);
});

test('an append is a write, even if nobody reads the list', () => {
  const history = toHistory('app1(x,5) c1');
  expect(problemOf(history, transactions(history), RULES.serializable).footprints[0].writes).toMatchObject([
    { key: 'x' },
  ]);
});

test.each(['tms2', 'conflict-opacity'])('%s refuses lists', (criterion) => {
  expect(() => check('app1(x,1) c1', criterion)).toThrow('needs registers');
});

test('a commit order may name a transaction that the witness leaves out', () => {
  expect(check('w1(x,1) c1 w2(x,2) a2', 'serializable', { order: [1, 2] }).hint).toBe('confirmed');
});

test('a commit order is followed in a long history, even where real time suggests another', () => {
  const history = `${bystanders(60)} w1(x,1) c1 w2(x,2) c2`;
  expect(check(history, 'serializable', { order: [2, 1] }).hint).toBe('confirmed');
});
