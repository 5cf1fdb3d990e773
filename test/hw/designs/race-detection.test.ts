import { verify } from 'tmspec/refinement';
import { describe, expect, test } from 'vitest';
import {
  batched,
  hashed,
  pipelined,
  raceDetection,
  sequential,
} from '../../../dist/hw/designs/race-detection/protocol.js';
import { boundedHistory } from '../../../dist/hw/designs/race-detection/variants.js';
import { races } from '../../../dist/spec/systems/races.js';
import { endings } from './rules.js';

const distinct = (lists) => [...new Set(lists.map((list) => list.join('; ')))].sort();

// Each program with the races of each of its executions, worked out from the definition.
const EXAMPLES = [
  ['wx | rx', ['rx@2.1 and wx@1.1']],
  ['rx | rx', ['']],
  ['wx | wy', ['']],
  ['wx | wx | wx', ['wx@1.1 and wx@2.1; wx@1.1 and wx@3.1; wx@2.1 and wx@3.1']],
  ['acq-m rx rel-m | acq-m wx rel-m', ['']],
  ['acq-m rx rel-m | acq-n wx rel-n', ['rx@1.2 and wx@2.2']],
  ['wx acq-m rel-m | acq-m rel-m wx', ['', 'wx@1.1 and wx@2.3']],
  ['acq-m rel-m wx | acq-m rx', ['', 'rx@2.2 and wx@1.3']],
  ['acq-m fork-2 wx rel-m | acq-n fork-3 acq-m rel-n | acq-n rx', ['']],
  ['wx fork-2 wy join-2 wx | rx ry', ['ry@2.2 and wy@1.3']],
  ['wx join-3 | join-3 wx | rz', ['wx@1.1 and wx@2.2']],
  ['wx barrier wy | barrier rx ry', ['ry@2.3 and wy@1.3']],
  ['wx barrier | barrier | rx', ['rx@3.1 and wx@1.1']],
];

describe.each([sequential, hashed, batched, pipelined, raceDetection])('$id', (form) => {
  test.each(EXAMPLES)('%s', (program, expected) => {
    const ends = endings(form, program);
    expect(distinct(ends.map(({ trace }) => races(trace)))).toEqual(expected);
    expect(distinct(ends.map(({ report }) => report))).toEqual(expected);
  });
});

test.each([
  ['wx | rx', ['1,0; 0,1']],
  ['acq-m rx rel-m | acq-m wx rel-m', ['1,0; 1,1', '1,1; 0,1']],
  ['wx acq-m rel-m | acq-m rel-m wx', ['1,0; 0,2', '1,0; 1,2']],
])('the clocks of %s', (program, expected) => {
  const clocks = ({ history }) =>
    Object.values(history)
      .flat()
      .sort((a, b) => a.thread - b.thread)
      .map(({ clock }) => clock);
  expect(distinct(endings(sequential, program).map(clocks))).toEqual(expected);
});

test('with queues of one, the timing decides whether a race is found', () => {
  expect(distinct(endings(boundedHistory, 'wx wy | wx').map(({ report }) => report))).toEqual([
    '',
    'wx@1.1 and wx@2.1',
  ]);
});

test.each([
  ['lock', 'is not like'],
  ['rel-m', 'releases a lock that it lacks'],
  ['acq-m acq-m', 'acquires a lock that it holds'],
  ['wx | join-1', 'names no later thread'],
  ['fork-3 | wx', 'names no later thread'],
  ['fork-2 fork-2 | wx', 'forked twice'],
])('refuses the program %s', async (program, message) => {
  await expect(verify(raceDetection, { program })).rejects.toThrow(message);
});
