import fc from 'fast-check';
import { assertHolds, assertViolates, verify } from 'tmspec/refinement';
import { describe, expect, test } from 'vitest';
import { graphOf } from '../../../dist/hw/designs/teraflux/graph.js';
import { htm } from '../../../dist/hw/designs/teraflux/htm.js';
import { earlyUnlockOneNode, snoopingRepair } from '../../../dist/hw/designs/teraflux/htm-variants.js';
import { owm } from '../../../dist/hw/designs/teraflux/owm.js';
import { picos } from '../../../dist/hw/designs/teraflux/picos.js';
import { policies } from '../../../dist/hw/designs/teraflux/placement.js';
import { ddm, doubleExecution, optimistic, placed, teraflux } from '../../../dist/hw/designs/teraflux/protocol.js';
import { ignoreReaders } from '../../../dist/hw/designs/teraflux/unit-variants.js';
import { fixedJoinCount } from '../../../dist/hw/designs/teraflux/variants.js';
import { evaluate, sameOutcome } from '../../../dist/spec/systems/dataflow.js';
import { endings, listing } from './rules.js';

const distinct = (values) => [...new Set(values)].sort();
const sequential = (program) => evaluate(graphOf(listing(program)));

/** The frames at the end of one random run. */
function run(machine, program, seed = 1) {
  const rules = machine.rules(listing(program));
  const picks = fc.sample(fc.noBias(fc.nat()), { numRuns: 500, seed });
  let state = rules.initial;
  for (let i = 0; ; i++) {
    const steps = [...rules.transitions(state)];
    if (steps.length === 0) return state.frames;
    state = steps[picks[i % picks.length] % steps.length].next;
  }
}

describe('dataflow threads', () => {
  test('fib(4) is 3, from 9 calls and 4 adders', () => {
    const frames = Object.values(sequential('fib-4').runs).flat();
    const having = (slot) => frames.filter((frame) => slot in frame);
    expect([having('n').length, having('left').length, having('result')]).toEqual([9, 4, [{ result: 3 }]]);
  });

  test('the product of [1 2; 3 4] and [5 6; 7 8]', () =>
    expect(sequential('product-2-2').memory).toEqual({ C0: 19, C1: 22, C2: 43, C3: 50 }));

  // The count leaves out the agent and main.
  test.each([
    ['product-2-2', 23],
    ['product-4-8', 121],
  ])('%s takes %i threads', (program, count) => expect(Object.keys(sequential(program).runs)).toHaveLength(count + 2));

  test.each(['fib-4', 'product-2-2'])('%s has one outcome under every schedule', (program) =>
    assertHolds(teraflux, { program, exhaustive: true }),
  );

  test.each([ddm, ...placed, doubleExecution, optimistic])('$id runs both examples at once', (machine) => {
    const program = 'fib-4 | product-2-2';
    for (const seed of [1, 2, 3]) expect(sameOutcome(sequential(program), run(machine, program, seed))).toBeUndefined();
  });

  test("the appendix's join count suits 8 parts, hangs with 4, and gets surplus writes from 16", () => {
    expect(sameOutcome(sequential('product-4-8'), run(fixedJoinCount, 'product-4-8'))).toBeUndefined();
    expect(Object.values(run(fixedJoinCount, 'product-2-4').pending).map(({ count }) => count)).toEqual([4]);
    expect(run(fixedJoinCount, 'product-4-16').strays).toHaveLength(8);
  });
});

describe('placement', () => {
  const plain = { cores: [0, 1, 2], path: [1], creator: 0, senders: [], references: [], turn: 0 };
  const place = (name, facts) => policies[name].place({ ...plain, loads: [0, 0, 0], recent: [[], [], []], ...facts });

  test('round robin starts at core 0', () =>
    expect([0, 1, 2, 3].map((turn) => place('round-robin', { turn }))).toEqual([0, 1, 2, 0]));

  test.each([
    ['static', { path: [2, 7] }, 1],
    ['modulo', { cores: [0, 1, 2, 3], path: [1, 7] }, 3],
    ['dynamic', { loads: [2, 1, 1] }, 1],
    ['source', { creator: 2 }, 2],
    ['token', { senders: [1, 1, 2] }, 1],
    ['reference', { references: ['X', 'Z'], recent: [['Y'], ['X'], []] }, 1],
  ])('%s, given %j, picks core %i', (name, facts, core) => expect(place(name, facts)).toBe(core));

  test.each(Object.keys(policies))('%s gives nothing to an unavailable core', (name) =>
    expect([1, 2]).toContain(place(name, { cores: [1, 2], senders: [0], references: ['X'], recent: [['X'], [], []] })),
  );
});

test('one fault causes one rerun, and the consumer gets one write', () => {
  const ends = endings(doubleExecution, 'to-2 | count');
  expect(distinct(ends.map(({ faults, recoveries }) => `${faults} ${recoveries}`))).toEqual(['0 0', '1 1']);
  for (const { frames } of ends) expect([frames.runs[2], frames.strays]).toEqual([[{ '1:1': 1 }], []]);
});

describe('Picos', () => {
  test('readers see the first value only because the overwriting task waits for them', () => {
    const seen = (unit) =>
      distinct(endings(unit, 'out-a | in-a | in-a | out-a').map(({ inputs }) => `${inputs[1].a} ${inputs[2].a}`));
    expect(seen(picos)).toEqual(['1 1']);
    expect(seen(ignoreReaders)).toEqual(['1 1', '1 4', '4 1', '4 4']);
  });

  test('a blocked Cholesky factorisation of 3 x 3 has 10 tasks, and keeps their order', async () => {
    const tasks = [];
    for (let k = 0; k < 3; k++)
      for (let j = k; j < 3; j++)
        for (let i = j; i < 3; i++) {
          const inputs = new Set(j === k ? [`a${k}${k}`] : [`a${i}${k}`, `a${j}${k}`]);
          inputs.delete(`a${i}${j}`);
          tasks.push([...[...inputs].map((block) => `in-${block}`), `inout-a${i}${j}`].join(' '));
        }
    expect(tasks).toHaveLength(10);
    await assertHolds(picos, { program: tasks.join(' | '), exhaustive: true });
  });
});

test('owner-writable memory passes from core to core', () =>
  assertHolds(owm, { program: 'share w release r own w | r own r w release r | r r', exhaustive: true }));

describe('the HTM', () => {
  test('two increments that retry are serializable', () =>
    assertHolds(htm, { program: 'rx wx | rx wx', retries: 1, exhaustive: true, property: 'strict-serializable' }));

  test('an early unlock on one node keeps committed transactions serializable', () =>
    assertHolds(earlyUnlockOneNode, { exhaustive: true, property: 'strict-serializable' }));

  test('the lighter repair passes with two transactions, and only the full one with three', async () => {
    const three = { program: 'ry wx | rx ry | wy', exhaustive: true };
    await assertHolds(snoopingRepair, { exhaustive: true });
    await assertViolates(snoopingRepair, three);
    await assertHolds(htm, three);
  });
});

test.each([
  [teraflux, 'send-2', 'is not like'],
  [teraflux, 'to-2', 'names no thread'],
  [teraflux, 'product-2-3', 'not equal'],
  [picos, 'rx', 'is not like'],
  [picos, 'in-x out-x', 'twice'],
  [owm, 'w', 'stands where only'],
  [owm, 'own share', 'stands where only'],
])('refuses a bad program (%#)', async (model, program, message) => {
  await expect(verify(model, { program })).rejects.toThrow(message);
});
