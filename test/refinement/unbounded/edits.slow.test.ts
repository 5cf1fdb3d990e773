import fc from 'fast-check';
import { expect, test } from 'vitest';
import { editsOf, SOURCES, verdictsOf } from './edits.js';

test.each([...SOURCES.keys()])(
  'what a bounded search refutes of model %i, edited, is never proved',
  { timeout: 900_000 },
  async (which) => {
    const counts = { holds: 0, violated: 0, unknown: 0, broken: 0 };
    await fc.assert(
      fc.asyncProperty(fc.noShrink(fc.noBias(fc.array(fc.nat(), { minLength: 1, maxLength: 2 }))), async (picks) => {
        const source = picks.reduce((text, pick) => editsOf(text).at(pick % editsOf(text).length), SOURCES[which]);
        const [unbounded, ...bounded] = await verdictsOf(source, { vars: 1 });
        counts[unbounded]++;
        expect(
          bounded.filter((verdict) => verdict === 'violated' || verdict === 'broken'),
          source,
        ).toEqual([]);
      }),
      { numRuns: Number(process.env.RUNS ?? 20) },
    );
    // Otherwise the comparison would have shown nothing.
    expect(Math.min(counts.holds, counts.violated), JSON.stringify(counts)).toBeGreaterThan(0);
  },
);
