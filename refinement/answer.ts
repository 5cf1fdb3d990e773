// One question, from its options to what the search found.

import type { Model } from '../hw/claims/claim.js';
import { ModelError } from '../hw/machine/errors.js';
import { OutOfBudget } from '../spec/deciders/budget.js';
import { record } from './evidence/counterexample.js';
import type { PartialResult } from './evidence/partial-result.js';
import type { VerifyOptions } from './evidence/result.js';
import { shrink } from './evidence/shrink.js';
import { questionOf, suited } from './questions/model.js';
import { settle } from './questions/options.js';
import { type Shard, WHOLE } from './questions/shard.js';
import { Control, type Search } from './search/control.js';
import { findCycles } from './search/cycles/fair-cycles.js';
import { exhaustive } from './search/exhaustive.js';
import { random } from './search/random.js';
import type { Tally } from './search/run.js';

async function search(model: Model, options: VerifyOptions, shard: Shard): Promise<PartialResult> {
  const settings = settle(suited(model, options), shard);
  const { memory, bounds, program, runs, seed } = settings;
  const question = questionOf(model, settings);
  const control = new Control(options);
  const meter = question.meter();
  const tally: Tally<unknown> = { count: 0 };
  /** Returns why it was cut short, if it was. */
  const run = (work: Search): Promise<string | undefined> =>
    control.run(work).then(
      () => undefined,
      (error) => {
        if (!(error instanceof OutOfBudget)) throw error;
        return error.budget === 'interrupted' ? error.budget : error.message;
      },
    );
  const reason = await run(
    question.liveness
      ? findCycles(question, tally, meter)
      : settings.exhaustive
        ? exhaustive(question, { tally, meter })
        : random(question, { tally, meter, runs, seed, shard }),
  );
  // A search for cycles takes the programs smallest first. A failure is no less real for a limit that leaves it large.
  if (tally.failure && !question.liveness) await run(shrink(question, tally));
  const { failure } = tally;
  return {
    model: model.id,
    property: question.property,
    ...(settings.itl !== undefined && { itl: settings.itl }),
    memory,
    ...(failure ? { verdict: 'violated' } : reason ? { verdict: 'unknown', reason } : { verdict: 'holds' }),
    ...(settings.exhaustive
      ? { search: 'exhaustive', states: tally.count }
      : { search: 'random', runs: tally.count, ...(tally.cutOff && { cutOff: tally.cutOff }), seed }),
    bounds,
    scope: question.scope,
    ...(program !== undefined && { program }),
    coverage: meter.coverage,
    evidence: {
      ...meter.evidence(),
      ...(!settings.exhaustive && { 'run came to its end': tally.count > (tally.cutOff ?? 0) }),
    },
    ...(failure && { counterexample: new Control().slice(() => record(model.id, question, settings, failure)) }),
  };
}

export const searchShard = (model: Model, options: VerifyOptions, shard = WHOLE): Promise<PartialResult> =>
  search(model, options, shard).catch((error) => {
    throw error instanceof ModelError ? new ModelError(`model ${model.id}: ${error.message}`, error.cause) : error;
  });
