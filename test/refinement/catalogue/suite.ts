// The claims of each family as tests, on the built package. With FAMILY=tl2, only that family's.
import { assertHolds, assertViolates, replay, report, verify } from 'tmspec/refinement';
import { check, criteria } from 'tmspec/spec';
import { beforeAll, describe, expect, test } from 'vitest';
import { familyOf } from '../../../dist/hw/claims/claim.js';
import { answer } from '../../../dist/refinement/answer.js';
import { catalogue } from '../../../dist/refinement/catalogue/registry.js';
import { concluded } from '../../../dist/refinement/evidence/partial-result.js';
import { coverageOf } from '../../../dist/refinement/questions/model-code.js';
import { settle } from '../../../dist/refinement/questions/options.js';
import { lineReader } from '../../../dist/refinement/source/positions.js';
import { referenceOf } from './derivation.js';

const families = [...new Set(catalogue.map(({ model }) => familyOf(model.id)))].filter(
  (family) => (process.env.FAMILY ?? family) === family,
);

const titleOf = ({ model, property, expected, memory = 'sc', exhaustive }) =>
  `${model}: ${property} ${expected} (${memory}, ${exhaustive ? 'exhaustive' : 'random'})`;

/** Two files take half of the families each, so that they run side by side. */
export const describeHalf = (half) => describe.each(families.filter((_, i) => i % 2 === half))('%s', holdToClaims);

function holdToClaims(family) {
  const entries = catalogue.filter(({ model }) => familyOf(model.id) === family);
  const references = entries.filter(({ kind }) => kind === 'reference');
  const expecting = (verdict) =>
    entries.flatMap((entry) =>
      entry.claims.filter(({ expected }) => expected === verdict).map((claim) => [titleOf(claim), claim, entry]),
    );
  let lines = null;
  beforeAll(() => {
    lines = coverageOf(...references.map(({ model }) => model));
  });

  test.each(expecting('holds'))('%s', async (_, claim, { model, kind }) => {
    const result =
      kind === 'reference' ? concluded(await answer(model, claim, { lines })) : await assertHolds(claim.model, claim);
    expect([result.verdict, result.note], report(result)).toEqual(['holds', undefined]);
  });

  test('every line of a reference is reached by a claim that holds', () => {
    const textOf = lineReader();
    // Another family's code is that family's to cover, and a guard against misuse cannot be reached by use.
    const missed = lines
      .close()
      .unreached.filter(({ file }) => file.includes(`/${family}/`))
      .map((place) => `${place.file}:${place.line} ${textOf(place)}`)
      .filter((line) => !/:\d+ throw new /.test(line));
    expect(missed).toEqual([]);
  });

  test.each(expecting('violated'))('%s', async (_, claim, entry) => {
    const counterexample = await assertViolates(claim.model, claim);
    const { history, options, program } = counterexample;
    expect(replay(counterexample)).toEqual({ outcome: 'reproduced' });
    if (criteria.includes(claim.property)) expect(check(history, claim.property).verdict).toBe('violated');
    if (entry.kind === 'reference') return;

    // The fault is the variant's own only if its reference is proved on the very same program.
    const reference = claim.against ?? referenceOf(entry, references);
    const result = await verify(reference, { ...options, program, exhaustive: true, expected: 'holds' });
    expect(result.verdict === 'holds' || result.reason?.startsWith('vacuous'), report(result)).toBe(true);
  });

  test('no sample has fewer than 100 runs', () => {
    const small = entries
      .flatMap((entry) => [...entry.claims, ...entry.deepClaims])
      .filter((claim) => {
        const { exhaustive, runs } = settle(claim);
        return !exhaustive && runs < 100;
      });
    expect(small.map(titleOf)).toEqual([]);
  });

  const [main] = references;
  test.each(main.model.transaction ? ['txns', 'threads'] : [])('the main reference is proved with more %s', (bound) => {
    const proofs = [...main.claims, ...main.deepClaims].filter(
      ({ expected, exhaustive, program, property }) =>
        expected === 'holds' && exhaustive && !program && criteria.includes(property),
    );
    expect(Math.max(...proofs.map((claim) => settle(claim).bounds[bound]))).toBeGreaterThan(bound === 'txns' ? 1 : 2);
  });
}
