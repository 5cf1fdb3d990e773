import { verify } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { lengths } from '../../../dist/hw/designs/hypercube-routing/lengths.js';
import { problemOf } from '../../../dist/hw/designs/hypercube-routing/program.js';
import { hypercubeRouting } from '../../../dist/hw/designs/hypercube-routing/protocol.js';
import { anyDimension } from '../../../dist/hw/designs/hypercube-routing/variants.js';
import { everyProgram } from '../../../dist/refinement/questions/protocol/programs.js';
import { disjointPaths } from '../../../dist/spec/systems/hypercube.js';
import { endings } from './rules.js';

const binary = (paths) => paths.map((path) => path.map((node) => node.toString(2).padStart(5, '0')).join(' '));

test('the example of section 2.3', () => {
  const ends = endings(anyDimension, 's00000 d01011 d10111 d10100 f10010 f10101');
  expect(ends.map(({ paths }) => binary(paths))).toContainEqual([
    '00000 00010 00011 01011',
    '00000 00100 10100',
    '00000 00001 00101 00111 10111',
  ]);
});

test('a length goes round a fault', () => {
  expect(endings(lengths, 's000 f001 f010')).toEqual([[0, 8, 8, 4, 1, 2, 2, 3]]);
});

test('the definition refuses a jump, a fault and a shared node', () => {
  const problem = { dimension: 3, source: 0, destinations: [3, 5], faults: [4] };
  const judged = (...paths) => disjointPaths(problem, paths);
  expect(judged([0, 2, 3], [0, 1, 5])).toBeUndefined();
  expect(judged([0, 3], [0, 1, 5])).toMatch('011 has none');
  expect(judged([0, 2, 3], [0, 4, 5])).toMatch('one has 100');
  expect(judged([0, 1, 3], [0, 1, 5])).toMatch('001 is used twice');
});

test('up to the order of dimensions, the programs that are listed are all the problems', () => {
  const orders = (bits) =>
    bits.length < 2 ? [bits] : bits.flatMap((bit, i) => orders(bits.toSpliced(i, 1)).map((rest) => [bit, ...rest]));
  const listed = new Set();
  for (const program of everyProgram(hypercubeRouting, { threads: 1, ops: 5, vars: 4 })) {
    const { destinations, faults } = problemOf(program);
    for (const order of orders([1, 2, 4, 8])) {
      const set = (nodes) =>
        nodes.reduce((mask, node) => mask | (1 << order.reduce((sum, bit, i) => sum + ((node >> i) & 1) * bit, 0)), 0);
      listed.add(`${set(destinations)} ${set(faults)}`);
    }
  }
  // Of 15 nodes, up to 4 are named, and at least one of those is a destination. There is also the source alone.
  expect(listed.size).toBe(1 + 15 * 1 + 105 * 3 + 455 * 7 + 1365 * 15);
});

test('the source may be any node', async () => {
  expect(
    (await verify('hypercube-routing', { program: 's1010 d0101 d0111 f1011 f0010', exhaustive: true })).verdict,
  ).toBe('holds');
});

test.each([
  ['d01', 'it starts with a source'],
  ['s00 d011', "'d011' is not like d11 or f11"],
  ['s00 d01 f01', 'it names a node twice'],
  ['s00 d01 d10 f11', 'it may name 2 nodes'],
  ['s00 d01 | d10', 'only the first agent'],
])('refuses %s', (program, message) => expect(verify('hypercube-routing', { program })).rejects.toThrow(message));
