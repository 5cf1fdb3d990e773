// What a violation says: its name, its sentences, its lines, and whom it blames.
import { expect, test } from 'vitest';
import { cycleName } from '../../../spec/deciders/anomaly.js';
import { problemOf } from '../../../spec/deciders/footprints.js';
import { transactions } from '../../../spec/history/history.js';
import { check, explain, toHistory } from '../../../spec/index.js';

test.each([
  ['r1(x,0) w2(x,1) c2 r1(x,1)', 'non-repeatable read (G-single)', [1, 2]],
  ['r1(x,1) w1(x,1)', 'future read', [1]],
  ['r1(x,1) w1(x,1) w2(x,1) a2 c1', 'dirty read (G1a)', [1, 2], 'serializable'],
  ['r1(x,[1]) app1(x,1) c1', 'future read', [1], 'serializable'],
  ['app1(x,1) a1 r2(x,[1])', 'dirty read (G1a)', [1, 2]],
  ['app1(x,1) r2(x,[1])', 'dirty read', [1, 2]],
])('%s is a %s', (history, anomaly, core, criterion = 'final-state-opacity') => {
  expect(check(history, criterion)).toMatchObject({ anomaly, core });
});

const edge = (before, kind, after) => ({ before, kind, after, key: 'x' });

test.each([
  ['b3 r1(y,0) r1(x,0) r2(z,0) r2(x,0) w1(z,1) w1(x,1) w2(y,2) w2(x,2) c1 c2', true],
  ['r1(x,0) r2(x,0) w1(x,1) w2(y,2) c1 c2', false],
  ['r1(x,0) r2(x,0) w1(x,1) w2(x,2) c1 a2', false],
  ['r1(x,0) r2(x,0) w1(x,1) w2(x,2) c1', false],
])('an update is lost only if both have read it and may commit a write to it: %s', (text, lost) => {
  const history = toHistory(text);
  const { footprints } = problemOf(history, transactions(history), {});
  const anomaly = cycleName([[edge(1, 'rw', 2), edge(2, 'rw', 1)]], footprints);
  expect(anomaly).toBe(lost ? 'lost update (P4)' : 'write skew (G2-item)');
});

const OLD = 'w1(x,1) w1(y,1) c1';

test.each([
  // Whichever of the two writers came first, the reader has missed a write. No order of versions has a cycle of writes.
  [`${OLD} w2(x,2) w2(y,2) c2 r3(x,1) r3(y,2) c3`, 'read skew (G-single)'],
  ['app1(x,1) app1(y,1) c1 app2(x,2) app2(y,2) c2 r3(x,[1]) r3(y,[1,2]) c3 r4(x,[1,2]) c4', 'read skew (G-single)'],
  ['w1(x,1) c1 r2(x,1) w2(y,1) c2 r3(y,1) r3(x,0) c3', 'causality violation (G-single)'],
  ['app1(x,1) c1 app2(y,1) c2 r3(x,[1]) r3(y,[]) c3 r4(x,[]) r4(y,[1]) c4', 'long fork (G-nonadjacent)'],
  [`${OLD} r2(x,1) w2(x,2) c2 r3(y,1) w3(y,3) c3 r4(x,2) r4(y,1) c4 r5(x,1) r5(y,3) c5`, 'long fork (G-nonadjacent)'],
  ['r1(x,0) w1(y,1) c1 r2(y,0) w2(z,1) c2 r3(z,0) w3(x,1) c3', 'anti-dependency cycle (G2-item)'],
  ['r1(x,[]) app1(x,1) r2(x,[]) app2(x,2) c1 c2 r3(x,[1,2]) c3', 'lost update (P4)'],
  ['app1(x,1) app2(x,2) app1(x,3) c1 c2 r3(x,[1,2,3]) c3', 'write cycle (G0)'],
  ['app1(x,1) app2(x,2) c1 c2 r3(x,[1]) r4(x,[2]) c3 c4', 'incompatible order'],
  ['app1(x,1) app2(x,2) c1 c2 r3(x,[1,2]) r4(x,[2,1]) c3 c4', 'incompatible order'],
])('%s is not serializable, by %s', (history, anomaly) => {
  expect(check(history, 'serializable').anomaly).toBe(anomaly);
});

const TWO_LISTS = 'app1(x,1) app1(y,1) app2(x,2) app2(y,2) c1 c2 r3(x,[1,2]) r3(y,[2,1]) c3';

test.each([
  ['r1(x,7)', 'opacity', "Required: a read returns the transaction's own latest write"],
  ['r1(x,7) c1', 'opacity', 'violated at r1(x,7)'],
  [TWO_LISTS, 'serializable', 'Required: some serial order of the committed transactions explains every read.'],
  [TWO_LISTS, 'serializable', "T3 read y=[2 1], with T1's append next after T2's."],
  ['r1(x,0) w2(x,1) c2 r1(x,1)', 'opacity', 'T1 read x=1 from T2.'],
  ['b1 w2(x,1) c2 r1(x,0)', 'conflict-opacity', 'T2 committed a write to x before T1 read x.'],
  ['b1\nw1(x,1)\nc1\nb2\nr2(x,0)\nr2(y,0)\nc2', 'strict-serializable', 'T1 committed before T2 began (lines 3, 4).'],
  ['b1\nw1(x,1)\nc1\nb2\nr2(x,0)\nr2(y,0)\nc2', 'strict-serializable', 'which T1 overwrites (lines 5, 2).'],
])('%j under %s: %s', (history, criterion, sentence) => {
  expect(explain(check(history, criterion))).toContain(sentence);
});

test.each([
  // T3 ends too early, T4 only reads, T5 cannot commit, and T6 writes another key.
  ['w3(x,0) c3 b1 r4(x,0) c4 w5(x,5) w6(z,6) c6 w2(x,1) w2(z,1) c2 r1(x,0) w1(y,1) c1', 'c1'],
  // Opacity lets T2 read from T3 instead.
  ['w3(x,1) w4(x,2) c3 c4 w1(x,1) try1 r2(x,1) a1', 'a1'],
])('TMS2 blames only those that could have interfered in the opaque history %s', (history, token) => {
  expect(check(history).verdict).toBe('holds');
  expect(check(history, 'tms2')).toMatchObject({ core: [1, 2], event: { token } });
});
