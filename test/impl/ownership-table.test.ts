import { assertHolds, assertViolates } from 'tmspec/refinement';
import { describe, expect, test } from 'vitest';
import { collisionRisk, expectedCollisions } from '../../dist/impl/ownership-table/birthday.js';
import { ownershipTable, Tagged, Tagless, table } from '../../dist/impl/ownership-table/reference.js';
import { oneEntry, stalling, taggedOneEntry } from '../../dist/impl/ownership-table/variants.js';
import { addressOf } from '../../dist/impl/parts/aliasing.js';
import { drive } from './drive.js';

// The five ways to split three variables among entries.
describe.each(['000', '001', '010', '011', '012'])('with x, y and z in entries %s', (hash) => {
  test.each(Object.entries({ Tagless, Tagged }))('%s is opaque', async (_, Base) => {
    class Hashed extends Base {
      hash(block) {
        return Number(hash[block]);
      }
    }
    await assertHolds(table('hashed', Hashed), { exhaustive: true, vars: 3 });
  });
});

test.each([
  ['1wx 2ry', 'aborted', 0],
  ['1rx 2ry', 0, 0],
  ['1rx 1ry 1wx 1wy 1c', 'ok', 'ok'],
  ['1wx 1c 2ry 2rx', 1, 1],
  ['1wx 2rx', 'aborted', 'aborted'],
])('in one entry, %s ends in %s without tags and in %s with them', (script, tagless, tagged) => {
  expect([oneEntry, taggedOneEntry].map((model) => drive(model, script).at(-1))).toEqual([tagless, tagged]);
});

test('0x120 and 0x220 share an entry, as in Figure 1', () => {
  const [a, b, c] = [0x120, 0x220, 0x140].map((address) => `x${address + 1}`);
  const figure = ownershipTable.tuned({ entries: 8, words: 32 });
  expect(addressOf(a)).toBe(0x120);
  expect(drive(figure, `1w${a} 2r${b} 3r${c}`)).toEqual(['ok', 'aborted', 0]);
});

test('stalling deadlocks on disjoint data, if it aliases', async () => {
  const options = { property: 'deadlock-freedom', program: 'rx wx | ry wy', exhaustive: true };
  await assertViolates(stalling.tuned({ entries: 1 }), options);
  await assertHolds(stalling, options);
});

describe('the birthday formulas', () => {
  const load = (transactions, writes, reads = 2) => ({ transactions, writes, reads });

  test.each([
    [2, 0.5, 50_410],
    [2, 0.05, 504_100],
    [8, 0.05, 14_114_800],
  ])('%i transactions of 71 writes reach %f at %i entries', (transactions, risk, entries) => {
    expect(expectedCollisions(load(transactions, 71), entries)).toBeCloseTo(risk, 12);
  });

  test('Equation 8 is the sum of Equation 7, which needs its correction', () => {
    const [C, W, alpha] = [4, 8, 2];
    const rounds = Array.from({ length: W }, (_, i) => C * (C - 1) * ((1 + 2 * alpha) * (i + 1) - alpha));
    const sum = (correction) => rounds.reduce((total, round) => total + round - correction, 0) / 512;
    expect(expectedCollisions(load(C, W), 512)).toBe(sum((C * (C - 1)) / 2));
    expect(expectedCollisions(load(C, W), 512)).toBeLessThan(sum(0));
  });

  test.each([
    [2, 1, 0],
    [2, 1, 1],
    [2, 1, 2],
    [2, 2, 1],
    [3, 1, 1],
  ])('the exact risk at C = %i, W = %i, alpha = %i is that of all assignments to 4 entries', (C, W, alpha) => {
    const size = W * (1 + alpha);
    const accesses = Array.from({ length: C * size }, (_, i) => ({ tx: Math.floor(i / size), write: i % size < W }));
    const collides = (code) => {
      const at = (i) => (code >> (2 * i)) & 3;
      return accesses.some((a, i) => a.write && accesses.some((b, j) => a.tx !== b.tx && at(i) === at(j)));
    };
    const codes = [...Array(4 ** accesses.length).keys()];
    expect(collisionRisk(load(C, W, alpha), 4)).toBeCloseTo(codes.filter(collides).length / codes.length, 12);
  });

  test('23 people are the fewest who are likely to share a birthday', () => {
    expect([22, 23].map((people) => collisionRisk(load(people, 1, 0), 365).toFixed(4))).toEqual(['0.4757', '0.5073']);
  });

  test('the table that Equation 8 sizes for a risk of 50% has one of 39%', () => {
    expect(collisionRisk(load(2, 71), 50_410)).toBeCloseTo(0.393, 3);
  });
});
