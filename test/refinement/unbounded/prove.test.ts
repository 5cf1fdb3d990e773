import { abort, cell, cells, data, ensure, load, store } from 'tmspec/hw';
import { verify } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { settle } from '../../../dist/refinement/questions/options.js';
import { tmQuestion } from '../../../dist/refinement/questions/tm/tm-question.js';
import { partsOf } from '../../../dist/refinement/unbounded/automaton.js';
import { walk } from '../../../dist/refinement/unbounded/plain/walks.js';
import { finished, modelOf, ONE, refuted, SeqLock, searched } from './models.js';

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

test.each([
  [{ txns: 2 }, 'leave out txns'],
  [{ unbounded: false, certificate: 'c.json' }, 'only a proof that is unbounded'],
  [{ property: 'privatization' }, 'cannot be proved without bounds'],
  [{ property: 'livelock-freedom', certificate: 'c.json' }, 'a certificate is of TMS2'],
  [{ threads: 5 }, 'at most 4'],
])('%o is an error', (options, message) => expect(verify('tml', { ...ONE, ...options })).rejects.toThrow(message));
