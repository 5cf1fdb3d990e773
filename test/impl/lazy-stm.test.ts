import { assertHolds, assertViolates } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { assemble, fibonacciOn, PARTS } from '../../dist/impl/lazy-stm/fibonacci.js';
import { RegisterMachine } from '../../dist/impl/lazy-stm/machine.js';
import { play, player } from './play.js';

/** Gives a thread steps until it has executed an instruction of this kind. */
function through({ step, events }, thread, kind) {
  do expect(step([thread - 1])).toBe(true);
  while (events.at(-1) !== kind);
}

test('from (0, 1), threads in lock-step print 1, 2, 3, 5, 8', () => {
  const run = player(fibonacciOn('from-zero', new RegisterMachine(assemble()), [0, 1]), 'fib fib fib | fib fib');
  while (run.step([0]) | run.step([1]));
  expect(run.events).toContain('rollback');
  expect(run.view()).toMatchObject({ output: [1, 2, 3, 5, 8], memory: { prev: 5, curr: 8, l1: 0, l2: 0 } });
});

test('a transaction that sees (2, 2) fails validation, and prints nothing', () => {
  const run = player('lazy-stm/fibonacci', 'fib | fib');
  through(run, 1, 'lwt');
  through(run, 2, 'commit');
  through(run, 1, 'validate');
  expect(run.view().threads[0].transaction).toMatchObject({ reads: { prev: 2, curr: 2 }, status: 'aborting' });
  through(run, 1, 'rollback');
  expect(run.view().output).toEqual([3]);
  run.finish();
  expect(run.view().output).toEqual([3, 5]);
});

test('when the second cast fails, the first lock is freed', () => {
  const run = player('lazy-stm/fibonacci', 'fib | peek');
  through(run, 2, 'cast');
  through(run, 1, 'rollback');
  expect(run.events.filter((kind) => kind === 'cast')).toHaveLength(3);
  expect(run.view().memory).toMatchObject({ l1: 0, l2: 1 });
});

test('Fig. 14 stores curr = 3 while l2 is free', () => {
  const run = player('lazy-stm/as-published', 'fib');
  through(run, 1, 'sw');
  expect(run.view().memory).toEqual({ prev: 1, curr: 3, l1: 1, l2: 0 });
});

test('the repaired program keeps its invariant with three threads', async () => {
  await assertHolds('lazy-stm/fibonacci', { program: 'fib | fib | fib', exhaustive: true });
});

test('a first read after validation is stuck', async () => {
  const late = new RegisterMachine(assemble({ compute: ['lwt t1 curr'] }));
  await assertViolates(fibonacciOn('late-read', late), { property: 'never-stuck', program: 'fib', exhaustive: true });
});

test('validation accepts a value that has changed and changed back', async () => {
  expect(play('lazy-stm', 'rx | wx=1 ; wx=0', '122221')).toMatch(/c4 c1$/);
  await assertHolds('lazy-stm', { property: 'strict-serializable', values: 2, exhaustive: true });
});

test.each([
  ['lazy-stm', 'never-aborts', 'rx | rx'],
  ['lazy-stm', 'strict-serializable', 'wx wy | plain rx ry'],
  ['lazy-stm', 'strict-serializable', 'rx wx | plain wx rx'],
  ['lazy-stm/lock-writes', 'serializable', 'rx wy | ry wx'],
])('%s fails %s on %s', async (model, property, program) => {
  await assertViolates(model, { property, program, exhaustive: true });
});

test('Fig. 7: a lock moves half of its word to the thread, and back', () => {
  const run = player('lazy-stm/compiled', 'rx wy');
  const after = (kind) => {
    through(run, 1, kind);
    return run.view().holders;
  };
  expect(['cast', 'cast', 'sw', 'sw', 'sw'].map(after)).toEqual([
    { x: 1 },
    { x: 1, y: 1 },
    { x: 1, y: 1 },
    { y: 1 },
    {},
  ]);
});

test('an assertion between two private instructions is checked', async () => {
  const code = assemble({ compute: PARTS.compute.toSpliced(3, 0, '{locked}') });
  const model = fibonacciOn('early-claim', new RegisterMachine(code));
  await assertViolates(model, { property: 'assertions', program: 'fib', exhaustive: true });
});
