import fc from 'fast-check';
import { expect, test } from 'vitest';
import { editsOf, SOURCES, verdictsOf } from './edits.js';

const edited = fc
  .tuple(fc.constantFrom(...SOURCES), fc.array(fc.nat(), { minLength: 1, maxLength: 2 }))
  .map(([source, picks]) => picks.reduce((text, pick) => editsOf(text).at(pick % editsOf(text).length), source));

test('what a bounded search refutes is never proved without bounds', { timeout: 3_600_000 }, async () => {
  const counts = { holds: 0, violated: 0, unknown: 0, broken: 0 };
  await fc.assert(
    fc.asyncProperty(fc.noShrink(fc.noBias(edited)), async (source) => {
      const [unbounded, ...bounded] = await verdictsOf(source, { vars: 1 });
      counts[unbounded]++;
      expect(bounded.filter((verdict) => verdict === 'violated' || verdict === 'broken')).toEqual([]);
    }),
    { numRuns: Number(process.env.RUNS ?? 30) },
  );
  // Otherwise the comparison would have shown nothing.
  expect(Math.min(counts.holds, counts.violated), JSON.stringify(counts)).toBeGreaterThan(2);
});
