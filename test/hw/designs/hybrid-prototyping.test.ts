import fc from 'fast-check';
import { verify } from 'tmspec/refinement';
import { describe, expect, test } from 'vitest';
import { tasksOf } from '../../../dist/hw/designs/hybrid-prototyping/program.js';
import { hybridPrototyping } from '../../../dist/hw/designs/hybrid-prototyping/protocol.js';
import { anyOrder, eagerMatch, frozenClock, lateStamp } from '../../../dist/hw/designs/hybrid-prototyping/variants.js';
import { parallel } from '../../../dist/spec/systems/timing.js';
import { endings, listing } from './rules.js';

const times = (timeline) => timeline.map((own) => own.map(({ time }) => time).join(' ') || '-').join(' | ');
const emulated = (kernel, program) =>
  [...new Set(endings(kernel, program).map(({ timeline }) => times(timeline)))].sort();

const FIGURE_1 = '5:notify-e 3 | 2:wait-e 4';
const TWO_NOTIFIERS = '10:notify-e | 5:notify-e | 1:wait-e';
const TWO_WAITERS = '5:notify-e | 1:wait-e | 3:wait-e';

// Each program with the times at which its operations end, worked out from the definition.
describe.each([
  [FIGURE_1, '5 8 | 5 9'],
  ['1:put-a 1:put-a 1:put-a | 5:get-a 5:get-a 5:get-a', '1 5 10 | 5 10 15'],
  ['1:put-a2 1:put-a2 1:put-a2 | 5:get-a2 5:get-a2 5:get-a2', '1 2 5 | 5 10 15'],
  ['1:put-a 9:put-a | 3:get-a 1:get-a', '1 10 | 3 10'],
  ['2:notify-e | 5:wait-e | 9', '2 | - | 9'],
  ['2:notify-e | 2:wait-e', '2 | 2'],
  [TWO_NOTIFIERS, '10 | 5 | 5'],
  [TWO_WAITERS, '5 | 5 | -'],
  ['1:get-a | 2:get-b', '- | -'],
  ['5:notify-e | 1:wait-e 1:put-a | 10:get-a', '5 | 5 6 | 10'],
])('%s', (program, expected) => {
  test('on parallel cores', () => expect(times(parallel(tasksOf(listing(program))))).toBe(expected));
  test.each([hybridPrototyping, anyOrder])('$id', (kernel) => expect(emulated(kernel, program)).toEqual([expected]));
});

test.each([
  [frozenClock, FIGURE_1, ['5 8 | 2 6']],
  [eagerMatch, FIGURE_1, ['5 8 | 5 9']],
  [eagerMatch, TWO_NOTIFIERS, ['10 | 5 | 10', '10 | 5 | 5']],
  [eagerMatch, TWO_WAITERS, ['5 | - | 5', '5 | 5 | -']],
  [lateStamp, '4:put-a2 | 1:get-a2', ['4 | 1']],
])('a published fault shows in the timing (%#)', (kernel, program, expected) =>
  expect(emulated(kernel, program)).toEqual(expected),
);

test('a pipeline meets the recurrences for its puts and gets, in every order of emulation', () => {
  const delays = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 4, maxLength: 4 });
  const property = fc.property(delays, delays, fc.integer({ min: 1, max: 3 }), (writer, reader, slots) => {
    const [puts, gets] = [[], []];
    for (const i of writer.keys()) {
      puts.push(Math.max((puts[i - 1] ?? 0) + writer[i], gets[i - slots] ?? 0));
      gets.push(Math.max((gets[i - 1] ?? 0) + reader[i], puts[i]));
    }
    const channel = slots === 1 ? 'a' : `a${slots}`;
    const task = (own, call) => own.map((delay) => `${delay}:${call}-${channel}`).join(' ');
    const program = `${task(writer, 'put')} | ${task(reader, 'get')}`;
    const expected = `${puts.join(' ')} | ${gets.join(' ')}`;
    expect(times(parallel(tasksOf(listing(program))))).toBe(expected);
    expect(emulated(anyOrder, program)).toEqual([expected]);
  });
  fc.assert(property, { numRuns: 50, seed: 1 });
});

test('five stages, each with three frames, keep their timing', async () => {
  const stages = ['3:put-a', '1:get-a 5:put-b2', '1:get-b2 2:put-c', '1:get-c 7:put-d2', '4:get-d2'];
  const program = stages.map((stage) => `${stage} `.repeat(3)).join('|');
  expect((await verify(hybridPrototyping, { program, exhaustive: true })).verdict).toBe('holds');
});

test.each([
  ['put-a', 'is not like'],
  ['0:wait-e', 'is not like'],
  ['1:put-a | 2:put-a', 'one writer and one reader'],
])('refuses the program %s', async (program, message) => {
  await expect(verify(hybridPrototyping, { program })).rejects.toThrow(message);
});

test.each([
  ['5 | 3', 'notify or put'],
  ['1:notify-e | 2:put-a', 'wait or get'],
])('tasks that do not communicate show nothing: %s', async (program, kinds) => {
  const { reason } = await verify('hybrid-prototyping', { program, exhaustive: true });
  expect(reason).toBe(`vacuous: no ${kinds} step was taken`);
});
