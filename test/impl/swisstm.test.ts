import { assertHolds, claims } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { swisstm } from '../../dist/impl/swisstm/reference.js';
import { ahl, ahlAnyPolicy, hl, hlAudited, hlClearing } from '../../dist/impl/swisstm/variants.js';
import { resolveModel } from '../../dist/refinement/catalogue/registry.js';
import { drive } from './drive.js';

/** Does a reader of x survive `between`? The words x, y and z share a stripe, and x9 is on another. */
const survives = (model, settings, between, before = '') =>
  drive(model.tuned({ words: 3, ...settings }), `${before} 1rx ${between} 1wx9 1c`.trim()).at(-1) === 'ok';

test('HL excuses a commit to another word, which aborts NL', () => {
  expect([swisstm, hl].map((model) => survives(model, {}, '2wy 2c'))).toEqual([false, true]);
  expect(survives(hl, {}, '2wx 2c')).toBe(false);
});

test.each([
  ['a cold ring', '', '2wy 2c', false],
  ['two commits to y', '', '2wy 2c 3wy 3c', true],
  ['one before the read and one after', '2wy 2c', '3wy 3c', true],
  ['a commit to x after the read', '', '2wx 2c 3wy 3c', false],
  ['a commit to x before the read', '2wx 2c', '3wy 3c', true],
  ['more commits than buckets', '', '2wy 2c 3wy 3c 4wy 4c', false],
])("the paper's test on two buckets, with %s", (_, before, between, excused) => {
  expect(survives(resolveModel('swisstm/as-published'), { warm: 0 }, between, before)).toBe(excused);
});

test("half a commit passes for a whole one with no race, on the paper's own ring", () => {
  const between = '2wx 2wy 2c 3wy 3c 4wy 4wz 4c';
  const models = [resolveModel('swisstm/as-published'), hl, hlClearing];
  expect(models.map((model) => survives(model, { buckets: 4, warm: 0 }, between))).toEqual([true, false, false]);
});

test('our test reaches one commit less far back than the other repair', () => {
  expect([hl, hlClearing].map((model) => survives(model, {}, '2wy 2c 3wy 3c'))).toEqual([false, true]);
  expect(survives(hl, { buckets: 3 }, '2wy 2c 3wy 3c')).toBe(true);
});

test('a commit that is larger than the ring invalidates it', () => {
  const large = '2wy 2wz 2wx4 2c';
  expect([2, 4].map((buckets) => survives(hl, { words: 4, buckets }, large))).toEqual([false, true]);
});

test('AHL logs once a stripe has caused an abort, and stops when that does not help', () => {
  const oneAbort = (word) => `5rx 6w${word} 6c 5wx9 5c`;
  expect(survives(ahl, { warm: 0 }, '3wy 3c', '2wy 2c')).toBe(false);
  expect(survives(ahl, { warm: 0 }, '3wy 3c', `${oneAbort('y')} 2wy 2c`)).toBe(false);
  expect(survives(ahl, { warm: 0, window: 1 }, '3wy 3c', `${oneAbort('y')} 2wy 2c`)).toBe(true);
  expect(survives(ahl, { warm: 0, window: 1, threshold: 1 }, '3wy 3c', `${oneAbort('y')} 2wy 2c`)).toBe(false);
  expect([0, 1].map((window) => survives(ahl, { window }, '3wy 3c', oneAbort('x')))).toEqual([false, true]);
});

const races = claims
  .filter(({ model, program, property }) => model.startsWith('swisstm/') && program && property === 'opacity')
  .map(({ model, program }) => [model, program]);

test.each(races)('where %s fails on %s, the repaired schemes hold', async (faulty, program) => {
  const { parameters } = resolveModel(faulty);
  for (const model of [hlAudited, hlClearing, ahlAnyPolicy]) {
    for (const property of ['opacity', 'sound-excuses'])
      await assertHolds(model.tuned(parameters), { property, program, exhaustive: true });
  }
});

test('HL is opaque under TSO when two commits pass a reader', async () => {
  await assertHolds(hl, { program: 'rx ry rx | wy ; wx', memory: 'tso', exhaustive: true });
});
