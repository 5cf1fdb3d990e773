// Each level as a property of models: search proves it of a store that offers it, and catches one that offers less.
import { expect, test } from 'vitest';
import { abort, atomically, cell, choose, data, load, store } from '../../../dist/hw/index.js';
import { verify } from '../../../dist/refinement/index.js';
import { subsets } from '../../../dist/spec/criteria/enumerate.js';

const log = cell('log', []);

const AXIOMS = {
  transitive: (seen, commits) => seen.every((at) => commits[at].seen.every((earlier) => seen.includes(earlier))),
  prefix: (seen) => seen.every((at, i) => at === i),
  session: (seen, commits, thread) => commits.every((commit, at) => commit.thread !== thread || seen.includes(at)),
  latest: (seen, commits) => seen.length === commits.length,
};

/** A transaction sees any of the commits so far that the axioms allow. With `firstWins`, it must see the writers of its keys. */
const replicated = (...rules) => ({
  id: `replicated ${rules}`,
  transaction: ({ thread }) => ({
    seen: [],
    snapshot: {},
    writes: {},
    *begin() {
      const commits = yield* load(log);
      const allowed = (seen) => rules.every((rule) => AXIOMS[rule]?.(seen, commits, thread) ?? true);
      this.seen = yield* choose([...subsets([...commits.keys()])].filter(allowed));
      this.snapshot = Object.assign({}, ...this.seen.map((at) => commits[at].writes));
    },
    *read(key) {
      if (rules.includes('fractured')) yield* this.begin();
      return this.writes[key] ?? this.snapshot[key] ?? 0;
    },
    *write(key, value) {
      yield* choose([0]);
      this.writes = { ...this.writes, [key]: value };
    },
    *commit() {
      const { seen, writes } = this;
      const committed = yield* atomically('commit', ({ get, set }) => {
        const missed = get(log).filter((_, at) => !seen.includes(at));
        if (
          rules.includes('firstWins') &&
          missed.some((other) => Object.keys(writes).some((key) => key in other.writes))
        )
          return false;
        set(log, [...get(log), { thread: rules.includes('session') ? thread : 0, seen, writes }]);
        return true;
      });
      if (!committed) abort();
    },
  }),
});

const inPlace = (id, stored) => ({
  id,
  transaction: () => ({
    writes: {},
    *read(key) {
      return this.writes[key] ?? (yield* load(data(key)));
    },
    *write(key, value) {
      this.writes = { ...this.writes, [key]: value };
      yield* store(data(key), stored(value));
    },
    *commit() {},
  }),
});

const [TWO, SESSION] = [{ threads: 2, ops: 2 }, { program: 'wx; rx | wy' }];
const [CHAIN, FORK, UPDATES] = ['wx | rx wy | ry rx', 'wx; rx ry | wy; ry rx', 'rx wx | rx wx'].map((program) => ({
  program,
}));

test.each([
  ['read-uncommitted', inPlace('in place', (value) => value), inPlace('garbling', (value) => -value), TWO],
  ['read-committed', replicated('fractured'), inPlace('in place', (value) => value), TWO],
  ['read-atomic', replicated(), replicated('fractured'), TWO],
  ['causal', replicated('transitive'), replicated(), CHAIN],
  ['prefix', replicated('prefix'), replicated('transitive'), FORK],
  ['parallel-snapshot-isolation', replicated('transitive', 'firstWins'), replicated('prefix'), UPDATES],
  [
    'strong-snapshot-isolation',
    replicated('latest', 'firstWins'),
    replicated('prefix', 'firstWins'),
    { threads: 2, ops: 1 },
  ],
  ['strong-session-read-atomic', replicated('session'), replicated('prefix'), SESSION],
  ['strong-session-causal', replicated('transitive', 'session'), replicated('session'), { program: 'wx; wy | ry rx' }],
  [
    'strong-session-prefix',
    replicated('prefix', 'session'),
    replicated('transitive', 'session'),
    { program: 'wx; ry | wy; rx' },
  ],
  [
    'strong-session-parallel-snapshot-isolation',
    replicated('transitive', 'session', 'firstWins'),
    replicated('prefix', 'firstWins'),
    SESSION,
  ],
  ['repeatable-read', 'global-lock', replicated('latest', 'firstWins'), TWO],
  ['sequential', 'global-lock', replicated('prefix', 'firstWins'), SESSION],
])('%s', async (property, sound, faulty, bounds) => {
  const options = { property, exhaustive: true, ...bounds };
  const results = [await verify(sound, options), await verify(faulty, options)];
  expect(results.map(({ verdict, reason }) => reason ?? verdict)).toEqual(['holds', 'violated']);
});
