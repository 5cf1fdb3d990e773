import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Budget } from '../../../spec/deciders/budget.js';
import { memory } from '../../../spec/index.js';
import * as axioms from '../../../spec/memory/axioms.js';
import { definedExecutions, executionOf, isMemoryOrder } from '../../../spec/memory/definition.js';
import { enumerate } from '../../../spec/memory/enumerate.js';
import { outcomeOf, showOutcome } from '../../../spec/memory/execution.js';
import { readWords } from '../../../spec/memory/notation.js';
import { illFormed, isRelay, programOrder } from '../../../spec/memory/program.js';
import { interleaving } from '../../../spec/memory/witness.js';

const { memoryModels } = axioms;

function executions(model, program) {
  const all = [];
  enumerate(model, program, { budget: new Budget(), found: (execution) => void all.push(execution) });
  return all;
}
const distinct = (program, all) => [...new Set([...all].map((each) => showOutcome(outcomeOf(program, each))))].sort();
const outcomes = (model, text) => distinct(readWords(text), executions(memoryModels[model] ?? model, readWords(text)));
const within = (some, all) => some.every((each) => all.includes(each));

const numbered = (threads) => {
  let value = 0;
  return threads.map((words) => words.join(' ').replace(/#/g, () => ++value)).join(' | ');
};
const programs = (words, ...lengths) =>
  fc
    .noBias(
      fc.tuple(
        ...lengths.map((maxLength, i) =>
          fc.array(fc.constantFrom(...words(i)), { minLength: maxLength - 1, maxLength }),
        ),
      ),
    )
    .map(numbered);
const x86 = () => ['Lx', 'Ly', 'Sx#', 'Sy#', 'Sx#', 'Sy#', 'Xx#', 'F'];
const relaying = (i) => ['La', 'Sa#', 'La', 'Sa#', 'Lc', 'A>m', 'A<m', `A>${1 - i}`, `A<${1 - i}`, 'B>m', 'B<m'];

/** Well-formed programs that can finish: the tokens of two segments wander among three processors. */
const wandering = (steps) =>
  fc
    .noBias(
      fc.array(fc.tuple(fc.constantFrom('A', 'A', 'B'), fc.nat(3), fc.nat(1), fc.boolean()), {
        maxLength: steps,
        size: 'max',
      }),
    )
    .map((moves) => {
      const threads = [['A<m'], ['B<m'], []];
      const holder = { A: 0, B: 1 };
      for (const [segment, what, other, direct] of moves) {
        const [from, to] = [holder[segment], (holder[segment] + 1 + other) % 3];
        const address = segment === 'A' ? 'a' : 'c';
        if (what < 2) threads[from].push(what ? `L${address}` : `S${address}#`);
        else {
          threads[from].push(`${segment}>${direct ? to : 'm'}`);
          threads[to].push(`${segment}<${direct ? from : 'm'}`);
          holder[segment] = to;
        }
      }
      return numbered(threads);
    });

const wellFormed = wandering(6);
/** Without the hand-over rule, relays interleave in very many ways. */
const short = wandering(3);

test.each(memory.models)('under %s, the enumerator equals the definition', (name) => {
  const [model, words] = [memoryModels[name], name === 'tso' || name === 'sc' ? x86 : relaying];
  fc.assert(
    fc.property(programs(words, 3, 3), (text) => {
      const program = readWords(text);
      const found = executions(model, program);
      expect(distinct(program, found)).toEqual(distinct(program, definedExecutions(model, program)));
      expect(found.every(({ order }) => isMemoryOrder(model, program, order))).toBe(true);
    }),
    { numRuns: 150 },
  );
});

describe('the theorems of SRS', () => {
  const any = fc.oneof(programs(relaying, 4, 4), short);

  test('13: with the ordered pair condition it is sequentially consistent', () => {
    fc.assert(fc.property(any, (text) => within(outcomes('srs-op', text), outcomes('sc', text))));
  });

  test('3: the witness is an interleaving that keeps the relay order, and replays to the same outcome', () => {
    let replayed = 0;
    fc.assert(
      fc.property(any, (text) => {
        const program = readWords(text);
        for (const execution of executions(memoryModels['srs-op'], program).slice(0, 20)) {
          const witness = interleaving(execution.order);
          expect(witness).toHaveLength(execution.order.length);
          expect(isMemoryOrder(memoryModels.sc, program, witness)).toBe(true);
          expect(witness.filter(isRelay)).toEqual(execution.order.filter(isRelay));
          expect(outcomeOf(program, executionOf({}, witness))).toEqual(outcomeOf(program, execution));
          replayed++;
        }
      }),
    );
    expect(replayed).toBeGreaterThan(500);
  });

  test.each(['srs-chained', 'srs-op-token'])('on well-formed programs, %s is SC with tokens', (model) => {
    fc.assert(
      fc.property(wellFormed, (text) => {
        expect(illFormed(readWords(text))).toBeUndefined();
        expect(outcomes(model, text)).toEqual(outcomes('sc-token', text));
        expect(outcomes(model, text)).not.toEqual([]);
      }),
    );
  });

  test('as printed it is not: search finds a token that passes through a processor', () => {
    const { counterexample } = fc.check(
      fc.property(wellFormed, (text) => within(outcomes('srs-token', text), outcomes('sc-token', text))),
      { numRuns: 5000 },
    );
    expect(counterexample[0]).toMatch(/([AB])<[\dm][^|]* \1>[\dm]/);
  });

  test('search finds the two-hop stale read itself', () => {
    const stale = (text) =>
      text.match(/S/g)?.length === 1 &&
      outcomes('srs-token', text).some(
        (each) => /loads \[0\]/.test(each) && !outcomes('sc-token', text).includes(each),
      );
    const { counterexample } = fc.check(
      fc.property(wellFormed, (text) => !stale(text)),
      { numRuns: 20_000 },
    );
    expect(stale(counterexample[0])).toBe(true);
    expect(outcomes('srs-chained', counterexample[0])).toEqual(outcomes('sc-token', counterexample[0]));
  });
});

describe('the axioms bite', () => {
  const replacing = (level, old, ...others) => ({
    ...memoryModels[level],
    axioms: [...memoryModels[level].axioms.filter((each) => each !== old), ...others],
  });
  const breaksTheorem13 = (model, arbitrary) =>
    fc.check(
      fc.property(arbitrary, (text) => within(outcomes(model, text), outcomes('sc', text))),
      { numRuns: 5000 },
    ).failed;

  test.each([axioms.formula1, axioms.formula2, axioms.formula3])(
    'without $name, search refutes Theorem 13',
    (axiom) => {
      expect(breaksTheorem13(replacing('srs-op', axiom), programs(relaying, 3, 1))).toBe(true);
    },
  );

  test('so it does when Formula 6 holds only within a segment', () => {
    const perSegment = { name: '6', orders: (a, b) => programOrder(a, b) && isRelay(a) && a.segment === b.segment };
    const atomics = programs(() => ['TMSa#', 'TMLa', 'TMSc#', 'TMLc'], 2, 2);
    expect(breaksTheorem13(replacing('srs-op', axioms.formula6, perSegment), atomics)).toBe(true);
  });

  test('and when a RelayFrom may precede its RelayTo', () => {
    const unordered = (axiom) => ({
      ...axiom,
      orders: (a, b, context) => axiom.orders(a, b, { ...context, relays: [...context.relays, ...context.relays] }),
    });
    const model = { ...memoryModels['srs-op'], axioms: memoryModels['srs-op'].axioms.map(unordered) };
    expect(
      within(outcomes(model, 'B<1 Lc Sa1 A>1 | A<0 La Sc1 B>0'), outcomes('sc', 'B<1 Lc Sa1 A>1 | A<0 La Sc1 B>0')),
    ).toBe(false);
  });

  test('Formulas 4 and 5 carry a hand-over, but are redundant under the ordered pair condition', () => {
    expect(outcomes(replacing('srs-token', axioms.formulas4and5), 'Sa1 Sb1 A>1 | A<0 Lb La')).toHaveLength(4);
    const without = replacing('srs-op', axioms.formulas4and5);
    fc.assert(
      fc.property(short, (text) => void expect(outcomes(without, text)).toEqual(outcomes('srs-op', text))),
      { numRuns: 100 },
    );
  });
});

describe('the oracle', () => {
  test.each([
    ['Sx1 Ly=0 | Sy1 Lx=0', 'tso', 'allowed, in this memory order'],
    ['Sx1 Ly=0 | Sy1 Lx=0', 'sc', 'P0.1 store x := 1 < P0.2 load y  (program order)'],
    ['Sx1 F Ly=0 | Sy1 F Lx=0', 'tso', 'a fence keeps its order'],
    ['Sx1 Lx=1 Ly=0 | Sy1 Ly=1 Lx=0', 'tso', 'allowed'],
    ['Sx1 Lx=0', 'tso', 'coherence'],
    ['Xx1=0 | Xx2=0', 'tso', 'forbidden'],
    ['Lx=5', 'sc', 'nothing stores the 5'],
    ['Sa1 A>1 | A<0 La=0', 'srs', 'allowed'],
    ['Sa1 A>1 | A<0 La=0', 'srs-token', 'Formulas 4 and 5'],
    ['Sa1 | La', 'srs-op', 'the ordered pair condition'],
    ['A<1 A>1 | A<0 A>0', 'srs-token', 'the relays cannot all take place'],
  ])('%s under %s', (text, model, sentence) => {
    expect(memory.explain(memory.allows(text, model))).toContain(sentence);
  });

  test.each(['sc', 'tso'])('under %s it allows exactly the outcomes, and each cycle is closed', (model) => {
    fc.assert(
      fc.property(programs(x86, 3, 3), fc.array(fc.nat(2), { minLength: 6 }), (text, values) => {
        const seen = [];
        const observed = text.replace(/[LX]\w+/g, (word) => `${word}=${seen[seen.push(values[seen.length]) - 1]}`);
        const { verdict, cycles = [] } = memory.allows(observed, model);
        expect(verdict === 'allowed').toBe(
          memory.outcomes(text, model).outcomes.some(({ loads }) => String(loads) === String(seen)),
        );
        for (const cycle of cycles)
          expect(cycle.map(({ after }) => after)).toEqual([...cycle.slice(1), cycle[0]].map(({ before }) => before));
      }),
    );
  });

  test('final values can be observed too', () => {
    const final = (x, y) => memory.allows('Sx1 Sy2 | Sy1 Sx2', 'tso', { final: { x, y } }).verdict;
    expect([final(2, 2), final(1, 1)]).toEqual(['allowed', 'forbidden']);
  });

  test('no outcome is no pass, and a spent budget is unknown', () => {
    expect(memory.outcomes('Sa1 | La', 'srs-op')).toEqual({ verdict: 'racy or deadlocked' });
    expect(memory.outcomes('Sx1 Ly | Sy1 Lx', 'sc', { steps: 5 })).toEqual({ verdict: 'unknown', budget: 'steps' });
  });

  test.each([
    ['Qx', 'sc', 'is no instruction'],
    ['F', 'srs', 'no swaps, fences'],
    ['A>m', 'tso', 'no relays'],
    ['A>3', 'srs', 'cannot relay with P3'],
    ['La', 'pso', 'unknown memory model'],
  ])('refuses %s under %s', (text, model, message) => {
    expect(() => memory.outcomes(text, model)).toThrow(message);
  });
});
