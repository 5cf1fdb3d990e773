import fc from 'fast-check';
import { verify } from 'tmspec/refinement';
import { check } from 'tmspec/spec';
import { expect, test } from 'vitest';
import { usesOf } from '../../../dist/hw/designs/fpga-sync/program.js';
import { eventDriven, fpgaSync } from '../../../dist/hw/designs/fpga-sync/protocol.js';
import { counter, strictRotation } from '../../../dist/hw/designs/fpga-sync/variants.js';
import { acyclic, exactlyOnce, inRounds } from '../../../dist/spec/systems/broadcast.js';
import { endings, listing } from './rules.js';

const FIGURE_1 = 'wa | ra | ra';

const distinct = (lists) => [...new Set(lists.map((list) => list.join(' ')))].sort();
const orders = (wrapper, program) =>
  distinct(endings(wrapper, program).map(({ log }) => log.map(({ thread }) => `t${thread + 1}`)));
const finished = (program) => (state) => state.results.flat().length === listing(program).flat().length;

/** Lets the actors whose names end so take a step each. */
function drive(wrapper, program, script) {
  const rules = wrapper.rules(listing(program));
  let state = rules.initial;
  return script.map((actor) => {
    const step = [...rules.transitions(state)].find((each) => each.actor.endsWith(actor));
    state = step.next;
    return step;
  });
}

test('Fig. 1 has two orders of access under arbitration, and one under the schedule', () => {
  expect(orders(fpgaSync, FIGURE_1)).toEqual(['t1 t2 t3', 't1 t3 t2']);
  expect(orders(eventDriven, FIGURE_1)).toEqual(['t1 t2 t3']);
});

test('the counter of Fig. 1 runs 0, 2, 1, 0', () => {
  const steps = drive(counter, FIGURE_1, ['1', '2', '3', 'wrapper', 'wrapper', 'wrapper']);
  expect(steps.slice(2).map(({ next }) => next.guard.pending.a.length)).toEqual([0, 2, 1, 0]);
});

test('waiting consumers read at offsets 1 and 2', () => {
  const punctual = endings(eventDriven, FIGURE_1).filter(({ log }) => log[0].awaited);
  expect(distinct(punctual.map(({ log }) => log.map(({ cycle }) => cycle)))).toEqual(['0 1 2']);
});

test('port D goes before C, and C before B, but a blocked read gives way', () => {
  const grants = (program, script) =>
    drive(fpgaSync, program, script)
      .filter(({ actor }) => actor === 'wrapper')
      .map(({ action }) => action.at(-1));
  expect(grants('B.rc | ra | wa', ['1', '2', '3', 'wrapper', 'wrapper', 'wrapper'])).toEqual(['3', '2', '1']);
  expect(grants('B.rc | ra | wa', ['1', '2', 'wrapper'])).toEqual(['1']);
});

test('the round robin serves a waiting reader before it serves another twice', () => {
  const script = ['1', 'wrapper', '1', 'wrapper', '2', '3', 'wrapper', '2', 'wrapper', 'wrapper'];
  const { log } = drive(fpgaSync, 'wa wb | ra rb | ra', script).at(-1).next;
  expect(log.filter(({ write }) => !write).map(({ thread }) => thread + 1)).toEqual([2, 3, 2]);
});

test('a strict rotation finishes only if its order is that of the dependencies', () => {
  expect(orders(strictRotation, 'wa rb | ra wb')).toEqual(['t1 t2 t2 t1']);
  expect(orders(strictRotation, 'wb ra | rb wa')).toEqual(['']);
  expect(orders(eventDriven, 'wb ra | rb wa')).toEqual(['t1 t2 t2 t1']);
});

test('only the base word is guarded, so it must be written last', () => {
  const second = (program) => distinct(endings(fpgaSync, program).map(({ results }) => [results[1][1]]));
  expect(second('wa A.wb | ra A.rb')).toEqual(['b@1.2', 'nothing']);
  expect(second('A.wb wa | ra A.rb')).toEqual(['b@1.1']);
});

test('the accesses of a thread are no transaction', () => {
  const verdicts = endings(fpgaSync, 'wa wb | ra A.rb').map(({ results }) => {
    const [a, b] = results[1].map((value) => Number(value !== 'nothing'));
    return [check(`w1(a,1) w1(b,1) try1 r2(a,${a}) r2(b,${b}) c1 c2`, 'opacity').verdict];
  });
  expect(distinct(verdicts)).toEqual(['holds', 'violated']);
});

/** Whole rounds of three dependencies among three threads, after which each thread may swap two of its accesses. */
const programs = fc
  .tuple(fc.array(fc.nat(2), { minLength: 1, maxLength: 3 }), fc.array(fc.nat(5), { minLength: 3, maxLength: 3 }))
  .map(([rounds, swaps]) =>
    swaps
      .map((at, t) => {
        const own = rounds.map((producer) => `${producer === t ? 'w' : 'r'}${'abc'[producer]}`);
        return (at + 1 < own.length ? own.toSpliced(at, 2, own[at + 1], own[at]) : own).join(' ');
      })
      .join(' | '),
  );

test.each([
  ['arbitrated', fpgaSync, acyclic],
  ['event-driven', eventDriven, inRounds],
])('the static check of the %s wrapper is exact', (_, wrapper, accepts) => {
  const verdicts = fc.sample(programs, { numRuns: 60, seed: 1 }).map((program) => {
    const uses = usesOf(listing(program));
    for (const end of endings(wrapper, program)) {
      expect(finished(program)(end), program).toBe(accepts(uses));
      expect(exactlyOnce(end.log, uses), program).toBeUndefined();
    }
    return accepts(uses);
  });
  expect(new Set(verdicts).size).toBe(2);
});

test.each([
  [fpgaSync, 'xa', 'is not like'],
  [fpgaSync, 'wa | wa', 'two producers'],
  [fpgaSync, 'wa ra', 'which it produces'],
  [eventDriven, 'B.ra', 'follows the schedule'],
])('refuses a bad program (%#)', async (wrapper, program, message) => {
  await expect(verify(wrapper, { program })).rejects.toThrow(message);
});
