import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Numbering } from '../../../hw/machine/numbering.js';

const { data } = fc.letrec((tie) => ({
  data: fc.oneof(
    { maxDepth: 2 },
    fc.constantFrom(0, 1, '0', 'a', null, undefined, false, Number.NaN),
    fc.array(tie('data'), { maxLength: 2 }),
    fc.dictionary(fc.constantFrom('a', 'b', '0'), tie('data'), { maxKeys: 2, noNullPrototype: true }),
  ),
}));

test('equal data, and only equal data, has the same number', () => {
  const numbering = new Numbering();
  fc.assert(
    fc.property(data, data, (a, b) => {
      expect(numbering.of(a) === numbering.of(b)).toBe(isDeepStrictEqual(a, b));
      expect(numbering.of(structuredClone(a))).toBe(numbering.of(a));
      expect(numbering.values[numbering.of(a)]).toEqual(a);
    }),
  );
  expect(numbering.of({ a: 1, b: 2 })).toBe(numbering.of({ b: 2, a: 1 }));
});

test('tells apart so many values that their hashes collide', () => {
  const numbering = new Numbering();
  const pairs = Array.from({ length: 100_000 }, (_, i) => [i % 317, Math.floor(i / 317)]);
  const numbers = pairs.flatMap(([a, b]) => [numbering.of([a, b]), numbering.of({ a, b })]);
  expect(new Set(numbers).size).toBe(numbers.length);
});

test('freezes a copy, and refuses what is not plain data', () => {
  const numbering = new Numbering();
  const list = [];
  expect(() => numbering.values[numbering.of({ list })].list.push(1)).toThrow(TypeError);
  expect(() => numbering.of({ set: new Set() })).toThrow('holds a Set');
  expect(() => numbering.of([() => 0])).toThrow('holds a Function');
  list.push(list);
  expect(() => numbering.of(list)).toThrow('cyclic');
});
