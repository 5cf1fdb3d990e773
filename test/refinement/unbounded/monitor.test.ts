// The search's monitor, and that of the checker of certificates, against the specification.
import fc from 'fast-check';
import { check } from 'tmspec/spec';
import { expect, test } from 'vitest';
import { observed, renamed } from '../../../dist/refinement/unbounded/certificate/tms2.js';
import { Monitor, VIOLATED } from '../../../dist/refinement/unbounded/search/monitor.js';

const THREADS = [0, 1, 2];
const VALUES = [0, 1];
const draws = fc.array(fc.noBias(fc.tuple(fc.nat(2), fc.nat(5), fc.nat(1), fc.nat(1))), {
  minLength: 8,
  maxLength: 24,
});

/** The steps that these draws spell, each with its tokens in the text notation. */
function stepsOf(drawn) {
  const running = THREADS.map(() => undefined);
  let count = 0;
  return drawn.map(([thread, kind, key, value]) => {
    const { tx, tried } = running[thread] ?? { tx: ++count };
    const step = (type, token, next) => {
      running[thread] = next;
      return { thread, token, event: { type, key, value } };
    };
    if (!running[thread]) return step('begin', `b${tx}`, { tx });
    if (tried) return kind > 0 ? step('committed', `c${tx}`) : step('aborted', `a${tx}`);
    if (kind >= 4) return step('tryCommit', `try${tx}`, { tx, tried: true });
    return step(kind < 2 ? 'value' : 'write', `${kind < 2 ? 'r' : 'w'}${tx}(${'xy'[key]},${value})`, { tx });
  });
}

/** `lost` gives the values that the machine does not hold after a step. Those that it does hold are named in order. */
function verdicts(steps, lost) {
  let held = [VALUES, VALUES];
  const labels = [{ events: [], names: held, order: THREADS }];
  const monitor = new Monitor(labels, 3);
  let [state, worlds] = [0, [{ memory: [0, 0], threads: [null, null, null] }]];
  for (const [at, { thread, event }] of steps.entries()) {
    const name = (key, value) => (held[key].includes(value) ? held[key].indexOf(value) : 2 + value);
    const kept = [0, 1].map((key) => VALUES.filter((value) => !lost(at, key, value)));
    const names = kept.map((values, key) => values.map((value) => name(key, value)));
    const seen = { ...event, value: name(event.key, event.value) };
    labels.push({ thread, events: [seen], names, order: THREADS });
    if (state !== VIOLATED) state = monitor.next(state, at + 1);
    const maps = names.map((olds) => new Map(olds.map((old, i) => [old, i])));
    worlds = worlds
      .flatMap((world) => observed(world, thread, seen, seen.value))
      .map((world) => renamed(world, maps, THREADS));
    held = kept;
  }
  return [state !== VIOLATED, worlds.length > 0];
}

test('they are TMS2 while no value is lost, and never accept more when some are', () => {
  const counts = { true: 0, false: 0 };
  fc.assert(
    fc.property(draws, fc.nat(), (drawn, salt) => {
      const steps = stepsOf(drawn);
      const holds = check(steps.map(({ token }) => token).join(' '), 'tms2').verdict === 'holds';
      counts[holds]++;
      expect(verdicts(steps, () => false)).toEqual([holds, holds]);
      const [search, checker] = verdicts(steps, (at, key, value) => (salt + 7 * at + 3 * key + value) % 5 === 0);
      expect([search, search && !holds]).toEqual([checker, false]);
    }),
    { numRuns: 600 },
  );
  expect(Math.min(counts.true, counts.false)).toBeGreaterThan(50);
});
