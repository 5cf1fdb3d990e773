import { assertHolds, assertViolates, replay, verify } from 'tmspec/refinement';
import { expect, test } from 'vitest';

const SMALL = { exhaustive: true, ops: 1, vars: 1 };

test.each([
  ['tml', 'always (begin(1) implies sometimes (commit(1) or abort(1)))', 'holds'],
  ['tml', 'sometimes commit(1)', 'violated'],
  // These differ only in the order of events, which a summary of the history forgets.
  ['global-lock', 'not sometimes (write(1) and sometimes (write(2) and sometimes commit(1)))', 'violated'],
  ['global-lock', 'not sometimes (ok(1, "x") and sometimes (ok(2, "x") and sometimes try(1)))', 'holds'],
  // A buffered write takes no step, but another thread can still come between its invocation and its response.
  ['norec', 'always (write(1) implies next ok(1))', 'violated'],
  // Starting threads in order would miss this.
  ['global-lock', 'next begin(1)', 'violated'],
  ['abstract-tm', 'Local and Global and Doomed and Fresh', 'holds'],
])('on %s, %s: %s, by residuals, by whole histories and at random', async (model, itl, verdict) => {
  for (const options of [
    SMALL,
    { ...SMALL, without: ['summary'] },
    { ...SMALL, exhaustive: false, threads: 2, runs: verdict === 'holds' ? 100 : 2000 },
  ]) {
    expect((await verify(model, { ...options, itl })).verdict).toBe(verdict);
  }
});

test('a counterexample keeps its formula, and replays', async () => {
  const counterexample = await assertViolates('tl2', { itl: 'always not abort' });
  expect(counterexample.explanation.join('\n')).toMatch(/abort is true on .*state \d+ is abort\(\d/);
  expect(replay(JSON.parse(JSON.stringify(counterexample)))).toEqual({ outcome: 'reproduced' });
});

test('the residuals make the default bounds feasible', async () => {
  expect((await assertHolds('tl2', { itl: 'Local', exhaustive: true })).states).toBeLessThan(500_000);
});

test('a value that no program writes is never passed over', async () => {
  const liar = {
    id: 'liar',
    transaction: () => ({
      *read() {
        return 99;
      },
      *write() {},
      *commit() {},
    }),
  };
  const itl = 'forall v in values: v < 99';
  expect(await verify(liar, { ...SMALL, itl })).toMatchObject({
    verdict: 'unknown',
    reason: expect.stringContaining('--without summary'),
  });
  await assertViolates(liar, { ...SMALL, itl, without: ['summary'] });
});

test.each([
  [{ itl: 'always A = 1' }, "unknown variable 'A'"],
  [{ itl: 'always (' }, 'column 9'],
  [{ itl: 'true', property: 'opacity' }, 'either a property or an ITL formula'],
])('refuses %j', async (options, message) => {
  await expect(verify('tl2', options)).rejects.toThrow(message);
});
