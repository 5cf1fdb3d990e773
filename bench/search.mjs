// The exhaustive search on TL2, beside Spin on a Promela model of it. It needs spin and gcc.
import { CORPUS, machine, timed, tmspec } from './measure.mjs';

const SPIN = 'spin -DN=$1 -DK=$2 -a "$3" && gcc -O2 -DSAFETY -DNOFAIR -o pan pan.c && ./pan -m1000 -w24';

const rows = [
  [2, 2],
  [3, 2],
].map(([threads, ops]) => {
  const { stdout, seconds, megabytes } = tmspec(
    `verify tl2 --property opacity --exhaustive --threads ${threads} --ops ${ops} --json`.split(' '),
  );
  const spin = timed('sh', ['-c', SPIN, 'sh', threads, ops, `${CORPUS}/../bench/tl2.pml`]);
  if (!spin.stdout.includes('errors: 0')) throw new Error(spin.stdout);
  const ratio = Number((seconds / spin.seconds).toFixed(2));
  return { threads, ops, states: JSON.parse(stdout).states, seconds, megabytes, spin: spin.seconds, ratio };
});
console.log(machine);
console.table(rows);
