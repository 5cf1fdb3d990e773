// The exhaustive search on TL2, beside Spin on a Promela model of it. It needs spin, gcc and GNU parallel.
import { CLI, CORPUS, machine, timed, tmspec } from './measure.mjs';

const SPIN = 'spin -DN=$1 -DK=$2 -a "$3" && gcc -O2 -DSAFETY -DNOFAIR -o pan pan.c && ./pan -m1000 -w24';

const question = (threads, ops) =>
  `verify tl2 --property opacity --exhaustive --threads ${threads} --ops ${ops} --json`;

const rows = [
  [3, 2],
  [3, 3],
].flatMap(([threads, ops]) => {
  const spin = timed('sh', ['-c', SPIN, 'sh', threads, ops, `${CORPUS}/../bench/tl2.pml`]);
  if (!spin.stdout.includes('errors: 0')) throw new Error(spin.stdout);
  return ['default', 1, 2].map((workers) => {
    const flags = workers === 'default' ? [] : ['--workers', workers];
    const { stdout, seconds, megabytes } = tmspec([...question(threads, ops).split(' '), ...flags]);
    const ratio = Number((seconds / spin.seconds).toFixed(2));
    return { threads, ops, workers, states: JSON.parse(stdout).states, seconds, megabytes, spin: spin.seconds, ratio };
  });
});
console.log(machine);
console.table(rows);

const SHARDED = `seq $1 | parallel "$2" "$3" ${question(3, 3)} --shard {}/$1 | tee shards | "$2" "$3" merge - >&2 && cat shards`;

console.table(
  [2, 4, 8].map((shards) => {
    const { stdout, seconds } = timed('sh', ['-c', SHARDED, 'sh', shards, process.execPath, CLI]);
    const states = stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).states);
    return { shards, largest: Math.max(...states), states: states.reduce((a, b) => a + b), seconds };
  }),
);
