// Eigenbench under fixed quotas and under the quota rule, beside the tables of Leung, Chen and Huang.
import { norec } from '../../dist/impl/norec/reference.js';
import { addressOf } from '../../dist/impl/parts/aliasing.js';
import { delta } from '../../dist/impl/votm/analysis.js';
import { eagerRedo } from '../../dist/impl/votm/eager-redo.js';
import { votmOver } from '../../dist/impl/votm/reference.js';
import { inViews, OneView } from '../../dist/impl/votm/views.js';
import { heading, MAX_RESTARTS, MEASURES, measure, model, row, shown } from './tools.mjs';
import { eigenbench } from './workloads.mjs';

export const WORKLOAD = { ...eigenbench, txns: 16, runs: 4 };

/** The quota of the first view is fixed, and the second admits all. The TM of a view does not know which it is. */
function twoViews(base, quota) {
  const [hot, cold] = [quota, WORKLOAD.threads].map((each) =>
    inViews('views', votmOver(base, { quota: each }), OneView),
  );
  const isHot = ({ declared }) => addressOf(declared.reads[0]) % 2 === 0;
  return { ...hot, transaction: (context) => (isHot(context) ? hot : cold).transaction(context) };
}

/** A measure of the attempts in the first view alone. Which view it is shows at the first access. */
const ofHotView = (measure) => (workload) => {
  const gauge = measure(workload);
  const attempts = [];
  let commits = 0;
  return {
    see(event, thread, time) {
      if (event.type === 'begin') attempts[thread] = [];
      attempts[thread].push([event, thread, time]);
      if (event.type !== 'committed' && event.type !== 'aborted') return;
      if (addressOf(attempts[thread].find(([{ key }]) => key)[0].key) % 2 !== 0) return;
      for (const seen of attempts[thread]) gauge.see(...seen);
      if (event.type === 'committed') commits++;
    },
    read: (totals) => gauge.read({ ...totals, commits }),
  };
};

/** For each quota from 1 to 16: the runtime in seconds, millions of aborts, and delta. */
const FIXED = [
  ['III', eagerRedo, 1, [63.8, 0], [65.7, 7.01, 0.49], [241.2, 178, 3.21], [2698, 5260, 30.7], []],
  ['V', eagerRedo, 2, [24.1, 0], [75, 18.3, 2.87], [306, 246, 9.06], [3276, 6570, 74.2], []],
  ['VII', norec, 1, [64, 0], [46.1, 0.648, 0.15], [35.1, 2.91, 0.25], [34.5, 8.25, 0.31], [33.6, 14, 0.23]],
  ['IX', norec, 2, [24.1, 0], [32.7, 1.6, 1.07], [32.3, 4.6, 1.05], [31.7, 9.73, 0.92], [30.2, 14.6, 0.58]],
];

/** The runtime in seconds, millions of aborts, and the quotas that the rule came to. */
const ADAPTIVE = [
  ['VI', 1, 'votm/measured', 65.1, 7.52, '2'],
  ['VI', 2, 'votm/measured-views', 24.8, 1.07, '1, 16'],
  ['X', 1, 'votm/measured-norec', 33.7, 14.1, '16'],
  ['X', 2, 'votm/measured-norec-views', 30.2, 14.1, '16, 16'],
];

/** In Table III at quota 1, which is the unit of runtime. */
const SECONDS = 63.8;
const MILLION_COMMITS = 3.2;

const rounded = (number) => Number(number.toPrecision(number < 1 ? 2 : 3));

export async function votm() {
  const { makespan, restarts, waste, concurrency } = MEASURES;
  const unit = (await measure(votmOver(norec, { quota: 1 }), WORKLOAD, { makespan })).makespan.mean;
  const relative = ({ mean, margin }) => shown({ mean: mean / unit, margin: margin / unit });

  heading('Table', 'Quota', 'Runtime, paper', 'ours', 'Restarts, paper', 'ours', 'δ, paper', 'ours');
  for (const [table, base, views, ...columns] of FIXED) {
    const within = views === 1 ? (measure) => measure : ofHotView;
    for (const [i, [seconds, aborts, published = '']] of columns.entries()) {
      const quota = 2 ** i;
      const subject = views === 1 ? votmOver(base, { quota }) : twoViews(base, quota);
      const ours = await measure(subject, WORKLOAD, { makespan, restarts: within(restarts), waste: within(waste) });
      row(
        table,
        quota,
        seconds ? rounded(seconds / SECONDS) : 'livelock',
        ours ? relative(ours.makespan) : 'given up',
        seconds ? rounded((aborts * views) / MILLION_COMMITS) : '',
        ours ? rounded(ours.restarts.mean) : `over ${MAX_RESTARTS}`,
        published,
        ours && quota > 1 ? rounded(delta({ aborted: ours.waste.mean, committed: 1 }, quota)) : '',
      );
    }
  }

  console.log();
  heading('Table', 'Model', 'Runtime, paper', 'ours', 'Restarts, paper', 'ours', 'Quotas, paper', 'Inside, ours');
  for (const [table, views, id, seconds, aborts, quotas] of ADAPTIVE) {
    const ours = await measure(model(id), WORKLOAD, { makespan, restarts, concurrency, hot: ofHotView(concurrency) });
    const [all, hot] = [ours.concurrency.mean, ours.hot.mean];
    row(
      table,
      `\`${id}\``,
      rounded(seconds / SECONDS),
      relative(ours.makespan),
      rounded(aborts / MILLION_COMMITS),
      rounded(ours.restarts.mean),
      quotas,
      (views === 1 ? [all] : [hot, all - hot]).map((inside) => inside.toFixed(1)).join(', '),
    );
  }
}
