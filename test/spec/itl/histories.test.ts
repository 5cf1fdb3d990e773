import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { histories, opaqueHistories } from '../../../refinement/questions/histories.js';
import { Budget } from '../../../spec/deciders/budget.js';
import { check, itl, toHistory, toNotation } from '../../../spec/index.js';
import { satisfies } from '../../../spec/itl/definition.js';
import { FormulaMonitor } from '../../../spec/itl/monitor.js';
import { toInterval } from '../../../spec/itl/trace.js';
import { fifo } from '../../../spec/properties/fifo.js';
import { formulas } from './arbitraries.js';

const truth = (formula, history) => itl.evaluate(formula, history).verdict === 'holds';
const FOUR = ['Local', 'Global', 'Doomed', 'Fresh'];

test.each([
  'idle(1) and not event and next (read(1, "x") and idle(1) and next (value(1, "x", 4) and active(1)))',
  'sometimes (write(2, _, 1) and next ok(2, "y")) and init("x") = 4 and init("y") = 0',
  'sometimes (commit(2) and pending(2) and not committed(2) and next committed(2))',
  'fin (abort(1) and doomed(1) and not aborted) and sometimes (tryAbort and not doomed)',
  '(forall v in values: v = 0 or v = 1 or v = 4) and (exists x in keys: x = "y") and not exists t in txns: t = 3',
])('the atoms: %s', (formula) => {
  expect(truth(formula, 'init(x,4) r1(x,4) w2(y,1) c2 a1')).toBe(true);
});

test.each([
  ['w1(x,1) w1(x,2) r1(x,2) c1 r2(x,2) w2(x,3) c2 r3(x,3) r3(y,0)', []],
  ['w1(x,1) w1(x,2) r1(x,1)', ['Local']],
  ['w1(x,1) a1 r2(x,1)', ['Global']],
  ['w1(x,1) c1 w2(x,2) c2 r3(x,1)', ['Global']],
  ['init(y,4) init(x,2) r1(y,4) w2(y,6) w2(x,4) c2 r1(x,4)', ['Doomed']],
  ['r1(x,0) w2(x,1) c2 c1', ['Fresh']],
])('%s breaks %j', (history, broken) => {
  expect(FOUR.filter((name) => !truth(name, history))).toEqual(broken);
});

test('Local, Global, Doomed and Fresh together imply opacity', () => {
  let met = 0;
  const shape = { transactions: 3 };
  fc.assert(
    fc.property(fc.oneof(histories(shape), histories({ ...shape, values: 2 }), opaqueHistories(shape)), (history) => {
      if (!truth(FOUR.join(' and '), history)) return;
      met++;
      expect(check(history).verdict, toNotation(history)).toBe('holds');
    }),
  );
  expect(met).toBeGreaterThan(100);
});

test('the converse fails', () => {
  const history = 'r1(x,0) w2(x,1) try2 c2 try1 c1';
  expect([check(history).verdict, truth('Fresh', history)]).toEqual(['holds', false]);
});

test.each(['Local', 'Global', 'Doomed', 'ConflictFree("lazy", "rl")', 'ConflictFree("eager", "re")'])(
  'as printed, %s is false on correct histories',
  (name) => {
    for (const history of ['w1(x,1) r1(x,1) c1', 'w1(x,1) c1 r2(x,1) c2', 'r1(x,0) w2(x,1) c2 a1']) {
      expect([truth(name, history), truth(`Printed${name}`, history)]).toEqual([true, false]);
    }
  },
);

test.each([
  ['r1(x,0) w2(x,1) c2 c1', 'lazy', 'rl', false],
  ['r1(x,0) w2(x,1) c1 c2', 'lazy', 'rl', true],
  ['r1(x,0) w2(x,1) c1 c2', 'eager', 're', false],
  ['r1(x,0) w2(x,1) c1 c2', 'eager', 'rl', true],
  ['r1(x,0) w2(x,1) c1 c2', 'eager', 'deferred', false],
  ['w1(x,1) w2(x,2) c2 c1', 'mixed', 're', true],
  // T1 has lost to T2 by the time that it tries, so T3 does not lose to T1.
  ['r1(x,0) w1(y,1) r3(y,0) w2(x,1) c2 try1 a1 c3', 'lazy', 'rl', true],
])('%s under %s %s is conflict-free: %s', (history, detection, arbitration, expected) => {
  expect(truth(`ConflictFree("${detection}", "${arbitration}")`, history)).toBe(expected);
});

const NAMED = [
  ...FOUR,
  'ConflictFree("lazy", "rl")',
  'ConflictFree("mixed", "re")',
  'ConflictFree("eager", "deferred")',
];

test.each(NAMED)('the evaluator equals the definition on %s', (name) => {
  const formula = itl.parse(name);
  fc.assert(
    fc.property(histories({ transactions: 2, ops: 2 }), (history) => {
      return (
        truth(formula, history) ===
        satisfies(formula, toInterval(history, new Budget()).right, 0, history.events.length, new Map())
      );
    }),
    { numRuns: 40 },
  );
});

describe('the monitor accepts what the evaluator does', () => {
  const universe = new Map(Object.entries({ txns: [1, 2, 3], keys: ['x', 'y'], values: [0, 1] }));
  const history = histories({ transactions: 3, ops: 2, values: 2 });

  /** Watches are merged by key, as a search merges them, so a key that forgets too much shows. */
  function watcher(formula) {
    const monitor = new FormulaMonitor(formula, universe);
    const known = new Map();
    const merged = (watch) =>
      known.get(monitor.key(watch)) ?? known.set(monitor.key(watch), watch).get(monitor.key(watch));
    return ({ events }) => events.reduce((watch, event) => merged(monitor.step(watch, event)), monitor.start).accepts;
  }

  test.each(NAMED)('on %s', (name) => {
    const accepts = watcher(itl.parse(name));
    fc.assert(
      fc.property(history, (each) => accepts(each) === truth(name, each)),
      { numRuns: 150 },
    );
  });

  test('on any formula', () => {
    const atoms = (bound) => {
      const tx = fc.oneof(
        fc.constantFrom(1, 2, undefined, itl.nextValue(1)),
        ...bound.map((name) => fc.constant(itl.variable(name))),
      );
      const names = [
        'event',
        'read',
        'write',
        'value',
        'commit',
        'abort',
        'idle',
        'active',
        'pending',
        'committed',
        'doomed',
      ];
      return fc.oneof(
        { weight: 4, arbitrary: fc.tuple(fc.constantFrom(...names), tx).map(([name, t]) => itl.atom(name, t)) },
        fc.tuple(fc.constantFrom('value', 'write', 'ok'), tx).map(([name, t]) => itl.atom(name, t, 'x')),
        tx.map((t) => itl.eq(t ?? 1, 1)),
      );
    };
    fc.assert(
      fc.property(
        fc.noBias(formulas(atoms, ['txns', 'values', [1, 2]], 4)),
        fc.array(history, { minLength: 3, maxLength: 3 }),
        (formula, some) => {
          const accepts = watcher(formula);
          return some.every((each) => accepts(each) === truth(formula, each));
        },
      ),
    );
  });
});

test.each([
  ['w1(slot1,1) c1 w2(slot2,2) c2 r3(slot1,1) c3 r4(slot2,2) c4', true],
  ['w1(slot1,1) try1 r2(slot1,1) c2', true],
  ['w1(slot1,1) w2(slot1,1) c1 c2', false],
  ['w1(slot1,1) c1 r2(slot1,1) r3(slot1,1) c2 c3', false],
  ['w1(slot1,1) c1 w2(slot2,2) c2 r3(slot2,2) c3 r4(slot1,1) c4', false],
  ['r1(slot1,1) c1 w2(slot1,1) c2', false],
])('%s is FIFO: %s', (history, expected) => {
  expect(fifo(toHistory(history))).toBe(expected);
});
