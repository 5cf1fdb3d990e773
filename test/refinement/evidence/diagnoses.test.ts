import { abort, acquire, atomically, cas, cell, data, ensure, fence, load, ModelError, store, until } from 'tmspec/hw';
import { parseCounterexample, replay, report, verify } from 'tmspec/refinement';
import { describe, expect, test } from 'vitest';
import { answer } from '../../../dist/refinement/answer.js';
import { lineReader } from '../../../dist/refinement/source/positions.js';
import { modelOf, SeqLock, sequence } from '../tms.js';

const HERE = /diagnoses\.test\.ts:\d+/.source;
const lock = cell('lock', false);

const withMethods = (methods) => {
  class Broken extends SeqLock {}
  Object.assign(Broken.prototype, methods);
  return modelOf(Broken);
};

describe.each([
  ['exhaustive', { exhaustive: true, ops: 2 }],
  ['random', { runs: 300 }],
])('%s search', (_, search) => {
  test.each([
    [
      'a store without yield*',
      {
        *noteRead() {
          store(lock, true);
        },
      },
      `store\\(lock\\).*yield\\*.*${HERE}`,
    ],
    [
      'a load without it',
      {
        *noteRead() {
          this.seen = [load(lock)].length;
        },
      },
      `load\\(lock\\).*yield\\*.*${HERE}`,
    ],
    [
      'a fence without it',
      {
        *noteRead() {
          fence();
        },
      },
      'fence\\(\\).*yield\\*',
    ],
    [
      'a lock without it',
      {
        *noteRead() {
          acquire(lock);
        },
      },
      `'acquire' \\(.*${HERE}\\).*yield\\*`,
    ],
    [
      'a method without it',
      {
        *noteRead() {
          this.begin();
        },
      },
      `'begin' \\(.*${HERE}\\).*yield\\*`,
    ],
    [
      'a read that returns its load',
      {
        *read(key) {
          return load(data(key));
        },
      },
      'yield\\*',
    ],
    [
      'abort() in a callback',
      { noteRead: () => atomically('check', abort) },
      'abort\\(\\) in the callback of atomically',
    ],
    ['abort() in a predicate', { noteRead: () => until(lock, abort) }, 'abort\\(\\) in the callback'],
    [
      'abort() in rollback',
      {
        *rollback() {
          abort();
        },
      },
      'abort\\(\\) was called in rollback',
    ],
    [
      'NaN within a record',
      { noteRead: () => store(cell('word', null), { n: Number.NaN }) },
      `NaN.* cell word.*${HERE}`,
    ],
    ['a misspelt method', { *rollBack() {} }, "'rollBack'; did you mean 'rollback'"],
  ])('names %s', async (_, methods, message) => {
    const error = await verify(withMethods(methods), search).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ModelError);
    expect(error.message).toMatch(new RegExp(message));
  });

  test('lets instructions be made before they are run', async () => {
    function* noteRead() {
      for (const steps of [load(lock), cas(lock, true, false)]) yield* steps;
    }
    expect((await verify(withMethods({ noteRead }), search)).verdict).toBe('holds');
  });

  test('shows the shrunk run that reaches an exception', async () => {
    const careless = () => {
      throw new RangeError('stale');
    };
    const error = await verify(withMethods({ careless }), search).catch((thrown) => thrown);
    expect(error.message).toMatch(new RegExp(`threw RangeError: stale \\(.*${HERE}\\)\n  Program: rx \\| wx=1\n`));
    expect(error.cause).toBeInstanceOf(RangeError);
  });

  test('makes a counterexample of an ensure() that fails', async () => {
    function* noteRead() {
      yield* ensure((yield* load(sequence)) % 2 === 0, 'no writer is active');
    }
    const model = withMethods({ noteRead });
    const { verdict, counterexample } = await verify(model, search);
    expect([verdict, counterexample.property, counterexample.program]).toEqual(['violated', 'ensure', 'rx | wx=1']);
    expect(counterexample.explanation[1]).toMatch(new RegExp(`no writer is active \\(.*${HERE}`));
    expect(replay(parseCounterexample(JSON.stringify(counterexample)), model)).toEqual({ outcome: 'reproduced' });
  });

  test('is vacuous if only reads of own writes return', async () => {
    expect(await verify(withMethods({ noteRead: abort }), search)).toMatchObject({
      verdict: 'unknown',
      reason: 'vacuous: no read returned',
    });
  });

  test('finds a deadlock that needs a thread to run nothing', async () => {
    class Rendezvous extends SeqLock {
      constructor({ thread }) {
        super();
        this.thread = thread;
      }
      *begin() {
        yield* this.thread === 1 ? store(lock, true) : until(lock, Boolean);
        yield* super.begin();
      }
    }
    expect((await verify(modelOf(Rendezvous), search)).counterexample).toMatchObject({
      property: 'deadlock-freedom',
      program: 'idle | commit',
    });
  });

  test('keeps a violation though every smaller program breaks the model', async () => {
    class Touchy extends SeqLock {
      constructor({ threads }) {
        super();
        if (threads < 3) throw new Error('three threads, please');
      }
      careless() {
        return true;
      }
    }
    const { counterexample } = await verify(modelOf(Touchy), { ...search, program: 'rx rx | wx | ry' });
    expect(counterexample.property).toBe('opacity');
  });
});

test('an ensure() fails in a search for progress too', async () => {
  const model = withMethods({ noteRead: () => ensure(false, 'never') });
  expect((await verify(model, { property: 'livelock-freedom', ops: 1 })).counterexample.property).toBe('ensure');
});

test('each step has its file, its line and the text of that line', async () => {
  const { counterexample } = await verify(withMethods({ careless: () => true }), { exhaustive: true, ops: 2 });
  const texts = Object.fromEntries(counterexample.steps.map(({ action, at }) => [action.split(' ', 2).join(' '), at]));
  expect(texts['load x']).toMatchObject({
    file: 'test/refinement/tms.ts',
    text: 'const value = yield* load(data(key));',
  });
  expect(texts['cas sequence'].text).toContain('cas(sequence');
});

test('a pass names the lines that no run executed, and those of which a part never ran', async () => {
  class Sparse extends SeqLock {
    *noteRead(key) {
      if (key === 'z') this.far = true;
      if (key === 'z') {
        this.farther = true;
      }
    }
  }
  const textOf = (places) => places.filter(({ file }) => file.endsWith('diagnoses.test.ts')).map(lineReader());
  const [narrow, wide] = await Promise.all([2, 3].map((vars) => verify(modelOf(Sparse), { exhaustive: true, vars })));
  expect(textOf(narrow.unreached)).toEqual(['this.farther = true;']);
  expect(textOf(narrow.partlyReached)).toEqual(["if (key === 'z') this.far = true;"]);
  expect(report(narrow)).toContain('Lines that no run executed');
  expect([wide.unreached, wide.partlyReached]).toEqual([[], []]);
});

test('watching the lines does not disturb a constructor that calls super()', async () => {
  class Derived extends SeqLock {
    constructor({ thread }) {
      const number = thread + 1;
      super();
      this.numbers = [number].map((each) => each + this.snapshot);
    }
  }
  expect((await verify(modelOf(Derived), { runs: 30 })).verdict).toBe('holds');
});

test('a search that runs out of room names the cell and the field that grew', async () => {
  const ticks = cell('ticks', 0);
  class Ticking extends SeqLock {
    *begin() {
      this.stamp = yield* load(ticks);
      yield* store(ticks, this.stamp + 1);
      abort();
    }
  }
  const result = await answer(modelOf(Ticking), { property: 'livelock-freedom', program: 'rx' }, { maxStates: 500 });
  expect(result.largest[0]).toMatchObject({ kind: 'cell', name: 'ticks' });
  const bounded = await answer(modelOf(SeqLock), { exhaustive: true, txns: 3 }, { maxStates: 3000 });
  expect(bounded.largest.map(({ kind, name }) => `${kind} ${name}`)).toEqual(
    expect.arrayContaining(['field writes', 'cell x']),
  );
  expect(report(result)).toContain('The most distinct values were in the cell ticks');
});

test.each([
  [{ thread: 3 }, "unknown option 'thread'; did you mean 'threads'?"],
  [{ memoryModel: 'tso' }, "did you mean 'memory'?"],
  [{ exhuastive: true }, "did you mean 'exhaustive'?"],
  [{ max_memory: 100 }, "did you mean 'maxMemory'?"],
  [{ exhaustive: 'yes' }, "exhaustive must be true or false, not 'yes'"],
  [{ threads: '3' }, "threads must be a whole number from 1 to 16, not '3'"],
  [{ without: 'merging' }, 'without must be a list'],
  [{ timeout: '5' }, 'timeout must be a number'],
  [{ budget: 5, ops: 2 }, "cannot go with 'ops'"],
  ['opacity', 'the options must be an object'],
])('refuses the options %j', async (options, message) => {
  await expect(verify('tml', options)).rejects.toThrow(message);
});

test('lets other keys be', async () => {
  const result = await verify(modelOf(SeqLock, { author: 'me' }), { runs: 50, title: 'mine', model: 'x', source: 'y' });
  expect(result.verdict).toBe('holds');
});

test.each([
  [{ declaresReadonly: true }, "did you mean 'declaresReadOnly'?"],
  [{ invariant: {} }, "did you mean 'invariants'?"],
  [{ irrevocable: 1 }, "'irrevocable' of a model must be true or false"],
])('refuses a model with %j', async (fields, message) => {
  await expect(verify(modelOf(SeqLock, fields))).rejects.toThrow(message);
});
