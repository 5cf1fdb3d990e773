import {
  abort,
  acquire,
  cas,
  cell,
  choose,
  crash,
  data,
  load,
  release,
  repeat,
  rmw,
  store,
  until,
  when,
} from 'tmspec/hw';
import { assertHolds, assertViolates, replay, verify } from 'tmspec/refinement';
import { describe, expect, test } from 'vitest';
import { progressConditions } from '../../../spec/properties/progress.js';

const lock = cell('lock', false);
const TINY = { program: 'wx | wx' };

class Locked {
  *begin() {
    yield* acquire(lock);
  }
  *read(key) {
    return yield* load(data(key));
  }
  *write(key, value) {
    yield* store(data(key), value);
  }
  *commit() {
    yield* release(lock);
  }
}
const tm = (Transaction, fields = {}) => ({
  id: 'mine',
  transaction: (context) => new Transaction(context),
  ...fields,
});

test.each([
  [{ unfinished: [1, 2], stepping: [1], blocked: [], committing: [] }, [[1], [], []]],
  [{ unfinished: [1, 2], stepping: [1, 2], blocked: [], committing: [] }, [[], [1, 2], [1, 2]]],
  [{ unfinished: [1, 2], stepping: [1], blocked: [2], committing: [1] }, [[], [], [2]]],
  [{ unfinished: [1, 2], stepping: [1, 2], blocked: [], committing: [1, 2] }, [[], [], []]],
  [{ unfinished: [1, 2], stepping: [], blocked: [2], committing: [] }, [[2], [], []]],
])('the victims of %j under obstruction, livelock and starvation', (loop, expected) => {
  expect(Object.values(progressConditions).map(({ victims }) => victims(loop))).toEqual(expected);
});

describe('fairness', () => {
  class Spinning extends Locked {
    *begin() {
      yield* repeat(this, () => cas(lock, false, true));
    }
  }

  test.each(['sc', 'tso'])(
    'under %s, spinning on a lock whose holder can move is no livelock, but it is obstruction',
    async (memory) => {
      await assertHolds(tm(Spinning), { exhaustive: true, memory });
      await assertHolds(tm(Spinning), { ...TINY, property: 'livelock-freedom', memory });
      const { loop, steps } = await assertViolates(tm(Spinning), { ...TINY, property: 'obstruction-freedom', memory });
      expect(steps.slice(loop).map(({ action }) => action)).toEqual(['cas lock fails: it is not false']);
    },
  );

  test('a queue lock is starvation-free, and a test-and-set lock is not', async () => {
    const queue = cell('queue', []);
    class Queued extends Locked {
      constructor({ thread }) {
        super();
        this.thread = thread;
      }
      *begin() {
        yield* rmw(queue, (waiting) => [...waiting, this.thread]);
        yield* until(queue, ([first]) => first === this.thread);
      }
      *commit() {
        yield* rmw(queue, (waiting) => waiting.slice(1));
      }
    }
    await assertHolds(tm(Queued), { property: 'starvation-freedom', threads: 3, ops: 1, vars: 1 });
    const counterexample = await assertViolates(tm(Spinning), { ...TINY, property: 'starvation-freedom' });
    expect(replay(counterexample, tm(Spinning)).outcome).toBe('reproduced');
    expect(replay({ ...counterexample, loop: counterexample.loop + 1 }, tm(Spinning)).outcome).toBe('diverged');
  });
});

describe('a clock that grows with every attempt', () => {
  const clock = cell('clock', 0);
  class Restless extends Locked {
    *begin() {
      yield* rmw(clock, (now) => now + 1);
      if (yield* choose([false, true])) abort();
      yield* acquire(lock);
    }
  }
  const options = { ...TINY, property: 'livelock-freedom' };

  test('makes the verdict unknown, never holds', async () => {
    expect(await verify(tm(Restless), options)).toMatchObject({
      verdict: 'unknown',
      reason: expect.stringContaining('may grow without end'),
    });
  });

  test('shows its livelock once the model can rewind it', async () => {
    await assertViolates(tm(Restless, { rewind: ({ set }) => set(clock, 0) }), options);
  });
});

test('a model that reads its id never gets one twice', async () => {
  const seen = cell('seen', []);
  class Counting extends Locked {
    constructor({ id }) {
      super();
      this.id = id;
    }
    *begin() {
      const before = yield* rmw(seen, (ids) => [...ids, this.id]);
      if (before.includes(this.id)) throw new Error('reused');
      if (before.length < 3) abort();
      yield* acquire(lock);
    }
  }
  await assertHolds(tm(Counting), { ...TINY, property: 'livelock-freedom' });
});

test('a deadlock is reported in a search for cycles too', async () => {
  class Leaky extends Locked {
    *commit() {}
  }
  expect((await verify(tm(Leaky), { ...TINY, property: 'livelock-freedom' })).counterexample.property).toBe(
    'deadlock-freedom',
  );
});

test('a crashed thread is not waited for, but its lock is', async () => {
  const crashing = (releases) =>
    tm(
      class extends Locked {
        *commit() {
          const crashes = yield* choose([false, true]);
          if (releases || !crashes) yield* release(lock);
          if (crashes) crash();
        }
      },
    );
  await assertHolds(crashing(true), { exhaustive: true, ops: 1 });
  await assertViolates(crashing(false), { exhaustive: true, property: 'deadlock-freedom' });
});

test('a daemon serves the clients, and may be left waiting', async () => {
  const done = cell('done', false);
  class Served extends Locked {
    *commit() {
      yield* store(done, true);
    }
  }
  function* unlock() {
    yield* when(
      'unlock',
      ({ get }) => get(done),
      ({ set }) => void [set(done, false), set(lock, false)],
    );
    return false;
  }
  const served = tm(Served, { daemons: { janitor: () => repeat(null, unlock) } });
  await assertHolds(served, { exhaustive: true, memory: 'tso' });
  await assertHolds(served, { runs: 100 });
  await assertHolds(served, { ...TINY, property: 'livelock-freedom' });
});

test('a loop that takes no step is diagnosed', async () => {
  class Idle extends Locked {
    *begin() {
      yield* repeat(this, function* () {
        return false;
      });
    }
  }
  await expect(verify(tm(Idle))).rejects.toThrow('took no step');
});

test('plain accesses are refused where values are kept elsewhere', async () => {
  await expect(verify('dstm', { property: 'privatization' })).rejects.toThrow('plain access');
});
