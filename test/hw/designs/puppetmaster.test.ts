import { createHash } from 'node:crypto';
import { assertHolds } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { Bloom } from '../../../dist/hw/designs/puppetmaster/bloom.js';
import {
  capacity,
  covers,
  falseHit,
  falseOverlap,
  tinyHash,
  union,
} from '../../../dist/hw/designs/puppetmaster/filter.js';
import { Greedy } from '../../../dist/hw/designs/puppetmaster/greedy.js';
import { alone } from '../../../dist/hw/designs/puppetmaster/protocol.js';
import { bloomScheduler, greedyScheduler, splitFilters } from '../../../dist/hw/designs/puppetmaster/reference.js';
import { storageBits, Tournament } from '../../../dist/hw/designs/puppetmaster/tournament.js';
import { exclusion } from '../../../dist/spec/systems/scheduling.js';
import { listing } from './rules.js';

/** Who is live if the earliest actor that can always moves, and no puppet finishes. */
function batch(protocol, program) {
  const rules = protocol.rules(listing(program));
  let run = rules.initial;
  for (let step = 0; step < 100; step++)
    run = [...rules.transitions(run)].find(({ actor }) => actor !== 'puppets')?.next ?? run;
  return run.scheduler.work.map(({ id }) => id).sort();
}

test('the specification lets readers share, and nobody else', () => {
  const [reader, writer] = [
    { reads: ['x'], writes: [] },
    { reads: [], writes: ['x'] },
  ];
  expect(exclusion([reader, reader, writer], [1, 2], [3])).toBeUndefined();
  for (const pair of [
    [reader, writer],
    [writer, reader],
    [writer, writer],
  ])
    expect(exclusion(pair, [2, 1], [])).toMatch(/T1 and T2/);
  expect(exclusion([reader], [1], [1])).toMatch(/T1 has started again/);
});

test('a later transaction passes one that is held back', () => {
  expect(batch(greedyScheduler, 'wx | wx wy | wy')).toEqual([1, 3]);
});

test('readers share an object only if reads have a filter of their own', () => {
  expect(batch(bloomScheduler, 'rx | rx')).toEqual([1]);
  expect(batch(splitFilters, 'rx | rx')).toEqual([1, 2]);
});

test('a false hit holds back a transaction that conflicts with nothing', () => {
  expect(batch(bloomScheduler, 'wy wz | wx')).toEqual([1]);
  expect(batch(bloomScheduler, 'wy | wx')).toEqual([1, 2]);
});

test('a finished transaction leaves the filter at the second refresh', () => {
  const bloom = new Bloom();
  const submitted = bloom.submit(bloom.initial(), { id: 1, reads: [], writes: ['x'] });
  const ended = bloom.cleanup(bloom.finish(bloom.insert(bloom.check(bloom.admit(submitted))), 1));
  const once = bloom.refresh(ended);
  expect(once.current).toEqual(tinyHash('x'));
  expect(bloom.refresh(bloom.rebuild(bloom.rebuild(once))).current).toEqual([]);
});

test('one tournament finds two of the three that greedy scheduling finds', () => {
  const tournament = new Tournament();
  let state = tournament.initial();
  for (const [i, key] of [...'abac'].entries())
    state = tournament.rename(tournament.submit(state, { id: i + 1, reads: [], writes: [key] }));
  const { work } = tournament.dispatch(tournament.round(tournament.round(tournament.enter(state))));
  expect(work.map(({ id }) => id)).toEqual([1, 2]);
  expect(batch(greedyScheduler, 'wa | wb | wa | wc')).toEqual([1, 2, 4]);
});

test.each([
  new Bloom({ lookahead: 1, retry: 1, slots: 1, failures: 2 }),
  new Bloom({ lookahead: 3, retry: 1, slots: 3, failures: 1 }, () => [0]),
  new Greedy({ lookahead: 1, puppets: 1, perPuppet: 1 }),
  new Tournament({ pool: 1, names: 2 }),
])('other sizes are safe too, and do not block (%#)', async (scheduler) => {
  await assertHolds(
    alone('sized', () => scheduler),
    { program: 'wx | rx wy | wy | rx', exhaustive: true },
  );
});

const shape = (bits, partitions = 4) => ({ bits, partitions });

test('Table 3.3, and the storage of Appendix C.1', () => {
  const objects = [4096, 8192].flatMap((bits) => [0.001, 0.01].map((rate) => capacity(shape(bits), rate)));
  expect(objects).toEqual([200, 389, 400, 778]);
  expect(storageBits({ pool: 128, names: 1024 })).toBe(272 * 1024);
});

test.each([
  [1024, 128, 1, 0.0241],
  [1024, 256, 1, 0.1604],
  [8192, 48 * 16, 16, 0.143],
  [8192, 64 * 16, 16, 0.322],
  [4096, 64 * 16, 16, 0.938],
])('%i bits that hold %i objects refuse %i new ones with a chance of %d', (bits, stored, probed, chance) => {
  expect(falseHit(shape(bits), stored, probed)).toBeCloseTo(chance, 3);
});

test('the scheduler, with a filter of the size of the prototype, refuses as often as estimated', () => {
  const hash = (key) => {
    const digest = createHash('sha256').update(key).digest();
    return [0, 1, 2, 3].map((partition) => partition * 2048 + (digest.readUInt16BE(2 * partition) % 2048));
  };
  const bloom = new Bloom(undefined, hash);
  const descriptor = (id) => ({ id, reads: [], writes: Array.from({ length: 16 }, (_, i) => `${id}.${i}`) });
  const filter = union(...Array.from({ length: 48 }, (_, id) => bloom.bits(descriptor(id))));
  const refused = Array.from({ length: 1000 }, (_, i) => bloom.hits(filter, descriptor(48 + i))).filter(Boolean);
  // The sample's standard deviation is about 0.011.
  expect(Math.abs(refused.length / 1000 - falseHit(shape(8192), 48 * 16, 16))).toBeLessThan(0.035);
});

test('the estimate of false overlaps is not exact', () => {
  const pairs = [
    [0, 0],
    [0, 1],
    [1, 0],
    [1, 1],
  ];
  const overlaps = pairs.flatMap((left) => pairs.filter((right) => right.some((bit) => covers(left, [bit]))));
  expect([overlaps.length / 16, falseOverlap(shape(2, 1), 2, 2)]).toEqual([7 / 8, 15 / 16]);
});
