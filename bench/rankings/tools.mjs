import { resolveModel } from '../../dist/refinement/catalogue/registry.js';
import { Control } from '../../dist/refinement/search/control.js';
import { simulate } from '../../dist/refinement/simulate/simulate.js';
import { settleWorkload } from '../../dist/refinement/simulate/workload.js';
import { OutOfBudget } from '../../dist/spec/deciders/budget.js';

export { shown } from '../../dist/cli/simulate/tables.js';
export { MEASURES } from '../../dist/refinement/simulate/measures.js';

/** Fetching a cell from another cache, in steps: about 100 cycles (Chan, Lam and Wang, Table I), at 4 for a step. */
export const MISS = Number(process.env.MISS ?? 25);

export const model = (id, parameters) => (parameters ? resolveModel(id).tuned(parameters) : resolveModel(id));

/** Commits in a million units of time. */
export const throughput = () => ({ read: ({ commits, time }) => (1e6 * commits) / time });

export const MAX_RESTARTS = 250;

/** Gives up on a run that all but livelocks, which could take hours. */
function collapse({ threads }) {
  let allowed = MAX_RESTARTS * threads;
  return {
    see({ type }) {
      if (type === 'committed') allowed += MAX_RESTARTS;
      if (type === 'aborted' && --allowed < 0) throw new OutOfBudget('aborts');
    },
    read: () => 0,
  };
}

/** An estimate of each measure, or undefined if a run collapses. */
export async function measure(subject, workload, measures) {
  try {
    const settled = settleWorkload({ runs: 5, ...workload });
    const { collapse: _, ...found } = await simulate(subject, settled, { ...measures, collapse }, new Control({}));
    return found;
  } catch (error) {
    if (error.budget !== 'aborts') throw error;
  }
}

export const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);

export function heading(...names) {
  row(...names);
  row(...names.map(() => '---'));
}
