import { ModelError } from '../../hw/errors.js';
import type { TmModel } from '../../hw/tm.js';
import { OutOfBudget } from '../../spec/deciders/budget.js';
import type { Control } from '../search/control.js';
import type { Measure, Totals } from './measures.js';
import { type Network, NetworkRun } from './network.js';
import { Run } from './run.js';
import { type Estimate, estimate } from './statistics.js';
import type { Workload } from './workload.js';

export type Simulated = TmModel | Network;

const SLICE_MS = 25;

/** By the clock, since one step of an abstract model can take a thousand times as long as a load. */
function slice(run: Run | NetworkRun): Totals | undefined {
  const end = performance.now() + SLICE_MS;
  let totals: Totals | undefined;
  while (!totals && performance.now() < end) totals = run.proceed(64);
  return totals;
}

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
  for (let index = 0; index < workload.runs; index++) {
    const gauges = Object.values(measures).map((measure) => measure(workload));
    const run =
      'transaction' in model ? new Run(model, workload, index, gauges) : new NetworkRun(model, workload, index, gauges);
    let totals: Totals | undefined;
    try {
      while (!totals) {
        await control.pause({ done: index, total: workload.runs });
        totals = control.slice(() => slice(run));
      }
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      throw error.cause instanceof OutOfBudget
        ? error.cause
        : new ModelError(`model ${model.id}: ${error.message}`, error.cause);
    }
    for (const [i, gauge] of gauges.entries()) samples[i].push(gauge.read(totals));
  }
  return Object.fromEntries(Object.keys(measures).map((name, i) => [name, estimate(samples[i])]));
}
