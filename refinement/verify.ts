import type { Model } from '../hw/claims/claim.js';
import { answer } from './answer.js';
import { resolveModel } from './catalogue/registry.js';
import type { Counterexample } from './evidence/counterexample.js';
import { concluded } from './evidence/partial-result.js';
import { type Replay, replayOn } from './evidence/replay.js';
import type { Result, VerifyOptions } from './evidence/result.js';
import { type Climber, climb } from './ladder/climb.js';
import { assertClimbable, ownPropertiesOf } from './ladder/rungs.js';
import { report } from './report/text.js';

/**
 * Searches for a run of a model, or of the catalogue's model with that id, that violates a property or deadlocks.
 * Throws `ModelError` if the model itself is broken.
 */
export async function verify(model: Model | string, options: VerifyOptions = {}): Promise<Result> {
  const resolved = resolveModel(model);
  // The claims about a model reach its lines only together.
  const unwatched = Object(options).expected !== undefined;
  if (options?.budget === undefined) return concluded(await answer(resolved, options, { unwatched }));
  assertClimbable(options);
  const climber: Climber = (rung) => answer(resolved, rung.options, rung);
  const own = typeof model === 'string' ? [] : ownPropertiesOf(resolved, options);
  return concluded(await climb({ model: resolved, options, own, lanes: 1, climber }));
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
