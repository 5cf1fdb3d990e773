import { assertHolds, assertViolates, replay, verify } from 'tmspec/refinement';
import { describe, expect, test } from 'vitest';

/** Agents add to a counter, in one step or in two. */
const counter = (atomic) => ({
  id: 'counter',
  operations: () => ['inc', 'nop', ...(atomic === 'stalls' ? ['stall'] : [])],
  malformed: (program) =>
    program
      .flat()
      .filter((word) => !/^(inc|nop|stall)$/.test(word))
      .map((word) => `'${word}' is no operation`)[0],
  exercises: ['add'],
  rules: (program) => ({
    actors: program.map((_, i) => `agent ${i}`),
    initial: { n: 0, agents: program.map(() => ({ pc: 0, seen: null })) },
    *transitions({ n, agents }) {
      for (const [i, { pc, seen }] of agents.entries()) {
        const to = (action, value, agent) => ({
          actor: `agent ${i}`,
          action,
          next: { n: value, agents: agents.with(i, agent) },
        });
        if (program[i][pc] === 'nop') yield to('nop', n, { pc: pc + 1, seen });
        if (program[i][pc] !== 'inc') continue;
        yield atomic || seen !== null
          ? to('add 1', (seen ?? n) + 1, { pc: pc + 1, seen: null })
          : to('load', n, { pc, seen: n });
      }
    },
    waiting: ({ agents }) => agents.flatMap(({ pc }, i) => (pc < program[i].length ? [`agent ${i} stalls`] : [])),
  }),
  properties: {
    total: (program) => ({
      final: ({ n }) =>
        n === program.flat().filter((word) => word === 'inc').length ? undefined : `The total is ${n}.`,
    }),
    small: () => ({ invariant: ({ n }) => (n < 3 ? undefined : 'Too large.') }),
  },
});

describe.each([{ exhaustive: true }, { runs: 300 }])('%j', (search) => {
  test('checks final states, and shrinks', async () => {
    await assertHolds(counter(true), search);
    const counterexample = await assertViolates(counter(false), search);
    expect(counterexample).toMatchObject({ program: 'inc | inc', explanation: ['The total is 1.'] });
    expect(replay(counterexample, counter(false)).outcome).toBe('reproduced');
  });

  test('checks invariants', async () => {
    expect((await assertViolates(counter(true), { ...search, property: 'small' })).steps).toHaveLength(3);
  });

  test('reports a deadlock, and a search that exercised nothing', async () => {
    expect((await verify(counter('stalls'), search)).counterexample).toMatchObject({
      property: 'deadlock-freedom',
      program: 'stall',
    });
    expect((await verify(counter(true), { ...search, program: 'nop | nop' })).reason).toBe(
      'vacuous: no add step was taken',
    );
  });
});

test('refuses a program or a memory model that is not its own', async () => {
  await expect(verify(counter(true), { program: 'dec' })).rejects.toThrow("'dec' is no operation");
  await expect(verify(counter(true), { memory: 'tso' })).rejects.toThrow('no memory model');
});

test('a sample in which no run ends is unknown', async () => {
  const endless = {
    ...counter(true),
    rules: (program) => ({
      ...counter(true).rules(program),
      transitions: (state) => [{ actor: 'agent 0', action: 'add 0', next: state }],
    }),
  };
  const result = await verify(endless, { property: 'deadlock-freedom', runs: 1 });
  expect(result).toMatchObject({ verdict: 'unknown', reason: 'vacuous: no run came to its end', cutOff: 1 });
});

test('a property that runs out of its budget is unknown, and no fault of the model', async () => {
  const program = [1, 2, 3, 4].map((i) => `Sx${i} Ly Sy${i} Lx Sx${i + 4}`).join(' | ');
  const { reason } = await verify('tso', { property: 'only-tso-outcomes', program, runs: 1 });
  expect(reason).toBe('a program has too many executions to list');
});
