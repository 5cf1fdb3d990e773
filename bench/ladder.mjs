// How many of the catalogue's faulty TMs does the ladder catch, given only the property and the memory model, and how soon?
// node bench/ladder.mjs [FAMILY...]
import { familyOf } from '../dist/hw/claims/claim.js';
import { answer } from '../dist/refinement/answer.js';
import { catalogue } from '../dist/refinement/catalogue/registry.js';
import { climb } from '../dist/refinement/ladder/climb.js';

const families = process.argv.slice(2);
const faulty = catalogue.filter(
  ({ kind, model }) =>
    kind !== 'reference' && model.transaction && (families.length === 0 || families.includes(familyOf(model.id))),
);

const times = [];
for (const { model, claims, deepClaims } of faulty) {
  const { property, memory } = [...claims, ...deepClaims].find(({ expected }) => expected === 'violated');
  const climber = (rung) => answer(model, rung.options, { ...rung, unwatched: !rung.swarm });
  const before = process.cpuUsage();
  const result = await climb({ model, options: { property, memory }, own: [], lanes: 1, climber }).catch((error) => ({
    error,
  }));
  const seconds = process.cpuUsage(before).user / 1e6;
  if (result.counterexample) times.push(seconds);
  const outcome = result.counterexample ? `rung ${result.rungs.length}` : `MISSED ${result.error?.reason ?? ''}`;
  console.log(`${model.id.padEnd(44)} ${property.padEnd(24)} ${seconds.toFixed(2).padStart(6)} s  ${outcome}`);
}
times.sort((a, b) => a - b);
const quantile = (share) => `${times[Math.ceil(share * times.length) - 1].toFixed(2)} s`;
console.log(`${times.length} of ${faulty.length} found (${((100 * times.length) / faulty.length).toFixed(1)}%).`);
console.log(
  `Processor time to a find, shrinking included: median ${quantile(0.5)}, 95th percentile ${quantile(0.95)}, most ${quantile(1)}.`,
);
