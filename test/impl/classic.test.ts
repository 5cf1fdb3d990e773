import { assertHolds, assertViolates } from 'tmspec/refinement';
import { expect, test } from 'vitest';

test.each([
  ['tml/restore-sequence', 'rx | wx wx'],
  ['norec/skip-commit-validation', 'rx wx | rx wx'],
  ['tl2/ignore-lock-bits', 'rx wy | ry wx'],
  ['tl2/version-then-lock', 'rx wy | ry wx'],
  ['dstm/as-published', 'rx wy | ry wx'],
  ['mcrt/as-published', 'rx | wx rx'],
  ['mcrt/keep-version-on-abort', 'rx wy | wx ry'],
  ['pessimistic/unannounced-reader', 'wx wy | readonly rx ry'],
  ['pessimistic/refreshed-version', 'wx wy ; wx wy | readonly rx ry'],
  ['pessimistic/skip-writer-sync', 'wx wy | wz | readonly rx ry'],
])('%s fails on %s, where its reference holds', async (model, program) => {
  await assertViolates(model, { program, exhaustive: true });
  await assertHolds(model.split('/')[0], { program, exhaustive: true });
});

test.each(['global-lock', 'pessimistic'])('%s never aborts', async (model) => {
  expect((await assertHolds(model, { exhaustive: true })).coverage.aborts).toBe(0);
});

test.each(['norec', 'dstm'])('%s, which validates by comparing, is opaque when values repeat', async (model) => {
  await assertHolds(model, { exhaustive: true, values: 2 });
});
