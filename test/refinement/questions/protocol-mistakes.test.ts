import { assertHolds, verify } from 'tmspec/refinement';
import { describe, expect, test } from 'vitest';

const rules = {
  actors: ['a'],
  initial: { n: 0 },
  transitions: ({ n }) => (n < 2 ? [{ actor: 'a', action: 'add', next: { n: n + 1 } }] : []),
  waiting: () => [],
};
const sound = { id: 'p', rules: () => rules, properties: { small: () => ({ invariant: () => undefined }) } };
const withRules = (change) => ({ ...sound, rules: () => ({ ...rules, ...change }) });
const withChecks = (checks) => ({ ...sound, properties: { small: () => checks } });
const withStep = (step) => withRules({ transitions: (state) => [step(state)] });
let hidden = 0;

describe.each([{ exhaustive: true }, { runs: 5 }])('%j', (search) => {
  test('an id and rules are enough', () => assertHolds({ id: 'p', rules: () => rules }, search));

  test.each([
    [withChecks({ invarient: () => 'wrong' }), "has 'invarient', which is not invariant, final or mayDeadlock"],
    [withChecks({}), 'has neither invariant nor final'],
    [withChecks(undefined), 'the property small must be an object'],
    [withChecks({ invariant: ({ n }) => n < 0 }), 'or undefined if nothing is, not false'],
    [withChecks({ final: async () => 'wrong' }), 'not a promise'],
    [
      { ...sound, properties: { small: { invariant() {} } } },
      "'small' in properties must be a function of the program",
    ],
    [{ id: 'p', rules: () => rules, invariant: () => 'wrong' }, "it has 'invariant', which nothing reads"],
    [{ id: 'p', rules: () => rules, propertes: sound.properties }, "it has 'propertes', which nothing reads"],
    [{ ...sound, progress: sound.properties }, 'is both in properties and in progress'],
    [{ ...sound, operations: () => ['read x'] }, 'an operation must be one word'],
    [{ ...sound, malformed: () => false }, 'the result of malformed must be a sentence'],
    [{ ...sound, rules: () => undefined }, 'the result of rules must be an object'],
    [withRules({ actors: ['a', 'a'] }), "two actors are named 'a'"],
    [withRules({ waiting: undefined }), 'waiting must be a function'],
    [withRules({ waiting: () => true }), 'the result of waiting must be an array of strings'],
    [withRules({ initial: { seen: new Set() } }), 'this holds a Set'],
    [withRules({ transitions: () => undefined }), 'must be an array or a generator'],
    [withStep((state) => ({ actor: 'a', action: 'add', state })), 'not an object with {actor, action, state}'],
    [withStep((next) => ({ actor: 'b', action: 'add', next })), "'b' is not one of the actors"],
    [withStep((next) => ({ actor: 'a', action: `add ${next.n++}`, next })), /read only.*protocol-mistakes.test.ts/],
    [withStep((next) => ({ actor: 'a', action: `add ${hidden++}`, next })), 'not deterministic'],
  ])('mistake %#', (protocol, message) => expect(verify(protocol, search)).rejects.toThrow(message));

  test('a final check that is never asked shows nothing', async () => {
    const stalls = { ...withRules({ waiting: () => ['a waits'] }), properties: {} };
    stalls.properties.total = () => ({ final: () => 'wrong', mayDeadlock: true });
    expect((await verify(stalls, search)).verdict).not.toBe('holds');
  });
});

test.each([
  [{ pending: () => true }, 'the result of pending must be an array of strings'],
  [{ pending: () => [], fair: () => 'none' }, "has 'fair', which is not pending or fairness"],
  [{ pending: () => [], fairness: () => undefined }, "the fairness of a must be 'weak', 'strong' or 'none'"],
  [{}, 'pending in the property ends must be a function'],
])('mistake in goals %#', (goals, message) =>
  expect(verify({ ...sound, progress: { ends: () => goals } }, { property: 'ends' })).rejects.toThrow(message),
);

test('without malformed, a typed program must be one that operations can spell', async () => {
  const spelt = { ...sound, operations: () => ['add'] };
  await assertHolds(spelt, { program: 'add add | idle', exhaustive: true });
  await expect(verify(spelt, { program: 'add ad' })).rejects.toThrow("'ad' is no operation there; choose from add");
});

test('a protocol that refuses every program is told so', () =>
  expect(verify({ ...sound, malformed: () => 'no' }, { runs: 1 })).rejects.toThrow('it refuses every program'));

test('a kind of step that leads to no new state has still been taken', () => {
  const idles = withStep((next) => ({ actor: 'a', action: 'retry', next }));
  return assertHolds({ ...idles, exercises: ['retry'] }, { exhaustive: true });
});

test('an endless protocol is searched exhaustively, whatever is asked', async () => {
  const idles = withStep((next) => ({ actor: 'a', action: 'retry', next }));
  expect(await assertHolds({ ...idles, endless: true }, { runs: 5 })).toMatchObject({ search: 'exhaustive' });
});
