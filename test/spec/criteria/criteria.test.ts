import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { histories, opaqueHistories } from '../../../refinement/questions/histories.js';
import { conflict } from '../../../spec/criteria/conflict.js';
import { implies, SYNONYMS } from '../../../spec/criteria/implications.js';
import { prefix, transactions } from '../../../spec/history/history.js';
import { check, criteria, definitions, toHistory, toNotation } from '../../../spec/index.js';

const anyHistory = fc.oneof(
  histories(),
  histories({ values: 2, processes: 2 }),
  histories({ transactions: 5, ops: 2, values: 3, keys: ['x'], processes: 3 }),
);
const holds = (history, criterion) => check(history, criterion).verdict === 'holds';
const prefixes = (history) => history.events.map((_, at) => prefix(history, at + 1));

// The weaker levels need histories that are more often wrong: levels.test.ts.
describe.each(criteria.filter((criterion) => implies(criterion, 'snapshot-isolation') && !SYNONYMS[criterion]))(
  '%s',
  (criterion) => {
    test('the decider equals the definition, on histories of both verdicts', () => {
      const verdicts = { holds: 0, violated: 0 };
      fc.assert(
        fc.property(anyHistory, (history) => {
          const { verdict } = check(history, criterion);
          verdicts[verdict]++;
          expect(verdict, toNotation(history)).toBe(definitions[criterion](history) ? 'holds' : 'violated');
        }),
      );
      expect(Math.min(verdicts.holds, verdicts.violated)).toBeGreaterThan((verdicts.holds + verdicts.violated) / 20);
    });

    test('a violation survives the text notation', () => {
      fc.assert(
        fc.property(anyHistory, (history) => {
          const [exact, lossy] = [holds(history, criterion), holds(toNotation(history), criterion)];
          // The notation makes reads atomic, which can only add conflicts.
          expect(lossy).toBe(criterion === 'conflict-opacity' ? exact && lossy : exact);
        }),
      );
    });
  },
);

const IMPLIES = Object.fromEntries(
  criteria.map((strong) => [strong, criteria.filter((weak) => implies(strong, weak))]),
);

/** For each criterion, a history that meets it and only what it implies. */
const SEPARATES = {
  tms2: 'b1 w2(x,1) c2 r1(x,0) c1',
  'conflict-opacity': 'r1(x,0) w2(x,1) c2 w1(y,1) c1',
  opacity: 'b1 w2(x,1) c2 r1(x,0) w1(y,1) c1',
  'final-state-opacity': 'w1(x,1) r2(x,1) c1 c2',
  'strict-serializable': 'r1(x,0) w2(x,1) w2(y,1) c2 r1(y,1) a1',
  linearizable: 'r1(x,0) w2(x,1) w2(y,1) c2 r1(y,1) a1',
  'strong-session-serializable': 'w1(x,1) c1 r2(x,0) c2',
  sequential: 'w1(x,1) c1 r2(x,0) c2',
  'repeatable-read': 'b1@1 w1(x,1) c1 b2@1 r2(x,0) c2',
  'strong-snapshot-isolation': 'r1(x,0) r2(y,0) w1(y,1) w2(x,1) c1 c2',
  'strong-session-parallel-snapshot-isolation': 'w1(x,1) c1 w2(y,1) c2 r3(x,1) r3(y,0) c3 r4(x,0) r4(y,1) c4',
  'parallel-snapshot-isolation': 'b1@1 w1(x,1) c1 w2(y,1) c2 r3(x,1) r3(y,0) c3 b4@1 r4(x,0) r4(y,1) c4',
  'strong-session-prefix': 'r1(x,0) r2(x,0) w1(x,1) w2(x,2) c1 c2',
  prefix: 'b1@1 r1(x,0) w1(x,1) c1 b2@1 r2(x,0) w2(x,2) c2',
  'strong-session-causal':
    'r1(z,0) w1(z,1) w1(x,1) c1 r2(z,0) w2(z,2) w2(y,1) c2 r3(x,1) r3(y,0) c3 r4(x,0) r4(y,1) c4',
  causal: 'b1@1 r1(z,0) w1(z,1) w1(x,1) c1 r2(z,0) w2(z,2) w2(y,1) c2 r3(x,1) r3(y,0) c3 b4@1 r4(x,0) r4(y,1) c4',
  'strong-session-read-atomic': 'w1(x,1) c1 r2(x,1) w2(y,1) c2 r3(y,1) r3(x,0) c3',
  'read-atomic': 'b1@1 w1(x,1) c1 r2(x,1) w2(y,1) c2 b3@1 r3(y,1) r3(x,0) c3',
  'read-committed': 'r2(x,0) w1(x,1) w1(y,1) c1 r2(y,1) c2',
  'read-uncommitted': 'w1(x,1) r2(x,1) a1 c2',
  serializable: 'b1@1 w1(x,1) c1 b2@1 r2(x,0) c2',
  'strong-session-snapshot-isolation': 'r1(x,0) w1(y,1) c1 r2(y,0) w2(x,1) c2',
  'snapshot-isolation': 'b1@1 r1(x,0) w1(y,1) c1 b2@1 r2(y,0) w2(x,1) c2',
};

test('the implications between the criteria hold', () => {
  fc.assert(
    fc.property(anyHistory, (history) => {
      const met = criteria.filter((criterion) => holds(history, criterion));
      expect(met).toEqual(expect.arrayContaining(met.flatMap((criterion) => IMPLIES[criterion])));
    }),
  );
});

test.each(criteria)('%s implies nothing else', (criterion) => {
  const history = toHistory(SEPARATES[criterion]);
  const expected = new Set([criterion, ...IMPLIES[criterion]]);
  expect(new Set(criteria.filter((each) => definitions[each](history)))).toEqual(expected);
  expect(new Set(criteria.filter((each) => holds(history, each)))).toEqual(expected);
});

test.each(['opacity', 'tms2', 'conflict-opacity'])('%s is prefix-closed', (criterion) => {
  fc.assert(
    fc.property(anyHistory, (history) => {
      fc.pre(holds(history, criterion));
      expect(prefixes(history).every((each) => holds(each, criterion))).toBe(true);
    }),
  );
});

test('final-state opacity is not prefix-closed: search finds a history that shows it', () => {
  const criterion = 'final-state-opacity';
  const closed = (history) => !holds(history, criterion) || prefixes(history).every((each) => holds(each, criterion));
  const { counterexample } = fc.check(fc.property(histories(), closed), { numRuns: 20_000 });
  expect(definitions[criterion](counterexample[0])).toBe(true);
  expect(definitions.opacity(counterexample[0])).toBe(false);
});

test('opacity names the first event at which the history goes wrong', () => {
  fc.assert(
    fc.property(anyHistory, (history) => {
      const first = prefixes(history).findIndex((each) => !definitions['final-state-opacity'](each));
      expect(check(history).event?.index ?? -1).toBe(first);
    }),
  );
});

test('the opaque arbitrary yields only TMS2 histories', () => {
  const history = fc.oneof(opaqueHistories(), opaqueHistories({ values: 2 }));
  fc.assert(fc.property(history, definitions.tms2));
});

test.each([
  ['a commit-pending writer may be read', 'w1(x,1) try1 r2(x,1) c2', 'holds'],
  ['or ignored', 'w1(x,1) try1 r2(x,0) c2', 'holds'],
  ['but not both', 'w1(x,1) try1 r2(x,1) c2 r3(x,0)', 'violated'],
  ['nor read and then aborted', 'w1(x,1) try1 r2(x,1) a1', 'violated'],
  ['a repeated value may come from either writer', 'w1(x,1) c1 w2(x,2) c2 w3(x,1) c3 r4(x,1) c4', 'holds'],
  ['the initial value may be written back', 'w1(x,1) c1 w2(x,0) c2 r3(x,0) c3', 'holds'],
  ['a value that comes back too late does not help', 'w1(x,1) c1 r2(x,0) w3(x,0) c3 c2', 'violated'],
  ['an intermediate value is never seen', 'w1(x,1) w1(x,2) c1 r2(x,1)', 'violated'],
  [
    'null is a value like any other',
    'init(x,null) r1(x,null) w1(x,0) r1(x,0) w1(x,null) r1(x,null) c1 r2(x,0)',
    'violated',
  ],
  ['the string "1" is not the number', 'w1(x,1) c1 r2(x,"1")', 'violated'],
  ['long integers stay apart', 'w1(x,9007199254740993) c1 r2(x,9007199254740992)', 'violated'],
  ['the example of the manual', 'init(y,4) b1 r1(x,0) w2(x,1) try2 r1(y,4) c2 a1', 'holds'],
])('%s', (_, history, verdict) => {
  expect(check(history).verdict).toBe(verdict);
  expect(check(history, 'tms2').verdict).toBe(verdict);
});

// The definition, the decider and the validator all call `conflict`, so comparing them cannot find a fault in it.
test.each([
  ['b2 w1(x,1) c1 r2(x,1)', 'wr'],
  ['b2 w1(x,1) c1 w2(x,2) c2', 'ww'],
  ['r1(x,0) w2(x,2) c2', 'rw'],
  ['b2 r1(x,0) c1 r2(x,0) c2', undefined],
  ['b2 w1(x,1) c1 r2(y,0) c2', undefined],
  ['r1(x,0) w2(y,2) c2', undefined],
  ['w1(x,1) r2(x,0) c1', undefined],
  ['w2(x,2) try2 r1(x,0) c2', undefined],
  ['w1(x,1) w2(x,2) try2 c1 c2', undefined],
  ['b2 w1(x,1) a1 r2(x,0) w2(x,2) c2', undefined],
  ['b2 w1(x,1) c1 w2(x,2) r2(x,2) try2 a2', undefined],
  ['w1(x,1) r1(x,1) w2(x,2) c2', undefined],
  ['r1(x,0) w2(x,2) try2 a2', undefined],
])('in %s, the conflict that puts T1 before T2 is %s', (history, kind) => {
  const [t, u] = transactions(toHistory(history)).sort((a, b) => a.id - b.id);
  expect(conflict(t, u, u.status === 'committed')).toEqual(kind && { kind, key: 'x' });
});

test('conflict opacity respects real time, also between transactions that share no key', () => {
  const history = toHistory('r3(x,0) w1(x,1) c1 r2(y,0) c2 w3(y,1) c3');
  expect([definitions['conflict-opacity'](history), holds(history, 'conflict-opacity')]).toEqual([false, false]);
});
