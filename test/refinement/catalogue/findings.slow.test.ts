// Each counterexample of docs/findings.md is one.
import { claims, verify } from 'tmspec/refinement';
import { expect, test } from 'vitest';
import { FINDINGS, idsIn, rowsOf } from './findings.js';

const examples = rowsOf(FINDINGS).flatMap(({ Model, Counterexample }) => {
  const program = /^`(.+?)`/.exec(Counterexample)?.[1];
  return program ? idsIn(Model).map((id) => [id, program]) : [];
});

test.each(examples)('%s fails on %s', async (id, program) => {
  const verdicts = [];
  for (const { model, expected, property, memory, retries } of claims) {
    if (model !== id || expected !== 'violated' || verdicts.includes('violated')) continue;
    verdicts.push((await verify(id, { property, memory, retries, program, exhaustive: true })).verdict);
  }
  expect(verdicts).toContain('violated');
});
