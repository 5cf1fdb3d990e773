// Models that try to get round the discipline on timestamps and values. Each is refused, at the line that does it.
import { readFileSync } from 'node:fs';
import { atomically, cell, cells, load, rmw, store, until } from 'tmspec/hw';
import { verify } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { lowBits } from './helper.js';
import { clock, modelOf, SeqLock, searched } from './models.js';

const slot = cells('slot', 0);
const spare = cell('spare', 0);
const seen = new Set();
const memo = new WeakMap();
let commits = 0;

/** Each has the timestamp that a read has just loaded, the value that it is about to return, and the context. */
const CHEATS = [
  [/uses a value with \+/, (_, value) => value + 0],
  [/uses a value with %/, (_, value) => value % 100],
  [/compares a value by size/, (_, value) => value > 100],
  [/uses a value as a key/, (_, value) => new Set([value])],
  [/mixes a (value|timestamp) with a/, (now, value) => now === value],
  [/timestamp as an index/, (now) => [1, 2, 3][now]],
  [/timestamp as an index/, (now) => slot(now)],
  [/timestamp as an index or in a string/, (now) => `${now}`.length],
  [/timestamp as an index or in a string/, (now) => [[now]].join()],
  [/timestamp as an index or in a string/, (now) => [now, now].sort()],
  [/uses a timestamp with \+/, (now) => ''.length + now + now],
  [/uses a timestamp with -/, (now) => 100 - now],
  [/uses a timestamp with \*/, (now) => -now],
  [/uses a timestamp with \|/, (now) => now | 0],
  [/uses a timestamp in Math.max/, (now) => Math.max(now, 5)],
  [/uses a timestamp in Math.max/, (now) => Math.max.apply(null, [now])],
  [/uses a timestamp in String/, (now) => [now].map(String)],
  [/uses a timestamp in slice/, (now) => 'abc'.slice(now)],
  [/uses an object in Number/, (now) => Number({ valueOf: () => now })],
  [/uses an object with </, (now) => [now] < 5],
  [/looks into a timestamp/, (now) => now.toString(2)],
  [/gives includes\(\) an argument/, () => [1].includes(1, 1)],
  [/changes the length of an array/, () => [1].map((_, _i, list) => list.push(0))],
  [/uses JSON/, (now) => JSON.stringify(now)],
  [/uses BigInt/, (now) => BigInt(now)],
  [/uses Date/, () => Date.now()],
  [/calls random/, () => Math.random()],
  [/constant above 256/, (now) => now > 1e6],
  [/modulo more than 256/, (now) => now % 2 ** 32],
  [/uses context.id with %/, (_, _value, { id }) => id % 1000],
  [/compares context.id/, (_, _value, { id }) => id === 77],
  [/uses context.id as an index/, (_, _value, { id }) => slot(id)],
  [/assigns to commits/, () => commits++],
  [/changes something that is neither/, () => seen.add(1)],
  [/calls set/, (_, _value, context) => memo.set(context, 1)],
  [/counter that it has not declared/, (_, _value, { local }) => Object.assign(local, { n: (local.n ?? 0) + 1 })],
];

const cheating = (cheat) =>
  class extends SeqLock {
    constructor(context) {
      super();
      this.context = context;
    }

    returned(value) {
      cheat(this.start, value, this.context);
      return value;
    }
  };

const LINES = readFileSync(import.meta.filename, 'utf8').split('\n');

function refusalOf(model) {
  try {
    searched(model);
  } catch ({ message }) {
    const [, file, line] = /([\w.]+):(\d+): the model /.exec(message) ?? [];
    return { message, file, line: Number(line), text: LINES[line - 1] };
  }
  throw new Error('it was not refused');
}

test.each(CHEATS)('%s: %s', (reason, cheat) => {
  const { message, file, text } = refusalOf(modelOf(cheating(cheat)));
  expect(message).toMatch(reason);
  expect([file, text]).toEqual(['discipline.test.ts', expect.stringContaining(`[${reason},`)]);
});

test('a helper in another file is held to it too', () => {
  expect(refusalOf(modelOf(cheating(lowBits)))).toMatchObject({ file: 'helper.ts', line: 2 });
});

const committing = (steps) =>
  class extends SeqLock {
    *commit() {
      yield* steps(this); // The step is taken here.
      yield* super.commit();
    }
  };

test.each([
  [/has not declared in clocks: spare/, () => rmw(spare, (count) => count + 1)],
  [/uses a timestamp with \*/, () => atomically('double', ({ get }) => get(clock) * 2)],
  [/changes its own state in a condition/, (self) => until(spare, () => Object.assign(self, { n: 1 }).n)],
  [/mixes a timestamp with a value/, (self) => store(cell('x', 0), self.start)],
])('%s, in an instruction', (reason, steps) => {
  const { message, text } = refusalOf(modelOf(committing(steps)));
  expect([message, text]).toEqual([expect.stringMatching(reason), expect.stringMatching(/is taken here|double/)]);
});

test('a clock that is not declared is named, with the line that moves it', () => {
  expect(refusalOf(modelOf(SeqLock, { clocks: [] }))).toMatchObject({
    file: 'models.ts',
    message: expect.stringMatching(/not declared in clocks: clock$/),
  });
});

test('a model cannot speak for its client', () => {
  const forged = function* () {
    yield { kind: 'note', type: 'aborted' };
  };
  expect(refusalOf(modelOf(committing(forged))).message).toMatch(/yields by itself/);
});

test('a log of any length may be gone through, but not counted or indexed', () => {
  const logging = (use) =>
    class extends SeqLock {
      log = [];

      returned(value) {
        this.log.push({ value });
        use(this.log);
        return value;
      }
    };
  expect(searched(modelOf(logging((log) => log.length > 0 && log.some(() => false)))).search).toBeDefined();
  expect(refusalOf(modelOf(logging((log) => log.length > 20))).message).toMatch(/compares the length of a log/);
  expect(refusalOf(modelOf(logging((log) => log[20]))).message).toMatch(/indexes a log/);
  expect(refusalOf(modelOf(logging((log) => log.reduce((n) => n + 1, 0)))).message).toMatch(/counts or copies/);
});

test('what no run reaches is not refused', () => {
  const Class = class extends SeqLock {
    *commit() {
      if ((yield* load(clock)) < this.start) lowBits(this.start);
      yield* super.commit();
    }
  };
  expect(searched(modelOf(Class)).search).toBeDefined();
});

test('a refusal is unknown, unless a short search finds a fault', async () => {
  const Late = class extends SeqLock {
    isCurrent(now) {
      return lowBits(now) === lowBits(this.start);
    }
  };
  const Early = class extends SeqLock {
    isCurrent(now) {
      return Math.max(now, this.start) === now;
    }
  };
  const options = { unbounded: true, vars: 1 };
  expect(await verify(modelOf(Late), options)).toMatchObject({
    verdict: 'unknown',
    reason: expect.stringMatching(/helper.ts:2/),
  });
  expect((await verify(modelOf(Early), options)).verdict).toBe('violated');
});
