// Small models for the tests of proofs without bounds, and ways to run one part of a proof.
import { abort, cas, cell, data, load, store, until } from 'tmspec/hw';
import { replay, verify } from 'tmspec/refinement';
import { expect } from 'vitest';
import { everyCall, explored } from '../../../dist/refinement/unbounded/exploration.js';
import { Extraction } from '../../../dist/refinement/unbounded/extraction/extraction.js';
import { Monitor } from '../../../dist/refinement/unbounded/search/monitor.js';

export const clock = cell('clock', 0);

/** A sequence lock with buffered writes, which aborts whoever has seen another commit. */
export class SeqLock {
  start = 0;
  writes = new Map();

  *begin() {
    this.start = yield* until(clock, (now) => now % 2 === 0);
  }

  *read(key) {
    if (this.writes.has(key)) return this.writes.get(key);
    const value = yield* load(data(key));
    if (!this.isCurrent(yield* load(clock))) abort();
    return this.returned(value);
  }

  *write(key, value) {
    this.writes.set(key, value);
  }

  *commit() {
    if (this.writes.size === 0) return;
    if (!(yield* cas(clock, this.start, this.start + 1))) abort();
    for (const [key, value] of this.writes) yield* store(data(key), value);
    yield* store(clock, this.next());
  }

  isCurrent(now) {
    return now === this.start;
  }

  next() {
    return this.start + 2;
  }

  returned(value) {
    return value;
  }
}

export const modelOf = (Class, more = {}) => ({
  id: 'mine',
  clocks: [clock],
  transaction: (context) => new Class(context),
  ...more,
});

export function finished(search) {
  for (;;) {
    const { done, value } = search.next();
    if (done) return value;
  }
}

/** The search against TMS2 alone, with no plain execution. It gives no `search` if something is suspect. */
export function searched(model, { vars = 1, memory = 'sc', precision = 'coarse' } = {}) {
  const extraction = new Extraction({ model, memory, precision, orders: everyCall(model, 2, vars, false) });
  const plan = {
    symmetry: true,
    watcher: ({ labels }) => new Monitor(labels, 2),
    *examine({ fault }) {
      return fault === 'refusal';
    },
  };
  return { extraction, search: finished(explored(extraction, plan)) };
}

export const ONE = { unbounded: true, vars: 1 };

export async function refuted(model, options = {}) {
  const { verdict, counterexample } = await verify(model, { ...ONE, ...options });
  expect(verdict).toBe('violated');
  expect(replay(JSON.parse(JSON.stringify(counterexample)), model)).toEqual({ outcome: 'reproduced' });
  return counterexample;
}
