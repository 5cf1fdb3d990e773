import { verify } from 'tmspec/refinement';
import { describe, expect, test } from 'vitest';
import { Curling, DoubleCirculation, linesOf, StartGap } from '../../../dist/hw/designs/wear-levelling/scheme.js';
import { wearOf } from '../../../dist/hw/designs/wear-levelling/wear.js';

test('the first moves: the hot region goes down, and both regions turn', () => {
  const scheme = new DoubleCirculation({ regions: 3, subregions: 2, lines: 1 });
  const places = (registers) => [0, 1, 2, 3, 4, 5].map((line) => scheme.place(line, registers));
  const once = scheme.after(scheme.registers);
  expect([scheme.registers, once, scheme.after(once)].map(places)).toEqual([
    [0, 1, 2, 3, 4, 5],
    [3, 2, 1, 0, 4, 5],
    [4, 5, 1, 0, 3, 2],
  ]);
});

test.each([2, 3, 4, 5, 6])(
  'with %i regions a hot line comes everywhere just if the counts have no common factor',
  async (regions) => {
    const gcd = (a, b) => (b === 0 ? a : gcd(b, a % b));
    for (const subregions of [2, 3, 4]) {
      const { verdict } = await verify('wear-levelling', {
        property: 'visits-everywhere',
        program: `${regions}x${subregions}x1`,
      });
      expect(verdict).toBe(gcd(regions, subregions) === 1 ? 'holds' : 'violated');
    }
  },
);

/** Ours: nine writes in ten go to the hot region, by Zipf's law, and the rest are spread evenly. */
function sharesOf(shape) {
  const hot = shape.subregions * shape.lines;
  const harmonic = Array.from({ length: hot }, (_, i) => 1 / (i + 1)).reduce((a, b) => a + b);
  return new Float64Array(linesOf(shape)).map((_, i) =>
    i < hot ? 0.9 / (i + 1) / harmonic : 0.1 / (linesOf(shape) - hot),
  );
}

test.each([DoubleCirculation, Curling, StartGap])(
  'the count of wear agrees with a count by the address map (%#)',
  (Scheme) => {
    const shape = { regions: 3, subregions: 2, lines: 2 };
    const [scheme, shares] = [new Scheme(shape), sharesOf(shape)];
    const wear = Array(scheme.cells).fill(0);
    for (let move = 0, { registers } = scheme; move < 40; move++, registers = scheme.after(registers)) {
      for (const [line, share] of shares.entries()) wear[scheme.place(line, registers)] += 10 * share;
      if (move < 39) for (const [, to] of scheme.copies(registers)) wear[to]++;
    }
    expect(wearOf(scheme, shares, 400, 10).most).toBeCloseTo(Math.max(...wear), 6);
  },
);

describe('the wear of the manual', () => {
  const WRITES = 5_000_000;
  const [odd, even] = [
    { regions: 53, subregions: 4, lines: 50 },
    { regions: 52, subregions: 4, lines: 50 },
  ];
  test.each([
    ['none', StartGap, odd, WRITES, 765562, 0],
    ['Start-Gap', StartGap, odd, 100, 338123, 1],
    ['Curling', Curling, odd, 2000, 14842, 20],
    ['DCWL', DoubleCirculation, odd, 2000, 3951, 20],
    ['Curling, 52 regions', Curling, even, 2000, 15151, 20],
    ['DCWL, 52 regions', DoubleCirculation, even, 2000, 15151, 20],
  ])('%s', (_, Scheme, shape, threshold, most, extraPercent) => {
    const wear = wearOf(new Scheme(shape), sharesOf(shape), WRITES, threshold);
    expect([wear.most, 100 * (wear.total / WRITES) - 100].map((figure) => Math.abs(Math.round(figure)))).toEqual([
      most,
      extraPercent,
    ]);
  });
});

test('Table 2 gives the mean reductions of section 4.3', () => {
  const table = [
    [2035628, 607, 227, 96],
    [490317, 4562, 1396, 419],
    [71598, 463, 193, 107],
    [1463800, 1874, 490, 112],
    [4259, 600, 258, 128],
    [63048, 1392, 547, 332],
    [3019, 602, 506, 221],
    [92570, 1628, 770, 395],
    [1985, 863, 336, 80],
  ];
  const mean = (column) => table.reduce((sum, row) => sum + 100 * (1 - row[3] / row[column]), 0) / table.length;
  expect([0, 1, 2].map((column) => mean(column))).toEqual(
    [98.27, 81.16, 57.81].map((printed) => expect.closeTo(printed, 1)),
  );
});

test.each([
  ['w0', 'it starts with a shape'],
  ['1x4x1', 'of two regions or more'],
  ['2x2x1 w4', 'its last line is 3'],
  ['99x99x99', 'at most 256 lines'],
])('refuses %s', (program, message) => expect(verify('wear-levelling', { program })).rejects.toThrow(message));
