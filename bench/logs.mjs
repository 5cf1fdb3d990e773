// Long Jepsen logs, against the time that JSON.parse takes on their lines; the limits while reading; and small hard logs.
// Arguments are the lengths, by default 100,000 and 1,000,000.
import { appendFileSync, statSync } from 'node:fs';
import { edn, queue, register, transactions } from './logs-simulated.mjs';
import { machine, scratch, timed, tmspec } from './measure.mjs';

const counts = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [100_000, 1_000_000];

function written(name, entries, print = JSON.stringify) {
  const file = scratch(name, '');
  let lines = [];
  for (const entry of entries) {
    if (lines.push(`${print(entry)}\n`) < 10_000) continue;
    appendFileSync(file, lines.join(''));
    lines = [];
  }
  appendFileSync(file, lines.join(''));
  return file;
}

const PARSE = `for (const line of fs.readFileSync(process.argv[1], 'utf8').split('\\n')) if (line) JSON.parse(line)`;

const LONG = [
  ['registers', {}, ['strict-serializable', 'read-committed', 'causal']],
  ['lists', { lists: true }, ['strict-serializable', 'read-committed', 'causal']],
  ['registers, snapshots', { store: 'snapshot' }, ['snapshot-isolation']],
  ['lists, one fault', { lists: true, stale: 0.9 }, ['serializable']],
];

const rows = [];
for (const count of counts) {
  for (const [log, options, criteria] of LONG) {
    const file = written('long.jsonl', transactions({ count, ...options }));
    const parse = timed(process.execPath, ['-e', PARSE, file]).seconds;
    const measure = (name, path, flags, status) => {
      const { seconds, megabytes } = tmspec(['check', path, ...flags.split(' ')], status);
      const size = Math.round(statSync(path).size / 2 ** 20);
      rows.push({
        log: name,
        count,
        size,
        flags,
        seconds,
        timesParse: Number((seconds / parse).toFixed(1)),
        megabytes,
      });
    };
    for (const criterion of criteria) measure(log, file, `--criterion ${criterion}`, options.stale ? 1 : 0);
    if (log !== 'registers') continue;
    measure('registers, EDN', written('long.edn', transactions({ count }), edn), '--criterion strict-serializable', 0);
    if (count >= 1_000_000) for (const limit of ['--timeout 1', '--max-memory 200']) measure(log, file, limit, 3);
  }
}

const HARD = [
  ['100 appends of two elements', transactions({ count: 100, lists: true, keys: 6, values: 2 }), 'serializable'],
  [
    'the same, with snapshots',
    transactions({ count: 100, lists: true, keys: 6, values: 2, store: 'snapshot' }),
    'snapshot-isolation',
  ],
  ['10,000 operations on a queue', queue({ count: 10_000, crashes: 2 }), 'linearizable'],
  ['200 on a register, 40% crashed', register({ count: 200, clients: 5, crashes: 40 }), 'linearizable'],
];

console.log(machine);
console.table(rows);
console.table(
  HARD.map(([log, entries, criterion]) => {
    const { seconds } = tmspec(['check', written('hard.jsonl', entries), '--criterion', criterion], 0);
    return { log, criterion, seconds };
  }),
);
