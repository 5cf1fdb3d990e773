// One question, from its options to what the search found.
import { ModelError } from '../../hw/machine/errors.js';
import type { MemoryModel } from '../../hw/machine/memory.js';
import { OutOfBudget } from '../../spec/deciders/budget.js';
import { type Model, questionOf } from '../questions/model.js';
import { type Bounds, type Options, settle } from '../questions/options.js';
import type { Coverage } from '../questions/question.js';
import { type Shard, WHOLE } from '../questions/shard.js';
import { Control, type Limits, type Search } from '../search/control.js';
import { findCycles } from '../search/cycles/fair-cycles.js';
import { exhaustive } from '../search/exhaustive.js';
import { random } from '../search/random.js';
import type { Tally } from '../search/run.js';
import { type Counterexample, record } from './counterexample.js';
import type { Share } from './partial-result.js';
import { shrink } from './shrink.js';

export interface VerifyOptions extends Options, Limits {}

export interface Result {
  readonly model: string;
  readonly property: string;
  /** The formula, when the property is `itl`. */
  readonly itl?: string;
  /** Absent for a real store. */
  readonly memory?: MemoryModel;
  /** `violated` also when the search found a deadlock instead: the counterexample names its property. */
  readonly verdict: 'holds' | 'violated' | 'unknown';
  /** Why it is unknown. */
  readonly reason?: string;
  readonly search: 'random' | 'exhaustive';
  readonly bounds: Bounds;
  /** The programs that were searched, in words. */
  readonly scope: string;
  /** The one program that was searched, if one was given. */
  readonly program?: string;
  readonly states?: number;
  readonly runs?: number;
  /** How many of the runs were stopped before their end, and judged as far as they went. */
  readonly cutOff?: number;
  readonly seed?: number;
  /** Counted over all runs, or over the steps that first reached each state. */
  readonly coverage: Coverage;
  readonly counterexample?: Counterexample;
}

async function search(model: Model, options: VerifyOptions, shard: Shard): Promise<Share> {
  const settings = settle(options, shard);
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

export const searchShare = (model: Model, options: VerifyOptions, shard = WHOLE): Promise<Share> =>
  search(model, options, shard).catch((error) => {
    throw error instanceof ModelError ? new ModelError(`model ${model.id}: ${error.message}`, error.cause) : error;
  });
