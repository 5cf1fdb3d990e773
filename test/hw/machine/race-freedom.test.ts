// A program that has no race in any SC execution cannot tell TSO from SC.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sequential } from '../../../dist/hw/designs/race-detection/protocol.js';
import { acquire, cell, load, release, store } from '../../../dist/hw/index.js';
import { emit } from '../../../dist/hw/machine/instructions.js';
import { Machine } from '../../../dist/hw/machine/machine.js';
import { races } from '../../../dist/spec/systems/races.js';
import { endings } from '../designs/rules.js';

const ADDRESSES = ['x', 'y'];

/** What each thread read, and the final memory. Every write has a value of its own. */
function outcomes(program, memory) {
  const bodies = program.map(
    (words, thread) =>
      function* () {
        const seen = [];
        for (const [pc, word] of words.entries()) {
          if (word.startsWith('acq-')) yield* acquire(cell(word.slice(4), false));
          else if (word.startsWith('rel-')) yield* release(cell(word.slice(4), false));
          else if (word[0] === 'w') yield* store(cell(word[1], 0), 100 * (thread + 1) + pc);
          else seen.push(yield* load(cell(word[1], 0)));
        }
        yield* emit({ thread, seen });
      },
  );
  const machine = new Machine(bodies, { memory, fused: true, revisits: true });
  const visited = new Map([['', [machine.initial, program.map(() => null)]]]);
  const found = new Set();
  for (const [state, reads] of visited.values()) {
    const moves = machine.moves(state);
    if (moves.length === 0)
      found.add(JSON.stringify([reads, ADDRESSES.map((name) => machine.peek(state, cell(name, 0)))]));
    for (const move of moves) {
      const next = state.slice();
      const after = machine.step(state, move, next).reduce((all, { thread, seen }) => all.with(thread, seen), reads);
      visited.set(JSON.stringify([next.join(), after]), [next, after]);
    }
  }
  return [...found].sort();
}

const text = (program) => program.map((words) => words.join(' ')).join(' | ');

// These programs do not branch on what they read, so their interleavings are their SC executions.
const raceFree = (program) => endings(sequential, text(program)).every(({ trace }) => races(trace).length === 0);

const access = fc.constantFrom(...ADDRESSES.flatMap((address) => [`w${address}`, `r${address}`]));
const section = fc
  .tuple(fc.constantFrom('m', 'm', 'n'), fc.array(access, { minLength: 1, maxLength: 2 }))
  .map(([lock, body]) => [`acq-${lock}`, ...body, `rel-${lock}`]);

const programs = (lockedWeight) => {
  const piece = fc.oneof(
    access.map((word) => [word]),
    { arbitrary: section, weight: lockedWeight },
  );
  const thread = fc.array(piece, { minLength: 1, maxLength: 2 }).map((pieces) => pieces.flat());
  return fc.array(thread, { minLength: 2, maxLength: 3 });
};

test('race-free programs have the same outcomes under TSO as under SC', () => {
  let communicating = 0;
  const property = fc.property(programs(4), (program) => {
    fc.pre(raceFree(program));
    const sc = outcomes(program, 'sc');
    expect(outcomes(program, 'tso')).toEqual(sc);
    if (sc.length > 1) communicating++;
  });
  const numRuns = Math.ceil(fc.readConfigureGlobal().numRuns / 4);
  fc.assert(property, { numRuns });
  expect(communicating).toBeGreaterThan(numRuns / 5);
});

test('search finds a program that tells them apart, and it has a race', () => {
  const same = fc.property(
    programs(1),
    (program) => String(outcomes(program, 'sc')) === String(outcomes(program, 'tso')),
  );
  const { failed, counterexample } = fc.check(same, { numRuns: 20_000 });
  expect(failed).toBe(true);
  const [program] = counterexample;
  expect(raceFree(program)).toBe(false);
  expect(outcomes(program, 'tso').length).toBeGreaterThan(outcomes(program, 'sc').length);
});
