import { assertViolates, verify } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { cuckoo, cuckooDropsKey } from '../../../dist/hw/designs/fusion-coherence/cuckoo.js';
import { layoutOf } from '../../../dist/hw/designs/fusion-coherence/program.js';
import { fusionCoherence } from '../../../dist/hw/designs/fusion-coherence/protocol.js';
import { probeOneBlock } from '../../../dist/hw/designs/fusion-coherence/variants.js';
import { endings, listing } from './rules.js';

/** Runs the accesses one after another, the CPU's for `C` and the GPU's for `G`, and evicts nothing. */
function inTurn(text, turns) {
  const rules = fusionCoherence.rules(listing(text));
  let chip = rules.initial;
  const actions = [];
  for (const turn of turns) {
    let step = [...rules.transitions(chip)].find(({ actor }) => actor[0] === turn);
    for (
      ;
      step;
      step = [...rules.transitions(chip)].find(({ action }) => /^(acc|probed|store|ack|grant)/.test(action))
    ) {
      actions.push(step.action);
      chip = step.next;
    }
  }
  return { chip, actions, count: (kind) => actions.filter((action) => action.startsWith(kind)).length };
}

test("Fig. 5: the GPU's write takes the region from the CPU", () => {
  const { chip, actions } = inTurn('w0 | w40', 'CG');
  expect(actions.slice(4)).toEqual([
    'request X for block 0.1',
    'accept the request of GPU 1',
    'probed: leave region 0 in I',
    'store block 0.0 := 1',
    'acknowledged by CPU 1',
    'grant region 0 in X to GPU 1',
    'granted region 0 in X; write block 0.1 := 1',
    'store block 0.1 := 1',
  ]);
  expect(chip).toMatchObject({
    memory: [1, 1],
    l3: [null, null],
    agents: [{ l2: [null, null], permissions: ['I'] }, { permissions: ['X'] }],
  });
});

test('one request serves all sixteen blocks of a region, and no more', () => {
  const writes = (n) => Array.from({ length: n }, (_, block) => `w${(64 * block).toString(16)}`).join(' ');
  expect([16, 17].map((n) => inTurn(`stop | ${writes(n)}`, 'G'.repeat(n)).count('request'))).toEqual([1, 2]);
});

test('writers of different blocks contend for their region', () => {
  const { count } = inTurn('w0 w0 w0 | w40 w40 w40', 'CGCGCG');
  expect([count('request'), count('probed')]).toEqual([6, 5]);
});

test('a read downgrades the writer and gets its data', () => {
  const { chip, actions } = inTurn('w0 | r0', 'CG');
  expect(actions.at(-1)).toBe('granted region 0 in S; read block 0.0 = 1');
  expect(chip.agents.map(({ permissions }) => permissions)).toEqual([['S'], ['S']]);
});

test('a flag in one region is never seen before the data in another', () => {
  const logging = (rules) => ({
    initial: { chip: rules.initial, seen: '' },
    transitions: ({ chip, seen }) =>
      [...rules.transitions(chip)].map(({ action, next }) => ({
        next: { chip: next, seen: seen + (/ = (\d)$/.exec(action)?.[1] ?? '') },
      })),
  });
  const ends = endings({ rules: (program) => logging(fusionCoherence.rules(program)) }, 'w0 w400 | r400 r0');
  expect(new Set(ends.map(({ seen }) => seen))).toEqual(new Set(['00', '01', '11']));
});

test('a block that outlives its permission is later read stale', async () => {
  const options = { property: 'data-value', exhaustive: true, program: 'r40 r40 | w0 w40' };
  expect((await assertViolates(probeOneBlock, options)).explanation).toEqual([
    'CPU 1 read 0 from block 0.1, whose latest value is 1.',
  ]);
});

test('a region is 1 KB, and a block 64 bytes', () => {
  expect(layoutOf(listing('r13c0 r13ff r1400')).blocks).toEqual([
    { name: 'block 4.15', number: 79, region: 0 },
    { name: 'block 5.0', number: 80, region: 1 },
  ]);
});

test('cuckoo insertion displaces keys, and evicts one of three that share two slots', () => {
  expect(endings(cuckoo, 'i0 i2 i4')).toMatchObject([{ table: [4, null, 0, 2], set: [0, 2, 4] }]);
  expect(endings(cuckoo, 'i0 i2 i4 i8')).toMatchObject([{ table: [4, null, 8, 2], set: [2, 4, 8] }]);
  expect(endings(cuckooDropsKey, 'i0 i2 i4 i8')).toMatchObject([{ table: [4, null, 8, 2], set: [0, 2, 4, 8] }]);
});

test('the universal program ends in just the states that the programs within its bounds end in', () => {
  const words = ['r0', 'w0'];
  const agents = ['stop', ...words.flatMap((first) => ['stop', ...words].map((second) => `${first} ${second}`))];
  const text = (chip) =>
    JSON.stringify({ ...chip, agents: chip.agents.map(({ l2, permissions }) => [l2, permissions]) });
  const reached = (programs) => new Set(programs.flatMap((program) => endings(fusionCoherence, program)).map(text));
  const universal = fusionCoherence.universal({ threads: 2, ops: 2, vars: 1 });
  // The program that touches nothing has no memory at all, so an access that is never made gives it one.
  const each = agents.flatMap((a) => agents.map((b) => (a + b === 'stopstop' ? 'stop r0 | stop' : `${a} | ${b}`)));
  expect(reached([universal.map((own) => own.join(' ')).join('|')])).toEqual(reached(each));
});

test('a counterexample has every choice made', async () => {
  const { program } = await assertViolates(cuckooDropsKey, { exhaustive: true, threads: 1, ops: 4, vars: 9 });
  expect(program).toMatch(/^i\d( i\d){2,3}$/);
});

test.each([
  [fusionCoherence, 'r0/x', "'x' is not like r40"],
  [fusionCoherence, 'r0/', "'' is not like r40"],
  [cuckoo, 'r0', "'r0' is not like i4"],
])('refuses a malformed program (%#)', async (model, program, message) => {
  await expect(verify(model, { program })).rejects.toThrow(message);
});
