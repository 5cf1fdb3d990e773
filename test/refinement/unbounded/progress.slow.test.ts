import { abort, cell, load, rmw, store, until } from 'tmspec/hw';
import { verify } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { clock, modelOf, ONE, refuted, SeqLock } from './models.js';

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
  const goal = cell('goal', 20);
  class Catching extends SeqLock {
    *begin() {
      if ((yield* rmw(tickets, (now) => now + 1)) < (yield* load(goal))) abort();
      yield* super.begin();
    }
  }
  const model = modelOf(Catching, { clocks: [clock, tickets, goal] });
  expect((await verify(model, { ...ONE, threads: 1, property: 'livelock-freedom' })).verdict).toBe('unknown');
});
