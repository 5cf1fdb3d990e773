import { abort, cell, cells, data, ensure, load, rmw, store, until } from 'tmspec/hw';
import { replay, verify } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { settle } from '../../../dist/refinement/questions/options.js';
import { tmQuestion } from '../../../dist/refinement/questions/tm/tm-question.js';
import { partsOf } from '../../../dist/refinement/unbounded/automaton.js';
import { walk } from '../../../dist/refinement/unbounded/plain/walks.js';
import { clock, finished, modelOf, SeqLock, searched } from './models.js';

const ONE = { unbounded: true, vars: 1 };

async function refuted(model, options = {}) {
  const { verdict, counterexample } = await verify(model, { ...ONE, ...options });
  expect(verdict).toBe('violated');
  expect(replay(JSON.parse(JSON.stringify(counterexample)), model)).toEqual({ outcome: 'reproduced' });
  return counterexample;
}

test('a model object is proved', async () => {
  expect(await verify(modelOf(SeqLock), ONE)).toMatchObject({
    verdict: 'holds',
    search: 'unbounded',
    bounds: { threads: 2, vars: 1, txns: Infinity, ops: Infinity },
  });
});

test('a counter that wraps is found, however many commits it takes', async () => {
  class Wrapping extends SeqLock {
    isCurrent(now) {
      return (now & 7) === (this.start & 7);
    }
  }
  expect((await refuted(modelOf(Wrapping))).program).toBe('rx rx | wx=1 ; wx=2 ; wx=3 ; wx=4');
});

test('so is a fault that waits for the clock to pass a constant', async () => {
  class Ageing extends SeqLock {
    isCurrent(now) {
      return now === this.start || now > 9;
    }
  }
  expect((await refuted(modelOf(Ageing))).program.match(/wx/g)).toHaveLength(5);
});

test('a fault that needs a value to repeat, or to be a certain one', async () => {
  class Silent extends SeqLock {
    *write(key, value) {
      if ((yield* load(data(key))) !== value) yield* super.write(key, value);
    }
  }
  class Unlucky extends SeqLock {
    returned(value) {
      return value === 13 ? 0 : value;
    }
  }
  await refuted(modelOf(Silent));
  expect((await refuted(modelOf(Unlucky))).program).toContain('wx=13');
});

test('a redo log, in which the newest entry counts, takes the finer search', async () => {
  class Redo extends SeqLock {
    log = [];

    *read(key) {
      const own = this.log.findLast((entry) => entry.key === key);
      return own ? own.value : yield* super.read(key);
    }

    *write(key, value) {
      this.log.push({ key, value });
    }

    *commit() {
      for (const { key, value } of this.log) this.writes.set(key, value);
      yield* super.commit();
    }
  }
  expect(searched(modelOf(Redo)).search).toBeUndefined();
  expect((await verify(modelOf(Redo), ONE)).verdict).toBe('holds');
});

test('a deadlock and a false assertion are counterexamples too', async () => {
  class Stuck extends SeqLock {
    next() {
      return this.start + 1;
    }
  }
  class Asserting extends SeqLock {
    *commit() {
      yield* ensure(this.start < 6, 'it is early');
      yield* super.commit();
    }
  }
  expect((await refuted(modelOf(Stuck))).property).toBe('deadlock-freedom');
  expect((await refuted(modelOf(Asserting))).property).toBe('ensure');
});

test('a run that is opaque, though TMS2 rejects it, is no violation', async () => {
  const [mine, first] = [cells('mine', 0), cell('first', true)];
  // Every transaction aborts, so reading stale or not makes no difference to serializability.
  class Dirty extends SeqLock {
    *read() {
      return yield* load(mine(0));
    }

    *write(_, value) {
      if (yield* load(first)) yield* store(mine(0), value);
    }

    *commit() {
      abort();
    }
  }
  const { verdict, reason } = await verify(modelOf(Dirty), { ...ONE, property: 'serializable' });
  expect([verdict, reason]).toEqual(['unknown', expect.stringContaining('may violate TMS2')]);
});

test.each([
  [
    'returns another register',
    (parts) =>
      parts
        .flatMap(({ notes = [] }) => notes)
        .filter(({ type }) => type === 'value')
        .map((note) => Object.assign(note, { register: 0 })),
  ],
  ['has a test the wrong way round', (parts) => parts.findLast(({ op }) => op === 'equal').next.reverse()],
  ['loses a store', (parts) => parts.findLast(({ writes }) => writes?.length > 0).writes.pop()],
])('the walks notice an automaton that %s', (_, damage) => {
  const model = modelOf(SeqLock);
  const { extraction, search } = searched(model);
  const question = tmQuestion(model, settle({ threads: 2, txns: 3, vars: 1 }));
  const walks = () => finished(walk(question, true, extraction, search.graph, question.meter(), 1));
  walks();
  damage(search.graph.network.automata[0].flatMap(({ step }) => [...partsOf(step)]));
  expect(walks).toThrow(/the proof and plain execution disagree/);
});

const [tickets, serving] = [cell('tickets', 0), cell('serving', 0)];

class Ticket extends SeqLock {
  *begin() {
    this.ticket = yield* rmw(tickets, (next) => next + 1);
    yield* until(serving, (now) => now === this.ticket);
    yield* super.begin();
  }

  *commit() {
    yield* super.commit();
    yield* store(serving, this.ticket + 1);
  }
}

test('a ticket lock starves nobody, though its counters run on', async () => {
  const model = modelOf(Ticket, { clocks: [clock, tickets, serving], irrevocable: true });
  expect((await verify(model, { ...ONE, property: 'starvation-freedom' })).verdict).toBe('holds');
});

test('a sequence lock has no livelock, and can starve a thread, whatever its rewind says', async () => {
  const model = modelOf(SeqLock, { rewind: ({ set }) => set(clock, 1) });
  expect((await verify(model, { ...ONE, property: 'livelock-freedom' })).verdict).toBe('holds');
  const { explanation, loop } = await refuted(model, { property: 'starvation-freedom' });
  expect([explanation[1], loop]).toEqual([expect.stringContaining('clocks apart'), expect.any(Number)]);
});

test('a livelock in which the clock runs on is shown', async () => {
  class Spoiling extends SeqLock {
    *begin() {
      this.start = 2 + (yield* rmw(clock, (now) => now + 2));
    }
  }
  await refuted(modelOf(Spoiling), { property: 'livelock-freedom' });
});

test('a loop that closes a gap is not endless', async () => {
  const goal = cell('goal', 0);
  class Catching extends SeqLock {
    *begin() {
      if ((yield* rmw(tickets, (now) => now + 1)) < (yield* load(goal))) abort();
      yield* super.begin();
    }
  }
  const model = modelOf(Catching, { clocks: [clock, tickets, { ...goal }] });
  Object.assign(goal, { initial: 20 });
  expect((await verify(model, { ...ONE, threads: 1, property: 'livelock-freedom' })).verdict).toBe('unknown');
});
