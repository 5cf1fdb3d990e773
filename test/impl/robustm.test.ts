import { assertHolds, assertViolates } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { queue, status } from '../../dist/impl/robustm/metadata.js';
import { Budgeted } from '../../dist/impl/robustm/quantum.js';
import { timeless } from '../../dist/impl/robustm/timeless.js';
import { privileged, variant } from '../../dist/impl/robustm/variants.js';
import { walks } from './walks.js';

const CONTENDED = 'rx wx ry | ry wy wx | wx wy';
const runs = walks(150, 'robustm', CONTENDED, { retries: 2 });
const eventsOf = ({ steps }, wanted) => steps.flatMap(({ events }) => events).filter(({ type }) => type === wanted);

test('Figure 5: the changes of status, and which of them another thread makes', () => {
  const seen = new Set();
  for (const { steps, peek } of runs) {
    for (const thread of [1, 2, 3]) {
      let before = 'idle';
      for (const step of steps) {
        const { phase } = peek(status(thread), step);
        if (phase !== before) seen.add(`${before} ${phase}${step.move === thread - 1 ? '' : ' by another'}`);
        before = phase;
      }
    }
  }
  const normal = ['idle active', 'active validate', 'validate commit', 'commit idle'];
  const aborts = ['active abort', 'validate abort', 'active abort by another'];
  expect(seen).toEqual(new Set([...normal, ...aborts, 'abort active', 'abort idle']));
});

test('the third attempt is privileged, and commits', () => {
  expect(runs.map((run) => eventsOf(run, 'committed').length)).toEqual(runs.map(() => 3));
  expect(runs.some(({ steps, peek }) => steps.some((step) => peek(queue, step).length > 1))).toBe(true);
});

test('Figure 2: after the atomic-or, the CAS succeeds the first time', () => {
  const outcomes = runs.flatMap(({ steps }) =>
    steps.flatMap(({ action, move }, at) =>
      action.startsWith('rmw lock')
        ? [steps.slice(at).find((later) => later.move === move && later.action.startsWith('cas lock')).action]
        : [],
    ),
  );
  expect(outcomes.length).toBeGreaterThan(0);
  expect(outcomes.filter((action) => action.includes('fails'))).toEqual([]);
});

test('visible readers conflict, and invisible ones do not', async () => {
  const options = { program: 'rx | rx', property: 'never-aborts', exhaustive: true };
  await assertViolates('robustm/any-level', options);
  await assertHolds('robustm', options);
});

test.each([
  ['stale-version', 'robustm/any-level', 'rx rx | wx | rx'],
  ['lock-aba', 'robustm', 'wx abort ; rx wx | rx wx'],
  ['entry-check-only', 'robustm/any-level', 'rx ry | wx wy'],
])('the program that shows robustm/%s is safe on %s: %s', { timeout: 60_000 }, async (_, sound, program) => {
  await assertHolds(sound, { program, exhaustive: true });
});

test('it is the fixed quantum that livelocks, and not the lack of a clock', async () => {
  const options = { program: 'rx rx | rx rx', property: 'livelock-freedom' };
  await assertViolates('robustm/fixed-quantum', options);
  await assertHolds(variant('growing-quantum', timeless(privileged(Budgeted))), options);
});

test('Figure 9: a reader never sees the value of an endless writer', async () => {
  await assertHolds('robustm/endless', { program: 'rx | commit', retries: 2, exhaustive: true });
}, 60_000);
