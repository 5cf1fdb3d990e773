// The graph solver, which `check` uses only past a few transactions, against the definitions and the other decider.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { histories, opaqueHistories } from '../../../refinement/questions/histories.js';
import { Budget } from '../../../spec/deciders/budget.js';
import { core } from '../../../spec/deciders/core.js';
import { problemOf } from '../../../spec/deciders/footprints.js';
import { RULES } from '../../../spec/deciders/problem.js';
import { findOrder } from '../../../spec/deciders/search.js';
import { restrict, solve, solveByGraph } from '../../../spec/deciders/solve.js';
import { numbered } from '../../../spec/deciders/solver/numbered.js';
import { Polygraph } from '../../../spec/deciders/solver/polygraph.js';
import { validate } from '../../../spec/deciders/validate.js';
import { transactions } from '../../../spec/history/history.js';
import { check, definitions, explain, toHistory, toNotation } from '../../../spec/index.js';

const CRITERIA = [
  'final-state-opacity',
  'strict-serializable',
  'strong-session-serializable',
  'serializable',
  'strong-session-snapshot-isolation',
  'snapshot-isolation',
  'strong-snapshot-isolation',
  'prefix',
];
const range = (n) => Array.from({ length: n }, (_, i) => i + 1);
const posed = (history, criterion) => problemOf(history, transactions(history), RULES[criterion]);

function solved(history, criterion, pruning) {
  const solution = solveByGraph(numbered(posed(history, criterion)), RULES[criterion], new Budget(), pruning);
  if ('order' in solution) validate(history, transactions(history), RULES[criterion], solution);
  return solution;
}

const shapes = (...each) => fc.oneof(...each.map((shape) => histories({ processes: 2, ...shape })));

describe.each(CRITERIA)('%s', (criterion) => {
  test.each([
    [
      'registers',
      shapes({ transactions: 5 }, { transactions: 5, values: 2 }, { transactions: 5, ops: 2, values: 3, keys: ['x'] }),
    ],
    [
      'lists',
      shapes(
        { lists: true },
        { lists: true, values: 2 },
        { lists: true, transactions: 5, ops: 2, values: 2, keys: ['x'] },
      ),
    ],
  ])('on %s, the graph solver equals the definition, with and without pruning', (_, arbitrary) => {
    fc.assert(
      fc.property(arbitrary, (history) => {
        const expected = definitions[criterion](history);
        for (const pruning of [false, true])
          expect('order' in solved(history, criterion, pruning), toNotation(history)).toBe(expected);
        expect(check(history, criterion).verdict).toBe(expected ? 'holds' : 'violated');
      }),
    );
  });

  test('the suspects have no solution among themselves, and a core has none to spare', () => {
    fc.assert(
      fc.property(shapes({ transactions: 12, keys: ['x', 'y', 'z'] }), fc.boolean(), (history, pruning) => {
        const [problem, { suspects }] = [posed(history, criterion), solved(history, criterion, pruning)];
        if (!suspects) return;
        const fails = (ids) => 'suspects' in solve(restrict(problem, new Set(ids)), new Budget());
        const ids = core(problem, suspects, new Budget()).footprints.map(({ id }) => id);
        expect([fails(suspects), fails(ids), ids.some((_, i) => fails(ids.toSpliced(i, 1)))]).toEqual([
          true,
          true,
          false,
        ]);
      }),
      { numRuns: 100 },
    );
  });
});

/** Blind writes and reads of them, in no useful order: choices that propagation alone does not settle. */
const tangled = fc
  .noBias(
    fc.array(fc.array(fc.tuple(fc.nat(5), fc.nat(99)), { minLength: 2, maxLength: 2 }), {
      minLength: 16,
      maxLength: 16,
    }),
  )
  .map((picks) => {
    const writers = picks.slice(0, 7);
    const tokens = picks.map((ops, t) => {
      const accesses = ops.map(([key, pick]) => {
        const sources = [...writers.keys()].filter((w) => writers[w].some(([k]) => k === key));
        return t < 7 ? `w${t}(k${key},${t + 1})` : `r${t}(k${key},${(sources[pick % sources.length] ?? -1) + 1})`;
      });
      return `${accesses.join(' ')} c${t}`;
    });
    return toHistory(tokens.join(' '));
  });

test.each([
  ['serializable', tangled],
  ['serializable', opaqueHistories({ transactions: 30, values: 3 })],
  ['final-state-opacity', histories({ transactions: 10, ops: 2, values: 2 })],
])('for %s, the two deciders agree on histories too long for the definition (%#)', (criterion, arbitrary) => {
  fc.assert(
    fc.property(arbitrary, fc.boolean(), (history, pruning) => {
      expect('order' in solved(history, criterion, pruning)).toBe(
        findOrder(posed(history, criterion), new Budget()) !== undefined,
      );
    }),
  );
});

test('opacity on lists, and on longer histories, names the first bad prefix', () => {
  fc.assert(
    fc.property(shapes({ lists: true }, { transactions: 14, ops: 1 }), (history) => {
      const first = history.events.findIndex(
        (_, at) => check({ events: history.events.slice(0, at + 1) }, 'final-state-opacity').verdict !== 'holds',
      );
      expect(check(history).event?.index ?? -1).toBe(first);
    }),
    { numRuns: 150 },
  );
});

test('real time takes a linear number of edges, even when half of the transactions precede the other half', () => {
  const wave = (ids) => [...ids.map((i) => `b${i}`), ...ids.map((i) => `c${i}`)].join(' ');
  const history = toHistory(`${wave(range(500))} ${wave(range(500).map((i) => i + 500))}`);
  expect(new Polygraph(numbered(posed(history, 'opacity')), RULES.opacity, new Budget()).graph.edges).toBe(1000);
});

test('a shuffled log is solved in work proportional to its length', () => {
  const picks = fc.sample(fc.noBias(fc.nat(299)), 15_000);
  const memory = new Map();
  const sessions = range(6).map(() => []);
  for (const t of range(3000)) {
    const accesses = range(4)
      .map(() => picks.pop())
      .map((key) =>
        t % 2 ? `r${t}(k${key},${memory.get(key) ?? 0})` : `w${t}(k${key},${memory.set(key, t).get(key)})`,
      );
    const process = picks.pop() % 6;
    sessions[process].push(`b${t}@${process} ${accesses.join(' ')} c${t}`);
  }
  for (const criterion of ['serializable', 'snapshot-isolation']) {
    expect(check(sessions.flat().join('\n'), criterion, { steps: 3000 * 5000 }).verdict).toBe('holds');
  }
});

test.each(['serializable', 'strong-session-serializable'])(
  'a counter that wraps, logged by process, is %s',
  (criterion) => {
    const step = (t) => `b${t}@${t % 2} r${t}(x,${(t - 1) % 4}) w${t}(x,${t % 4}) c${t}`;
    const log = range(40).sort((t, u) => (u % 2) - (t % 2));
    const late = 'b50@2 r50(y,1) c50 b51@2 c51 w52(y,1) c52';
    expect(check(`${log.map(step).join(' ')} ${late}`, criterion).verdict).toBe('holds');
  },
);

test('a commit order is verified, and a wrong one changes no verdict', () => {
  const history = 'w1(x,1) w2(x,2) c1 c2 r3(x,1) c3';
  expect(check(history, 'opacity', { order: [2, 1] })).toMatchObject({ verdict: 'holds', hint: 'confirmed' });
  expect(check(history, 'opacity', { order: [1, 2, 3] })).toMatchObject({ verdict: 'holds', hint: 'rejected' });
  expect(check(`${history} r4(x,2) c4`, 'opacity', { order: [2, 1] }).verdict).toBe('violated');
  expect(() => check(history, 'opacity', { order: [9] })).toThrow('no transaction');
});

test.each([
  ['w1(x,1) a1 r2(x,1) c2', 'serializable', 'dirty read (G1a)'],
  ['w1(x,1) w1(x,2) c1 r2(x,1) c2', 'serializable', 'intermediate read (G1b)'],
  ['w1(x,1) w2(y,1) r1(y,1) r2(x,1) c1 c2', 'serializable', 'circular information flow (G1c)'],
  ['app1(x,1) app1(y,1) app2(x,2) app2(y,2) c1 c2 r3(x,[1,2]) r3(y,[2,1]) c3', 'serializable', 'write cycle (G0)'],
  ['r1(x,0) r2(x,0) w1(x,1) w2(x,2) c1 c2', 'serializable', 'lost update (P4)'],
  ['r1(x,0) r2(x,0) w1(x,1) w2(x,2) c1 c2', 'snapshot-isolation', 'lost update (P4)'],
  ['r1(x,0) r2(y,0) w1(y,1) w2(x,1) c1 c2', 'serializable', 'write skew (G2-item)'],
  // Both write x, but only one has read it.
  ['r1(x,0) r2(y,0) w1(y,1) w1(x,3) w2(x,1) c1 c2', 'serializable', 'write skew (G2-item)'],
  ['r2(x,0) r1(y,0) w2(y,1) w2(x,3) w1(x,1) c1 c2', 'serializable', 'write skew (G2-item)'],
  ['r1(x,0) w2(x,1) w2(y,1) c2 r1(y,1) c1', 'snapshot-isolation', 'read skew (G-single)'],
  ['w1(x,1) w2(y,1) c1 c2 r3(x,1) r3(y,0) r4(x,0) r4(y,1) c3 c4', 'snapshot-isolation', 'long fork (G-nonadjacent)'],
  ['b1@1 w1(x,1) c1 b2@1 r2(x,0) c2', 'strong-session-serializable', 'stale read (G-single-process)'],
  ['app1(x,1) c1 r2(x,[1,1]) c2', 'serializable', 'duplicate element'],
])('%s breaks %s by %s', (history, criterion, anomaly) => {
  expect(check(history, criterion).anomaly).toBe(anomaly);
});

test('each edge says where it is in the file', () => {
  expect(explain(check('r1(x,0)\nr2(y,0)\nw1(y,1)\nw2(x,1)\nc1 c2'))).toContain('which T2 overwrites (lines 1, 4).');
});

test.each([
  ['a snapshot that misses a writer of the same key', 'w1(x,1) w2(x,2) c1 c2', [0, 0], 'since its snapshot'],
  ['a snapshot that misses its own session', 'b1@1 w1(x,1) c1 b2@1 r2(x,0) c2', [0, 0], 'session order'],
  ['a snapshot from the future', 'r1(x,1) w2(x,1) c1 c2', [2, 1], 'a snapshot'],
])('the validator rejects %s', (_, text, snapshots, fault) => {
  const history = toHistory(text);
  const witness = { order: [1, 2], committed: [1, 2], snapshots };
  expect(() => validate(history, transactions(history), RULES['strong-session-snapshot-isolation'], witness)).toThrow(
    fault,
  );
});
