import fc from 'fast-check';
import { assertHolds, assertViolates, replay, verify } from 'tmspec/refinement';
import { expect, test } from 'vitest';

/** A protocol from its edges, each `[from, actor, to]`. The goal is pending in the states `unmet`. */
const graph = (edges, unmet, owed = {}) => ({
  id: 'graph',
  rules: () => ({
    actors: ['a', 'b', 'c'],
    initial: 0,
    transitions: (state) =>
      edges.filter(([from]) => from === state).map(([, actor, next]) => ({ actor, action: `go ${next}`, next })),
    waiting: () => [],
  }),
  progress: {
    arrives: () => ({
      pending: (state) => (unmet.includes(state) ? ['it arrives'] : []),
      fairness: (actor) => owed[actor] ?? 'weak',
    }),
  },
});
const ARRIVES = { property: 'arrives', threads: 1 };

test('an actor that can only move now and then needs strong fairness', async () => {
  const edges = [
    [0, 'a', 1],
    [1, 'a', 0],
    [1, 'b', 2],
  ];
  const counterexample = await assertViolates(graph(edges, [0, 1]), ARRIVES);
  expect(counterexample).toMatchObject({ loop: 0, steps: [{ action: 'go 1' }, { action: 'go 0' }] });
  expect(replay(counterexample, graph(edges, [0, 1])).outcome).toBe('reproduced');
  expect(replay(counterexample, graph(edges, [0, 1], { b: 'strong' })).outcome).toBe('diverged');
  expect(await assertHolds(graph(edges, [0, 1], { b: 'strong' }), ARRIVES)).toMatchObject({ search: 'exhaustive' });
});

test('a run may stop where only a fault could move', async () => {
  await assertHolds(graph([[0, 'a', 1]], [0]), ARRIVES);
  const { explanation } = await assertViolates(graph([[0, 'a', 1]], [0], { a: 'none' }), ARRIVES);
  expect(explanation[1]).toBe('At the start, nothing has to move.');
});

test('a goal that is never pending shows nothing', async () => {
  expect((await verify(graph([[0, 'a', 1]], []), ARRIVES)).reason).toBe('vacuous: no goal was pending');
});

/** By the definition: some set of edges that a run can repeat for ever, or some state, is fair and never meets the goal. */
function starves(edges, unmet, owed) {
  const reach = (from, along) => {
    const seen = new Set([from]);
    for (const at of seen) for (const [a, , b] of along) if (a === at) seen.add(b);
    return seen;
  };
  const can = (actor) => (state) => edges.some(([from, who]) => from === state && who === actor);
  const bad = (states, loop) =>
    states.every((state) => unmet.includes(state) && reach(0, edges).has(state)) &&
    states.every((from) => states.every((to) => reach(from, loop).has(to))) &&
    Object.entries(owed).every(
      ([actor, kind]) =>
        kind === 'none' ||
        loop.some(([, who]) => who === actor) ||
        !(kind === 'weak' ? states.every(can(actor)) : states.some(can(actor))),
    );
  const loops = Array.from({ length: 2 ** edges.length - 1 }, (_, n) => edges.filter((_, i) => ((n + 1) >> i) & 1));
  const ends = (loop) => loop.flatMap(([from, , to]) => [from, to]);
  return unmet.some((state) => bad([state], [])) || loops.some((loop) => bad(ends(loop), loop));
}

test('the search agrees with the definition of a fair run', async () => {
  const state = fc.integer({ min: 0, max: 3 });
  const kind = fc.constantFrom('weak', 'strong', 'strong', 'none');
  const cases = fc.tuple(
    fc.array(fc.tuple(state, fc.constantFrom('a', 'b', 'c'), state), { minLength: 5, maxLength: 8 }),
    fc.subarray([0, 1, 2, 3], { minLength: 2, maxLength: 3 }),
    fc.record({ a: kind, b: kind, c: kind }),
  );
  const verdicts = new Set();
  for (const [edges, unmet, owed] of fc.sample(cases, 400)) {
    const { verdict } = await verify(graph(edges, unmet, owed), ARRIVES);
    expect(verdict === 'violated', JSON.stringify([edges, unmet, owed])).toBe(starves(edges, unmet, owed));
    verdicts.add(verdict);
  }
  expect([...verdicts]).toEqual(expect.arrayContaining(['holds', 'violated']));
});

test('every protocol can be asked for livelock freedom, and a deadlock is still reported', async () => {
  const waits = (edges) => {
    const base = graph(edges, [0]);
    return { ...base, rules: () => ({ ...base.rules(), waiting: (state) => (state === 2 ? [] : ['a waits']) }) };
  };
  const LIVE = { property: 'livelock-freedom', threads: 1 };
  await assertHolds(waits([[0, 'a', 2]]), LIVE);
  await assertViolates(waits([[0, 'a', 0]]), LIVE);
  expect((await verify(waits([[0, 'a', 1]]), ARRIVES)).counterexample.property).toBe('deadlock-freedom');
});
