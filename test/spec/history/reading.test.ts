// Jepsen's logs as they come: what is inferred, what is refused, and the workloads that have checkers of their own.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { edn, transactions } from '../../../bench/logs-simulated.mjs';
import { LogReader, PIECE, readLog } from '../../../spec/history/formats/parse.js';
import { check, explain } from '../../../spec/index.js';

/** `0 ok read 4 :time 7` is an entry; `0 write 1 = 1` an operation that succeeds at once. A process of `_` is left out. */
const log = (...lines) =>
  lines
    .flatMap((line) => {
      const [, process, f, input, output] = /^(\S+) (\S+) (.*) = (.*)$/.exec(line) ?? [];
      return f ? [`${process} invoke ${f} ${input}`, `${process} ok ${f} ${output}`] : [line];
    })
    .map((line) =>
      line
        .replace(/^(\S+) (\S+) (\S+) (.*)$/, '{:process $1, :type :$2, :f :$3, :value $4}')
        .replace(':process _, ', ''),
    )
    .join('\n');
const txn = (process, parts) => `${process} txn ${parts} = ${parts}`;
const verdictOf = (...args) => check(...args).verdict;

describe('a failure', () => {
  const cas = (error) =>
    `0\t:invoke\t:write\t1\n0\t:ok\t:write\t1\n1\t:invoke\t:cas\t[1 2]\n1\t:fail\t:cas\t[1 2]${error}\n`;

  test('with an error observed nothing', () => {
    expect(['\t:timeout', '\tno leader: [n1\n  at all', ''].map((error) => verdictOf(cas(error)))).toEqual([
      'holds',
      'holds',
      'violated',
    ]);
    expect(explain(check(cas('')))).toContain('A :cas that fails without an error');
  });

  test('of every operation is no pass', () => {
    expect(check(log('0 invoke write 1', '0 info write 1'))).toMatchObject({ verdict: 'unknown', budget: 'evidence' });
  });
});

test.each([
  [['0 acquire [0 nil] = [0 nil]', '1 acquire [1 nil] = [1 nil]'], 'holds'],
  [['0 acquire [0 nil] = [0 nil]', '1 release [1 nil] = [1 nil]'], 'violated'],
  [['0 enqueue [0 5] = [0 5]', '0 enqueue [1 6] = [1 6]', '1 dequeue [1 nil] = [1 6]'], 'holds'],
  [['0 add [0 5] = [0 5]', '0 add [1 6] = [1 6]', '1 read [0 nil] = [0 #{5}]', '1 read [1 nil] = [1 #{6}]'], 'holds'],
  [['0 add [0 5] = [0 5]', '1 read [1 nil] = [1 5]'], 'violated'],
  [[txn(0, '[0 [[:append :x 1]]]'), txn(0, '[1 [[:r :x nil]]]')], 'holds'],
  [[txn(0, '[0 [[:w :x 1]]]'), txn(0, '[1 [[:r :x 1]]]')], 'violated'],
])('each key of jepsen.independent is a history of its own: %j', (lines, verdict) => {
  expect(check(log(...lines))).toMatchObject({ verdict, notes: [expect.stringContaining('a history of its own')] });
});

test('a register may hold pairs, and independent histories share no session', () => {
  expect(verdictOf(log('0 write [1 2] = [1 2]', '0 write [3 4] = [3 4]', '1 read nil = [1 2]'))).toBe('violated');
  const crossed = [
    txn(0, '[0 [[:w :x 1]]]'),
    txn(0, '[1 [[:r :x nil]]]'),
    txn(1, '[1 [[:w :x 1]]]'),
    txn(1, '[0 [[:r :x nil]]]'),
  ];
  expect(verdictOf(log(...crossed), 'strong-session-serializable')).toBe('holds');
});

describe('the order of a run', () => {
  const joined = (...fields) =>
    log(
      ...['0 invoke read nil', '0 ok read nil', '1 invoke write 1', '1 ok write 1'].map(
        (line, i) => `${line} ${fields[i]}`,
      ),
    );

  test.each([
    [[':index 2', ':index 3', ':index 0', ':index 1'], 'violated', ':index'],
    [[':time 30', ':time 40', ':time 10', ':time 20'], 'violated', ':time'],
    [[':index 0 :time 30', ':index 1 :time 40', ':index 0 :time 10', ':index 1 :time 20'], 'violated', ':time'],
    [[':time 20', ':time 40', ':time 10', ':time 20'], 'holds', ':time'],
    [[':index 0 :time 30', ':index 1 :time 40', ':index 2 :time 10', ':index 3 :time 20'], 'holds'],
    [[':time 100', ':time 201', ':time 200', ':time 300'], 'holds'],
  ])('%j', (fields, verdict, by) => {
    const result = check(joined(...fields));
    expect([result.verdict, /ordered by (:\w+)/.exec(result.notes.join())?.[1]]).toEqual([verdict, by]);
  });
});

test.each([
  ['0 txn [[:r :x nil]] = [[:append :x 1]]'],
  ['0 txn [[:w :x 1] [:w :y 1]] = [[:w :x 1]]'],
  ['0 txn [[:w :x 1]] = [[:w :y 1]]'],
  ['0 txn [0 [[:w :x 1]]] = [1 [[:w :x 1]]]'],
  ['0 invoke txn [[:w :x 1]]', '0 info txn [[:w :x 2]]'],
  ['0 cas [1 2] = [1 3]'],
  ['0 read [0 nil] = [1 5]'],
  ['0 invoke put 1 :key "a"', '0 ok put 1 :key "b"'],
])('a completion of another operation is an error with both lines: %s', (...lines) => {
  expect(() => check(log(...lines))).toThrow(/^line 2: this completes another operation than line 1 invokes/);
});

test('where an inference is doubtful, the flag is asked for', () => {
  expect(() => check(log('0 add 1 = 1'))).toThrow('--workload');
  expect(() => check(log('0 read nil = 0', '0 write 0 = 0'))).toThrow('--init 0 or --init nil');
  expect(() => check(log(txn(0, '[[:read :x nil]]')))).toThrow('--init nil or --init 0');
  expect(verdictOf(log('0 write 0 = 0', '0 write 1 = 1', '0 read nil = 0'))).toBe('violated');
  expect(check(log('0 get nil :key 1 = nil :key 1')).notes).toEqual([
    'Inferred: the workload kv; the initial value nil.',
  ]);
});

test('completions without invocations say nothing of real time', () => {
  const stale = (reader) => log('0 ok txn [[:append :x 1]]', `${reader} ok txn [[:r :x nil]]`);
  expect([verdictOf(stale(1), 'serializable'), verdictOf(stale(1)), verdictOf(stale(0))]).toEqual([
    'holds',
    'unknown',
    'violated',
  ]);
});

test('without processes, a completion is of the one open operation that it could be of', () => {
  expect(verdictOf(log('_ invoke read nil', '_ write 1 = 1', '_ ok read nil'))).toBe('holds');
  expect(() => check(log('_ invoke read nil', '_ read nil = 1'))).toThrow('line 1 or 2');
});

describe.each([
  ['old', (logger, message) => `INFO  ${logger} - ${message}`],
  ['file', (logger, message) => `2024-01-02 03:04:05,678{GMT}\tINFO\t[jepsen worker 0] ${logger}: ${message}`],
  ['console', (logger, message) => `INFO [2024-01-02 03:04:05,678] jepsen worker 0 - ${logger} ${message}`],
])('jepsen.log in the %s layout', (_, line) => {
  const run = (total) =>
    [
      line(
        'jepsen.core',
        'Running test:\n {:accounts [0 1],\n :total-amount 10,\n :generator\n ({:type :invoke, :f :read})}\n',
      ),
      line('jepsen.util', '0\t:invoke\t:read\tnil'),
      line('jepsen.util', 'Waiting for 3 nodes'),
      line('demo.client', '1\t:invoke\t:read\tnil\njava.io.IOException: gone\n\tat demo.client(client.clj:4)'),
      line('jepsen.print', `0\t:ok\t:read\t{0 4, 1 ${total - 4}}`),
      line('jepsen.core', 'Analysis complete\n0\t:ok\t:read\t{0 1}\n\nEverything looks good!'),
    ].join('\n');

  test('has only the entries of its own logger, and the settings of its test map', () => {
    expect([10, 11].map((total) => verdictOf(run(total), undefined, { workload: 'bank' }))).toEqual([
      'holds',
      'violated',
    ]);
  });

  test('is refused with two runs, or with a shortened value', () => {
    expect(() => check(`${run(10)}\n${run(10)}`)).toThrow('a second run');
    expect(() => check(run(10).replace('{0 4, 1 6}', '[4 ...]'))).toThrow('shortened');
  });
});

describe.each([
  ['EDN', (entries) => `[${entries.map(edn).join('\r\n')}]`],
  ['JSON', (entries) => `[${entries.map((entry) => JSON.stringify(entry)).join(',\r\n')}]`],
])('%s', (syntax, print) => {
  const text = print([...transactions({ count: 8, keys: 2, lists: true, crashes: 20 })]);
  const outcome = ({ left, right }) => left?.message ?? right.subject.history?.() ?? right.subject.operations;
  const damaged = fc
    .noBias(
      fc.tuple(fc.nat(text.length), fc.nat(2), fc.string({ unit: fc.constantFrom(...' ,:"[]{}01-.en'), maxLength: 2 })),
    )
    .map(([at, cut, paste]) => text.slice(0, Math.max(at, 9)) + paste + text.slice(Math.max(at, 9) + cut));

  test('is read the same by the short cut as in full, whatever the damage', () => {
    // A character of two bytes, before any entry ends, switches the short cut off.
    const slowly = (source) => source.replace('{', syntax === 'EDN' ? '{:é 1 ' : '{"é":1,');
    const unplaced = (result) => (typeof result === 'string' ? result.replace(/column \d+/, '') : result);
    fc.assert(
      fc.property(
        damaged,
        (source) => void expect(unplaced(outcome(readLog(source)))).toEqual(unplaced(outcome(readLog(slowly(source))))),
      ),
    );
  });

  test('is read the same in any pieces', () => {
    fc.assert(
      fc.property(fc.oneof(fc.constant(text), damaged), fc.integer({ min: 1, max: 99 }), (source, size) => {
        const reader = new LogReader();
        const split = source.indexOf('}') + 1;
        const pieces = [
          source.slice(0, split) + ' '.repeat(PIECE),
          ...source.slice(split).match(new RegExp(`[^]{1,${size}}`, 'g')),
        ];
        const refusal = pieces.reduce((failed, piece) => failed ?? reader.push(piece).left, undefined);
        expect(refusal?.message ?? outcome(reader.end())).toEqual(outcome(readLog(pieces.join(''))));
      }),
      { numRuns: 30 },
    );
  });
});

const TRANSFER = '0 transfer {:from 0 :to 1 :amount 5} = {:from 0 :to 1 :amount 5}';

test.each([
  [[TRANSFER, '1 read nil = {0 5, 1 5}', '1 read nil = {0 0, 1 10}'], 'holds'],
  [[TRANSFER, '1 read nil = {0 5, 1 5}', '1 read nil = {0 0, 1 5}'], 'wrong total'],
  [[TRANSFER, '1 read nil = {0 5, 1 5}'], 'wrong total', { total: 100 }],
  [[TRANSFER, '1 read nil = {0 nil, 1 5}'], 'nil balance'],
  [[TRANSFER, '1 read nil = {0 -1, 1 5}'], 'negative value'],
  [[TRANSFER, '1 read nil = {0 -1, 1 5}'], 'holds', { negativeBalances: true }],
  [[TRANSFER], 'unknown'],
  [['0 add 1 = 1', '0 invoke add 2', '0 info add 2', '1 read nil = #{2 1}'], 'holds'],
  [['0 add 1 = 1', '1 read nil = []'], 'lost element'],
  [['0 add 1 = 1', '1 read nil = [1 3]'], 'unexpected element'],
  [['1 read nil = #{}', '0 add 1 = 1'], 'unknown'],
  [['0 add 2 = 2', '0 invoke add 3', '1 read nil = 4', '0 ok add 3'], 'holds'],
  [['1 invoke read nil', '0 add 2 = 2', '1 ok read 0'], 'holds'],
  [['0 add 2 = 2', '1 read nil = 1'], 'read too low'],
  [['0 invoke add 2', '1 read nil = 2', '0 fail add 2'], 'read too high'],
  [['0 add 5 = 5', '0 invoke add -2', '1 read nil = 3'], 'holds'],
  [['0 add 5 = 5', '0 add -2 = -2', '1 read nil = 5'], 'read too high'],
])('the checker of its workload judges %j: %s', (lines, expected, options) => {
  const { verdict, anomaly } = check(log(...lines), undefined, options);
  expect(anomaly ?? verdict).toBe(expected);
});

test('a set or a counter that passes its checker need not be linearizable', () => {
  for (const lines of [
    ['0 add 1 = 1', '1 read nil = []', '1 read nil = [1]'],
    ['0 invoke add 3', '1 read nil = 2'],
  ])
    expect([verdictOf(log(...lines)), verdictOf(log(...lines), 'linearizable')]).toEqual(['holds', 'violated']);
  expect(verdictOf(log('0 add 1 = 1', '0 add 2 = 2', '1 read nil = [2 1]'), 'linearizable')).toBe('holds');
});

test('the keys of a store are sequential together, and independent ones apart', () => {
  const crossed = (op) =>
    log(op(0, 'put', 1, 5, 5), op(0, 'get', 2, 'nil', 'nil'), op(1, 'put', 2, 5, 5), op(1, 'get', 1, 'nil', 'nil'));
  const keyed = crossed(
    (process, f, key, input, output) => `${process} ${f} ${input} :key ${key} = ${output} :key ${key}`,
  );
  const paired = crossed((process, f, key, input, output) => `${process} ${f} [${key} ${input}] = [${key} ${output}]`);
  expect([keyed, paired].map((each) => verdictOf(each, 'sequential'))).toEqual(['violated', 'holds']);
});
