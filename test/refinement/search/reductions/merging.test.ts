// biome-ignore-all lint/suspicious/noAssignInExpressions: each place is one line
// Each model notes the keys that it has read in a place of another kind. The faulty twin stops validating once it has read
// y and then x, which a search sees only if it tells that state from the one after x and then y.
import { abort, atomically, cas, cell, data, load, repeat, rmw, store, until } from 'tmspec/hw';
import { verify } from 'tmspec/refinement';
import { describe, expect, test } from 'vitest';
import { modelOf, SeqLock, sequence } from '../../tms.js';

/** `get` and `set` keep a string for a transaction. */
const noting = (faulty, get, set, start = () => {}) =>
  class extends SeqLock {
    constructor(context) {
      super();
      start(this, context);
    }
    careless() {
      return faulty && get(this) === 'yx';
    }
    *noteRead(key) {
      const steps = set(this, (get(this) ?? '') + key);
      if (steps?.next) yield* steps;
    }
  };

const weak = new WeakMap();
const tag = Symbol('order');
const perThread = [];
const STATES = { x: {}, y: {}, xx: {}, xy: {}, yx: {}, yy: {} };
const scratch = cell('scratch', 0);

const PLACES = {
  'a WeakMap': [/'weak' \(.*merging.test.ts:\d+\)/, (tx) => weak.get(tx), (tx, order) => void weak.set(tx, order)],
  'an array of the module': [
    /changes 'perThread'/,
    (tx) => perThread[tx.thread],
    (tx, order) => void (perThread[tx.thread] = order),
    (tx, { thread }) => {
      tx.thread = thread;
      perThread[thread] = '';
    },
  ],
  'a closure': [/a function, in 'recall'/, (tx) => tx.recall?.(), (tx, order) => void (tx.recall = () => order)],
  'a private field': [
    /private field '#text'/,
    (tx) => tx.box.text(),
    (tx, order) => void tx.box.keep(order),
    (tx) => void (tx.box = new Box()),
  ],
  "an array's named property": [
    undefined,
    (tx) => tx.list.order,
    (tx, order) => void (tx.list.order = order),
    (tx) => void (tx.list = []),
  ],
  "a map's own property": [undefined, (tx) => tx.writes.order, (tx, order) => void (tx.writes.order = order)],
  'a symbol': [undefined, (tx) => tx[tag], (tx, order) => void (tx[tag] = order)],
  'which of several equal objects a field holds': [
    undefined,
    (tx) => Object.keys(STATES).find((name) => STATES[name] === tx.state),
    (tx, order) => void (tx.state = STATES[order]),
  ],
  'the callback of atomically': [
    undefined,
    (tx) => tx.order,
    (tx, order) => atomically('note', () => void (tx.order = order)),
  ],
  'the callback of rmw': [
    undefined,
    (tx) => tx.order,
    (tx, order) => rmw(scratch, () => Object.assign(tx, { order }) && 0),
  ],
  'the predicate of until': [
    undefined,
    (tx) => tx.order,
    (tx, order) => until(scratch, () => Object.assign(tx, { order })),
  ],
};

class Box {
  #text = '';
  text() {
    return this.#text;
  }
  keep(text) {
    this.#text = text;
  }
}

describe.each(Object.entries(PLACES))('state in %s', (_, [why, ...accessors]) => {
  test('does not hide a fault', async () => {
    const { counterexample } = await verify(modelOf(noting(true, ...accessors)), { exhaustive: true, ops: 3 });
    expect(counterexample?.program).toMatch(/^r(.) r(?!\1). r. \| w.=1$/);
  });

  test(`is proved ${why ? 'without merging, with the reason' : 'with merging'}`, async () => {
    const { verdict, note } = await verify(modelOf(noting(false, ...accessors)), { exhaustive: true, ops: 2 });
    expect([verdict, note]).toEqual(['holds', why && expect.stringMatching(why)]);
  });
});

test('a variable that a function of the module assigns to switches merging off', async () => {
  let reads = 0;
  const model = modelOf(
    class extends SeqLock {
      *noteRead() {
        reads++;
      }
    },
  );
  expect((await verify(model, { exhaustive: true, ops: 1 })).note).toMatch(
    /assigns to 'reads' \(.*merging.test.ts:\d+\)/,
  );
  expect(reads).toBeGreaterThan(0);
});

describe('a loop that gives up on the lock after 30 rounds', () => {
  const lock = cell('lock', false);
  class Locked {
    *read(key) {
      return yield* load(data(key));
    }
    *write(key, value) {
      yield* store(data(key), value);
    }
    *commit() {
      yield* store(lock, false);
    }
  }
  class Spinner {
    tries = 0;
    *round() {
      return (yield* cas(lock, false, true)) || ++this.tries === 30;
    }
    *spin() {
      yield* repeat(null, () => this.round());
    }
  }

  test.each([
    [
      'a variable',
      function* () {
        let tries = 0;
        yield* repeat(this, function* () {
          return (yield* cas(lock, false, true)) || ++tries === 30;
        });
      },
    ],
    [
      'an array',
      function* () {
        const failures = [];
        yield* repeat(this, function* () {
          return (yield* cas(lock, false, true)) || failures.push(1) === 30;
        });
      },
    ],
    ['a helper that repeat() is not given', () => new Spinner().spin()],
    ['the receiver of a bound method', () => repeat(null, Spinner.prototype.round.bind(new Spinner()))],
  ])('is caught when it counts in %s', async (_, begin) => {
    class Faulty extends Locked {}
    Faulty.prototype.begin = begin;
    expect((await verify(modelOf(Faulty), { exhaustive: true, ops: 1, vars: 1 })).counterexample?.property).toBe(
      'opacity',
    );
  });

  test('is unknown, with the cure, if it never does and its rounds cannot be compared', async () => {
    class Endless extends Locked {
      *begin() {
        yield* repeat(null, () => this.tryLock());
      }
      tryLock() {
        return cas(lock, false, true);
      }
    }
    expect(await verify(modelOf(Endless), { exhaustive: true, program: 'wx | rx' })).toMatchObject({
      verdict: 'unknown',
      note: expect.stringContaining('repeat() is not given'),
    });
  });
});

class Helper {
  odd = false;
  look(get) {
    this.odd = get(sequence) % 2 === 1;
  }
  *check() {
    yield* atomically('look', ({ get }) => this.look(get));
    return this.odd;
  }
}

test.each([
  [
    'a variable',
    function* () {
      let odd = false;
      yield* atomically('look', ({ get }) => void (odd = get(sequence) % 2 === 1));
      return odd;
    },
  ],
  [
    'an array of its caller',
    function* () {
      const seen = [];
      yield* atomically('look', ({ get }) => void seen.push(get(sequence)));
      return seen[0] % 2 === 1;
    },
  ],
  ['a helper that the transaction does not hold', () => new Helper().check()],
])('a block that leaves what it saw in %s is not taken for one that returns the same', async (_, writerIsActive) => {
  class Faulty extends SeqLock {
    *read(key) {
      return (yield* writerIsActive()) ? 7 : yield* super.read(key);
    }
  }
  expect((await verify(modelOf(Faulty), { exhaustive: true, ops: 1, vars: 1 })).counterexample?.property).toBe(
    'opacity',
  );
});

test('the body of a block runs once, when its step is taken', async () => {
  class Counting extends SeqLock {
    runs = 0;
    *begin() {
      yield* atomically('count', ({ get }) => {
        this.runs += 1 + 0 * get(sequence);
      });
      if (this.runs !== 1) abort();
      yield* super.begin();
    }
  }
  for (const search of [{ exhaustive: true }, { runs: 100 }]) {
    const { verdict } = await verify(modelOf(Counting), {
      ...search,
      property: 'never-aborts',
      program: 'commit | wx',
    });
    expect(verdict).not.toBe('violated');
  }
});
