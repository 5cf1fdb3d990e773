// Every TM of the catalogue, at bounds small enough to search without the reductions that shape the states themselves.
import { expect, test } from 'vitest';
import { catalogue } from '../../../../dist/refinement/catalogue/registry.js';
import { explore } from '../../../../dist/refinement/search/exhaustive.js';
import { spaceOf } from '../spaces.js';

const models = catalogue.map(({ model }) => model).filter((model) => model.transaction);

// Without merging or the summary, a model that loops has no end of states. So each search has a limit.
test.each([
  ['merging', { ops: 1, vars: 1 }, 1500],
  ['fusion', { ops: 2, vars: 1 }, 20_000],
  ['summary', { ops: 1, vars: 1 }, 10_000],
])('the verdicts are the same without %s', { timeout: 600_000 }, (reduction, bounds, maxStates) => {
  function outcome(model, without) {
    const tally = { count: 0 };
    Array.from(explore('opacity', spaceOf(model, { ...bounds, without }), { tally, without, maxStates }));
    return tally.failure?.property ?? (tally.count < maxStates ? 'holds' : undefined);
  }
  const finished = models
    .map((model) => ({ id: model.id, reduced: outcome(model, []), unreduced: outcome(model, [reduction]) }))
    .filter(({ reduced, unreduced }) => reduced && unreduced);
  expect(finished.filter(({ reduced, unreduced }) => reduced !== unreduced)).toEqual([]);
  expect(finished.length).toBeGreaterThan((2 * models.length) / 3);
  expect(new Set(finished.map(({ reduced }) => reduced))).toEqual(new Set(['holds', 'opacity', 'deadlock-freedom']));
});
