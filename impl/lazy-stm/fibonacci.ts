// The paper's example (Fig. 14): each transaction moves (prev, curr) one place along the Fibonacci numbers, and prints curr.

import { misfit } from '../../hw/machine/listings.js';
import type { Checks, Listing, Protocol, Transition } from '../../hw/machine/protocol.js';
import { type Code, type Configuration, RegisterMachine, type Thread } from './machine.js';

/** The parts of a transaction. Lock l1 guards prev, and l2 guards curr. */
export const PARTS = {
  compute: ['lwt t1 curr', 'lwt t2 prev', 'addu t2 t1 t2', 'swt t2 curr', 'swt t1 prev'],
  lockPrev: ['addiu t1 r0 1', 'cast r0 t1 l1', 'bne r0 t1 rb'],
  // Ours: t1 is set again, since the first cast has left 0 in it.
  lockCurr: ['addiu t1 r0 1', 'cast r0 t1 l2', 'bne r0 t1 ulk1'],
  validate: ['validate t2', 'beq r0 t2 ulk2'],
  writeBack: ['lwt t1 curr', 'sw t1 curr', 'out t1', 'lwt t2 prev', 'sw t2 prev'],
  unlock: ['sw r0 l2', 'sw r0 l1'],
  giveUp: ['ulk2:', 'sw r0 l2', 'ulk1:', 'sw r0 l1', 'rb:', 'rollback'],
} satisfies Record<string, Code>;

/** Ours: a transaction that takes l2 alone. Without one, the second cast of `fib` never fails. */
const PEEK: Code = [
  'peek:',
  'begin',
  'lwt t2 curr',
  'addiu t1 r0 1',
  'cast r0 t1 l2',
  'bne r0 t1 rb',
  'validate t2',
  'sw r0 l2',
  'beq r0 t2 rb',
  'commit',
];

export function assemble(changes: Partial<typeof PARTS> = {}): Code {
  const { compute, lockPrev, lockCurr, validate, writeBack, unlock, giveUp } = { ...PARTS, ...changes };
  return [['fib:', 'begin'], compute, lockPrev, lockCurr, validate, writeBack, unlock, ['commit'], giveUp, PEEK].flat();
}

export interface State extends Omit<Configuration, 'thread'> {
  /** A commit takes a thread to its next routine, in place of the paper's jump back to `fib`. */
  readonly threads: readonly Thread[];
  readonly finished: readonly number[];
}

type Pair = readonly [prev: number, curr: number];

const advanced = ([prev, curr]: Pair, places: number): Pair =>
  places === 0 ? [prev, curr] : advanced([curr, prev + curr], places - 1);

function consecutive(prev: number, curr: number): boolean {
  let pair: Pair = [0, 1];
  while (pair[0] + pair[1] < prev + curr) pair = advanced(pair, 1);
  return pair[0] === prev && pair[1] === curr;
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
export function fibonacciOn(name: string, machine: RegisterMachine, start: Pair = [1, 2]): Protocol<State> {
  const entering = (routine?: string): Thread => ({ pc: routine ? machine.address(routine) : -1, registers: {} });
  const next = ({ pc }: Thread): string => machine.instructions[pc];
  const stuck = ({ threads }: State): string[] =>
    threads.flatMap((thread, i) =>
      thread.pc < 0 || machine.allows(thread) ? [] : [`thread ${i + 1} is stuck at '${next(thread)}'`],
    );

  function* transitions(program: Listing, state: State): Generator<Transition<State>> {
    for (const [i, before] of state.threads.entries()) {
      if (before.pc < 0 || !machine.allows(before)) continue;
      const { memory, output, thread } = machine.step({ ...state, thread: before });
      const commits = next(before) === 'commit';
      const finished = state.finished.with(i, state.finished[i] + Number(commits));
      const threads = state.threads.with(i, commits ? entering(program[i][finished[i]]) : thread);
      yield { actor: `thread ${i + 1}`, action: next(before), next: { memory, output, threads, finished } };
    }
  }

  return {
    id: `lazy-stm/${name}`,
    operations: () => ['fib'],
    malformed: (program) => misfit(program, /^(fib|peek)$/, 'fib or peek'),
    rules: (program) => ({
      actors: program.map((_, i) => `thread ${i + 1}`),
      initial: {
        memory: { prev: start[0], curr: start[1], l1: 0, l2: 0 },
        output: [],
        threads: program.map(([first]) => entering(first)),
        finished: program.map(() => 0),
      },
      transitions: (state) => transitions(program, state),
      waiting: stuck,
      inspect: ({ memory, output }) => ({ ...memory, output }),
    }),
    properties: {
      fibonacci: () => invariant,
      outputs: (program) => outputs(start, program.flat().filter((word) => word === 'fib').length),
      'lock-balance': () => lockBalance,
      'never-stuck': () => ({
        invariant: (state) =>
          stuck(state).map((line) => `Required: a thread's status allows its next instruction. But ${line}.`)[0],
      }),
    },
    exercises: ['commit', 'out'],
  };
}

export const fibonacci = fibonacciOn('fibonacci', new RegisterMachine(assemble()));
