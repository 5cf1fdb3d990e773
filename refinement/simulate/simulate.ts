import { ModelError } from '../../hw/machine/errors.js';
import type { TmModel } from '../../hw/machine/tm.js';
import type { Control, Search } from '../search/control.js';
import type { Measure } from './measures.js';
import { type Network, NetworkRun } from './network.js';
import { Run } from './run.js';
import { type Estimate, estimate } from './statistics.js';
import type { Workload } from './workload.js';

export type Simulated = TmModel | Network;

/**
 * Estimates each measure from independent runs. Throws `ModelError` if the model is broken or deadlocks, and
 * `OutOfBudget` at a limit or in a livelock.
 */
export async function simulate(
  model: Simulated,
  workload: Workload,
  measures: Readonly<Record<string, Measure>>,
  control: Control,
): Promise<Record<string, Estimate>> {
  const samples = Object.values(measures).map((): number[] => []);
  function* runs(): Search {
    for (let index = 0; index < workload.runs; index++) {
      const gauges = Object.values(measures).map((measure) => measure(workload));
      const run =
        'transaction' in model
          ? new Run(model, workload, index, gauges)
          : new NetworkRun(model, workload, index, gauges);
      let totals = run.proceed(64);
      for (; !totals; totals = run.proceed(64)) yield { done: index, total: workload.runs };
      for (const [i, gauge] of gauges.entries()) samples[i].push(gauge.read(totals));
      yield;
    }
  }
  try {
    await control.run(runs());
  } catch (error) {
    throw error instanceof ModelError ? new ModelError(`model ${model.id}: ${error.message}`, error.cause) : error;
  }
  return Object.fromEntries(Object.keys(measures).map((name, i) => [name, estimate(samples[i])]));
}
