import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Budget } from '../../../spec/deciders/budget.js';
import { InputError, itl } from '../../../spec/index.js';
import { satisfies } from '../../../spec/itl/definition.js';
import { toInterval } from '../../../spec/itl/trace.js';
import { stateFormulas, traces } from './arbitraries.js';

const { and, chop, empty, more, not, or, skip, star, TRUE } = itl;
const truth = (formula, trace) => itl.evaluate(formula, trace).verdict === 'holds';
const defined = (formula, trace, i = 0, j = trace.length - 1, bindings = new Map()) =>
  satisfies(formula, toInterval(trace, new Budget()).right, i, j, bindings);
const COUNTER = [{ A: 0 }, { A: 1 }, { A: 2 }];

test.each([
  ...[
    'skip;skip',
    '(skip;skip)*',
    'halt(A=2)',
    'fin(A=1);(A=1)',
    'bm(next A=A+1)',
    'da(A=0 and skip)',
    'fin A - A = 2',
    '-7 / 2 = -3',
  ].map((text) => [text, true]),
  ...['skip', 'halt(A>=1)', 'always(next A=A+1)', 'sometimes(A=0 and skip)', 'false*', '1 / A = 0', '1 / A != 0'].map(
    (text) => [text, false],
  ),
  ['9007199254740992 + 1 = 9007199254740993 and 9007199254740993 != 9007199254740992', true],
])('on A = 0, 1, 2, %s is %s', (text, expected) => {
  expect([truth(text, COUNTER), defined(itl.parse(text), COUNTER)]).toEqual([expected, expected]);
});

test.each([
  ['short traces', stateFormulas(4), traces(1, 6), 2000],
  [
    'traces that span several words of a row',
    stateFormulas(2).filter((f) => !/\*(?! [-\w(])/.test(itl.print(f))),
    traces(30, 70),
    100,
  ],
])('the evaluator equals the definition on %s', (_, formula, trace, numRuns) => {
  fc.assert(
    fc.property(formula, trace, (f, states) => truth(f, states) === defined(f, states)),
    { numRuns },
  );
});

const operands = fc.tuple(stateFormulas(2), stateFormulas(2), stateFormulas(2));
const law = (sides, lengths = traces(1, 40)) =>
  fc.property(operands, lengths, (fs, trace) => {
    const [left, right] = sides(...fs);
    return truth(left, trace) === truth(right, trace);
  });

describe('the algebra', () => {
  test.each(
    Object.entries({
      'chop is associative': (f, g, h) => [chop(chop(f, g), h), chop(f, chop(g, h))],
      'empty is its left unit': (f) => [chop(empty, f), f],
      'and its right unit': (f) => [chop(f, empty), f],
      'chop distributes over or': (f, g, h) => [chop(f, or(g, h)), or(chop(f, g), chop(f, h))],
      'star unfolds': (f) => [star(f), or(empty, chop(and(f, more), star(f)))],
      'next is skip, then': (f) => [itl.next(f), chop(skip, f)],
      'sometimes is true, then': (f) => [itl.sometimes(f), chop(TRUE, f)],
      'da is a chop on both sides': (f) => [itl.da(f), chop(TRUE, f, TRUE)],
      'halt is fin, and not before': (f) => [itl.halt(f), and(itl.fin(f), itl.bm(not(f)))],
    }),
  )('%s', (_, sides) => fc.assert(law(sides)));

  test.each([
    ['always', 'sometimes'],
    ['bi', 'di'],
    ['ba', 'da'],
    ['bm', 'dm'],
  ])('%s is dual to %s in the definition', (box, diamond) => {
    fc.assert(
      fc.property(
        stateFormulas(2),
        traces(1, 6),
        (f, trace) => defined(itl[box](f), trace) === !defined(itl[diamond](not(f)), trace),
      ),
    );
  });

  test('the laws catch a chop that does not share its middle state', () => {
    const unshared = (f, g) => chop(f, skip, g);
    expect(fc.check(law((f) => [unshared(empty, f), f])).failed).toBe(true);
    expect(truth(unshared(skip, skip), COUNTER)).toBe(false);
  });
});

describe('explanations', () => {
  test('every reason is true by the definition, and every split is one', () => {
    const verify = (reason, trace) => {
      const { formula, holds, interval, bindings, split, because } = reason;
      const statics = new Map(Object.entries(bindings).map(([name, value]) => [name, Number(value)]));
      const f = itl.parse(formula);
      expect(defined(f, trace, ...interval, statics)).toBe(holds);
      const cuts = [interval[0], ...(split ?? []), interval[1]];
      for (let k = 1; split?.length && k < cuts.length; k++) {
        expect(defined(f.kind === 'chop' && k === 2 ? f.g : f.f, trace, cuts[k - 1], cuts[k], statics)).toBe(true);
      }
      for (const each of because) verify(each, trace);
    };
    fc.assert(
      fc.property(stateFormulas(3), traces(1, 6), (f, trace) => verify(itl.evaluate(f, trace).reason, trace)),
      { numRuns: 2000 },
    );
  });

  test('a false formula names the subinterval, the bindings and the subformula', () => {
    expect(itl.explain(itl.evaluate('forall n in 0..3: ba (skip implies fin A != n + 2)', COUNTER))).toMatch(
      /with n = 0: .*fin A != n \+ 2 is false on 1\.\.2: fin A is 2/s,
    );
  });

  test('a true chop names its split', () => {
    expect(itl.evaluate('fin A = 1 ; true', COUNTER).reason.split).toEqual([1]);
  });
});

describe('the syntax', () => {
  test('printing and parsing round-trip', () => {
    fc.assert(
      fc.property(stateFormulas(4), (f) => void expect(itl.parse(itl.print(f))).toEqual(f)),
      { numRuns: 2000 },
    );
  });

  test.each([
    ['p implies q implies r', 'p implies (q implies r)'],
    ['p and skip ; q or r implies s', '((p and skip) ; (q or r)) implies s'],
    ['not p and always A = 1', '(not p) and (always (A = 1))'],
    ['next A = A + 2 * B', '(next A) = (A + (2 * B))'],
    ['skip ; next p*', 'skip ; (next (p*))'],
    ['p and forall a, b in 1..2: q or r', 'p and (forall a in 1..2: (forall b in 1..2: (q or r)))'],
  ])('%s is %s', (text, bracketed) => {
    expect(itl.parse(text)).toEqual(itl.parse(bracketed));
  });

  test.each([
    ['always (A = 1', 14, "expected ')'"],
    ['A = = 1', 5, 'expected a formula or a term'],
    ['A + 1', 1, 'where a formula is needed'],
    ['1 < A < 3', 1, 'where a term is needed'],
    ['p & q', 3, "unexpected '&'"],
    ['A = "x', 5, 'not closed'],
    ['forall n: p', 9, "expected 'in'"],
    ['p q', 3, 'expected an operator'],
    ['Stale(1, 2)', 1, 'is written Stale(t)'],
    ['', 1, 'the formula ends'],
  ])('%j fails at column %i', (text, column, reason) => {
    expect(() => itl.parse(text)).toThrow(expect.objectContaining({ column, reason: expect.stringContaining(reason) }));
  });

  test.each([
    `${'('.repeat(5000)}p`,
    `${'not '.repeat(1000)}p`,
    `p${' and p'.repeat(1000)}`,
    `p${'*'.repeat(1000)}`,
    ' '.repeat(30_000),
  ])('input past a limit is refused (%#)', (text) => {
    expect(() => itl.parse(text)).toThrow('limit');
  });

  test('a damaged formula is a formula or a located error', () => {
    fc.assert(
      fc.property(stateFormulas(3), fc.nat(), fc.nat(4), fc.string({ maxLength: 2 }), (f, at, cut, paste) => {
        const text = itl.print(f);
        const damaged = text.slice(0, at % text.length) + paste + text.slice((at % text.length) + cut);
        try {
          const parsed = itl.parse(damaged);
          expect(itl.parse(itl.print(parsed))).toEqual(parsed);
        } catch (error) {
          expect(error).toMatchObject({ name: 'InputError', column: expect.any(Number) });
        }
      }),
    );
  });
});

test.each([
  ['true or C = 1', COUNTER, "unknown variable 'C'; there is A"],
  ['not ready', COUNTER, "unknown variable 'ready'"],
  ['not A', COUNTER, 'which is no boolean'],
  ['always A >= 0', '{"A":1}\n\n{"B":1}', "line 3: 'A' has no number"],
  ['A + 1 = 2', [{ A: '1' }], 'which is no integer'],
  ['forall n in {"a"}: n < 1', COUNTER, 'which is no number'],
  ['forall n in 0..A: true', COUNTER, 'a static term is needed'],
  ['forall n in 0..999999999: true', COUNTER, 'more than 100000 values'],
  ['Local', COUNTER, "unknown domain 'txns'"],
  ['sometimes read(1, x)', 'r1(x,0)', 'A key is written in quotes'],
  ['sometimes comit', 'c1', "unknown atom 'comit'"],
  ['commit(1, 2)', 'c1', 'at most 1'],
  ['ConflictFree("lazzy", "rl")', 'c1', 'not "lazzy"'],
  ['true', '{"A":1}\n[1]', 'line 2: state 1 should be an object'],
  ['true', '{"A":1}\n{"A":', 'line 2, column'],
  ['true', [], 'no states'],
])('%s on %j is an error', (formula, trace, message) => {
  expect(() => itl.evaluate(formula, trace)).toThrow(InputError);
  expect(() => itl.evaluate(formula, trace)).toThrow(message);
});

test('work grows linearly for forward formulas, and a spent budget is unknown', () => {
  const long = Array.from({ length: 50_000 }, (_, A) => ({ A }));
  const formula =
    'always (A < 9 implies sometimes A = 10) and halt A = 49999 and fin A > 0 and ba A >= 0 and (always A < 7 ; true)';
  expect(itl.evaluate(formula, long, { steps: 50 * long.length }).verdict).toBe('holds');
  expect(itl.evaluate(formula, long, { steps: long.length })).toEqual({ verdict: 'unknown', budget: 'steps' });
  expect(itl.evaluate('skip*', long)).toEqual({ verdict: 'unknown', budget: 'memory' });
});
