// The oracle on real logs, and on long histories of our own TL2.
import { readFileSync } from 'node:fs';
import { CORPUS, expected, machine, scratch, tmspec } from './measure.mjs';
import { random, tl2History } from './tl2-history.mjs';

const CHENG = `${CORPUS}/histories/cobra/chengRW-10000.json`;

/** The same transactions, each process's in order, but the processes interleaved at random. */
function shuffled(file) {
  const entries = JSON.parse(readFileSync(file, 'utf8'));
  const queues = new Map(entries.map(({ process }) => [process, []]));
  for (const entry of entries) queues.get(entry.process).push(JSON.stringify(entry));
  const [open, lines, below] = [[...queues.values()].map((queue) => queue.reverse()), [], random(1)];
  while (open.length > 0) {
    const at = below(open.length);
    lines.push(open[at].pop(), open[at].pop());
    if (open[at].length === 0) open.splice(at, 1);
  }
  return scratch('shuffled.json', `[${lines.join(',\n')}]`);
}

const etcd = expected('histories').flatMap(([file]) =>
  file.startsWith('porcupine/etcd') ? [`${CORPUS}/histories/${file}`] : [],
);
const mixed = shuffled(CHENG);
const tl2 = (count, stale) => [scratch(`tl2-${count}-${stale}.txt`, tl2History(count, stale))];

const CASES = [
  [`${etcd.length} etcd logs`, 'linearizable', etcd, 1],
  ...['serializable', 'snapshot-isolation'].flatMap((criterion) => [
    ['chengRW-10000', criterion, [CHENG], 0],
    ['chengRW-10000, shuffled', criterion, [mixed], 0],
  ]),
  ...[10_000, 100_000].flatMap((count) => [
    [`TL2, ${count}`, 'opacity', tl2(count, false), 0],
    [`TL2, ${count}, one stale read`, 'opacity', tl2(count, true), 1],
  ]),
];

const rows = CASES.map(([history, criterion, files, status]) => {
  const { seconds, megabytes } = tmspec(['check', '--criterion', criterion, ...files], status);
  return { history, criterion, seconds, megabytes };
});
console.log(machine);
console.table(rows);
