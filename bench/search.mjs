// The exhaustive search on TL2.
import { machine, tmspec } from './measure.mjs';

const rows = [
  [2, 2],
  [3, 2],
].map(([threads, ops]) => {
  const { stdout, ...cost } = tmspec(
    `verify tl2 --property opacity --exhaustive --threads ${threads} --ops ${ops} --json`.split(' '),
  );
  return { threads, ops, states: JSON.parse(stdout).states, ...cost };
});
console.log(machine);
console.table(rows);
