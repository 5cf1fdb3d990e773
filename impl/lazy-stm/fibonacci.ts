// The paper's example (Fig. 14): each transaction moves (prev, curr) one place along the Fibonacci numbers, and prints curr.

import { misfit } from '../../hw/machine/listings.js';
import type { Checks, Listing, Protocol } from '../../hw/machine/protocol.js';
import { ASSERTIONS, advanced, consecutive, type Pair } from './assertions.js';
import { type Code, RegisterMachine } from './machine.js';
import { type Annotated, type State, soundness, World } from './world.js';

/** The parts of a transaction. Lock l1 guards prev, and l2 guards curr. */
export const PARTS = {
  compute: ['lwt t1 curr', 'lwt t2 prev', 'addu t2 t1 t2', 'swt t2 curr', 'swt t1 prev'],
  lockPrev: ['addiu t1 r0 1', '{computed}', 'cast r0 t1 l1', 'bne r0 t1 rb'],
  // Ours: t1 is set again, since the first cast has left 0 in it.
  lockCurr: ['addiu t1 r0 1', 'cast r0 t1 l2', 'bne r0 t1 ulk1'],
  validate: ['validate t2', 'beq r0 t2 ulk2'],
  writeBack: ['lwt t1 curr', 'sw t1 curr', 'out t1', 'lwt t2 prev', 'sw t2 prev'],
  unlock: ['sw r0 l2', 'sw r0 l1'],
  giveUp: ['ulk2:', '{ulk2}', 'sw r0 l2', 'ulk1:', '{ulk1}', 'sw r0 l1', 'rb:', '{rb}', 'rollback'],
} satisfies Record<string, Code>;

/** Ours: a transaction that takes l2 alone. Without one, the second cast of `fib` never fails. */
const PEEK: Code = [
  'peek:',
  'begin',
  'lwt t2 curr',
  'addiu t1 r0 1',
  'cast r0 t1 l2',
  'bne r0 t1 retry',
  'validate t2',
  'sw r0 l2',
  'beq r0 t2 retry',
  'commit',
  'retry:',
  'rollback',
];

export function assemble(changes: Partial<typeof PARTS> = {}): Code {
  const { compute, lockPrev, lockCurr, validate, writeBack, unlock, giveUp } = { ...PARTS, ...changes };
  return [
    ['fib:', '{outside}', 'begin', '{begun}', ...compute],
    [...lockPrev, ...lockCurr, '{locked}'],
    [...validate, '{validated}'],
    [...writeBack, '{written}'],
    [...unlock, 'commit'],
    giveUp,
    PEEK,
  ].flat();
}

/** The paper's invariant. */
const invariant: Checks<State> = {
  invariant: ({ memory: { l1, l2, prev, curr } }) =>
    (l1 === 1 && l2 === 1) || consecutive(prev, curr)
      ? undefined
      : `Required: while a lock is free, prev and curr are consecutive Fibonacci numbers. But they are ${prev} and ${curr}.`,
};

const lockBalance: Checks<State> = {
  invariant: ({ memory: { l1, l2 }, threads }) =>
    l1 + l2 === 0 || threads.some(({ transaction }) => transaction)
      ? undefined
      : 'Required: a transaction frees its locks before it ends. But one is held, and no transaction is under way.',
};

const outputs = (start: Pair, count: number): Checks<State> => ({
  invariant: ({ output }) =>
    output.every((value, i) => value === advanced(start, i + 1)[1])
      ? undefined
      : `Required: each number is printed once, in order. But the output is ${output.join(', ')}.`,
  final: ({ output, memory: { prev, curr } }) =>
    output.length === count && String([prev, curr]) === String(advanced(start, count))
      ? undefined
      : `Required: ${count} commits print and advance as often. But the output is ${output.join(', ')}, and memory holds ${prev} and ${curr}.`,
});

/** The paper gives no initial values. From (0, 1) the first commit leaves curr alone, which hides faults. */
export function fibonacciOn(
  name: string,
  machine: RegisterMachine,
  start: Pair = [1, 2],
  assertions: Annotated['assertions'] = ASSERTIONS,
): Protocol<State> {
  const memory = { prev: start[0], curr: start[1], l1: 0, l2: 0 };
  const worldOf = (routines: Listing): World =>
    new World({ machine, assertions, guards: { prev: 'l1', curr: 'l2' }, memory, routines });
  return {
    id: `lazy-stm/${name}`,
    operations: () => ['fib'],
    malformed: (program) => misfit(program, /^(fib|peek)$/, 'fib or peek'),
    rules: worldOf,
    properties: {
      fibonacci: () => invariant,
      outputs: (program) => outputs(start, program.flat().filter((word) => word === 'fib').length),
      'lock-balance': () => lockBalance,
      ...soundness(worldOf),
    },
    exercises: ['commit', 'out'],
  };
}

export const fibonacci = fibonacciOn('fibonacci', new RegisterMachine(assemble()));
