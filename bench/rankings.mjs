// The tables of docs/simulate.md that set simulation beside the papers. Simulated time does not depend on the machine.
// Usage: node bench/rankings.mjs [rankings|votm|restarts|birthday ...]. PAPER=Ruan keeps to one paper's rankings.
import { EXPERIMENTS } from './rankings/experiments.mjs';
import { birthday, restarts } from './rankings/figures.mjs';
import { heading, measure, row, shown, throughput } from './rankings/tools.mjs';
import { votm } from './rankings/votm.mjs';

const COLLAPSED = { mean: 0, margin: 0 };

const above = (a, b) => a.mean - a.margin > b.mean + b.margin;

/** Where the paper calls its designs level, we take that to mean within a tenth. */
function verdict(rates, level) {
  const pairs = rates.flatMap((better, i) => rates.slice(i + 1).map((worse) => [better, worse]));
  if (level) return pairs.every(([a, b]) => Math.abs(b.mean / a.mean - 1) < 0.1) ? 'yes' : 'no';
  const kept = pairs.filter(([a, b]) => above(a, b)).length;
  const reversed = pairs.filter(([a, b]) => above(b, a)).length;
  if (kept === pairs.length) return 'yes';
  if (kept > 0) return reversed > 0 ? 'in part' : 'yes, with a tie';
  return reversed > 0 ? 'no' : 'a tie';
}

async function rankings() {
  heading('Paper', 'Workload', 'Its ranking', 'Our throughputs, in that order', 'Reproduced');
  for (const { place, load, workload, designs, level } of EXPERIMENTS) {
    if (!place.includes(process.env.PAPER ?? '')) continue;
    const rates = [];
    for (const design of Object.values(designs))
      rates.push((await measure(design, workload, { throughput }))?.throughput ?? COLLAPSED);
    const unit = rates[0].mean;
    const relative = rates.map(({ mean, margin }) =>
      mean === 0 ? 'given up' : shown({ mean: mean / unit, margin: margin / unit }),
    );
    row(place, load, Object.keys(designs).join(level ? ' ≈ ' : ' > '), relative.join(', '), verdict(rates, level));
  }
}

const TABLES = { rankings, votm, restarts, birthday };
const names = process.argv.length > 2 ? process.argv.slice(2) : ['rankings'];
const unknown = names.find((name) => !Object.hasOwn(TABLES, name));
if (unknown) {
  console.error(`no table '${unknown}'; choose from ${Object.keys(TABLES).join(', ')}`);
  process.exit(2);
}
for (const name of names) {
  await TABLES[name]();
  console.log();
}
