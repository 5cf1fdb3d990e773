import { assertHolds, assertViolates } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { queue, status } from '../../dist/impl/robustm/metadata.js';
import { Budgeted } from '../../dist/impl/robustm/quantum.js';
import { timeless } from '../../dist/impl/robustm/timeless.js';
import { privileged, variant } from '../../dist/impl/robustm/variants.js';
import { resolveModel } from '../../dist/refinement/catalogue/registry.js';
import { questionOf } from '../../dist/refinement/questions/model.js';
import { settle } from '../../dist/refinement/questions/options.js';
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

const spoken = (events) => events.map(({ type, tx, key = '' }) => `${type}${tx}${key}`);

/** Has the model a run with these events, values apart? */
function canMatch(model, program, wanted) {
  const question = questionOf(resolveModel(model), settle({ retries: 2, without: ['fusion'] }));
  const { system } = question.fix(question.parseProgram(program), true);
  const seen = new Set();
  const from = (state, at) =>
    at === wanted.length ||
    (!seen.has(`${at}:${state}`) &&
      seen.add(`${at}:${state}`) &&
      system.moves(state).some((move) => {
        const next = state.slice();
        const events = spoken(system.step(state, move, next));
        return events.every((event, i) => event === wanted[at + i]) && from(next, at + events.length);
      }));
  return from(system.initial, 0);
}

test('a run with the clock has a timeless one with the same events', { timeout: 60_000 }, () => {
  const program = 'rx wy ; wx | ry wx';
  const histories = walks(25, 'robustm', program, { retries: 2, without: ['fusion'] }).map(({ steps }) =>
    spoken(steps.flatMap(({ events }) => events)),
  );
  expect(histories.filter((history) => !canMatch('robustm/timeless', program, history))).toEqual([]);
  expect(histories.some((history) => !canMatch('global-lock', program, history))).toBe(true);
});
