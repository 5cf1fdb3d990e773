import type { Model } from '../hw/claims/claim.js';
import { searchShard } from './answer.js';
import { resolveModel } from './catalogue/registry.js';
import type { Counterexample } from './evidence/counterexample.js';
import { concluded } from './evidence/partial-result.js';
import { type Replay, replayOn } from './evidence/replay.js';
import type { Result, VerifyOptions } from './evidence/result.js';
import { report } from './report/text.js';

/**
 * Searches for a run of a model, or of the catalogue's model with that id, that violates a property or deadlocks.
 * Throws `ModelError` if the model itself is broken.
 */
export async function verify(model: Model | string, options: VerifyOptions = {}): Promise<Result> {
  return concluded(await searchShard(resolveModel(model), options));
}

/** For a test: resolves when the property holds, and otherwise throws an error that shows why not. */
export async function assertHolds(model: Model | string, options: VerifyOptions = {}): Promise<Result> {
  const result = await verify(model, options);
  if (result.verdict !== 'holds') throw new Error(report(result));
  return result;
}

/** For a test that shows a check to bite: resolves to the counterexample, and throws if the search finds none. */
export async function assertViolates(model: Model | string, options: VerifyOptions = {}): Promise<Counterexample> {
  const result = await verify(model, options);
  const { counterexample, property } = result;
  if (counterexample?.property !== property)
    throw new Error(`expected a violation of ${property}, but:\n${report(result)}`);
  return counterexample;
}

/** Runs a counterexample's program and schedule on its model, or on another, and compares each step. */
export const replay = (counterexample: Counterexample, model: Model | string = counterexample.model): Replay =>
  replayOn(counterexample, resolveModel(model));
