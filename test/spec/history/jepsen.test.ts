import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { EdnReader } from '../../../spec/history/formats/edn.js';
import { printJson } from '../../../spec/history/formats/json.js';
import { check, definitions, toHistory, toJsonLines } from '../../../spec/index.js';

const edn = (data) => {
  if (Array.isArray(data)) return `[${data.map(edn).join(' ')}]`;
  if (data === null) return 'nil';
  if (typeof data === 'object')
    return `{${Object.entries(data)
      .map(([key, value]) => `:${key} ${edn(value)}`)
      .join(', ')}}`;
  return typeof data === 'string' ? (/^[a-z]+$/.test(data) ? `:${data}` : JSON.stringify(data)) : String(data);
};

const SYNTAXES = {
  'EDN maps': (entries) => entries.map(edn).join('\n'),
  'an EDN vector': (entries) => `; a log\n[${entries.map(edn).join('\n ')}]\n`,
  'tagged records': (entries) => entries.map((entry) => `#jepsen.history.Op${edn(entry)}`).join('\r\n'),
  'a JSON array': (entries) => `\uFEFF[\n${entries.map(printJson).join(',\n')}\n]`,
  'indented JSON': (entries) =>
    `[${entries.map((entry) => printJson(entry).replaceAll(',"', ',\n  "').replace('{', '{\n  '))}]`,
  'JSON Lines': (entries) => entries.map(printJson).join('\n\n'),
};

const entry = (process, type, f, value, more) => ({ type, process, f, value, ...more });
const txn = (process, type, ...parts) => [
  entry(process, 'invoke', 'txn', parts),
  ...(type ? [entry(process, type, 'txn', parts)] : []),
];
const op = (process, type, f, input, output = input) => [
  entry(process, 'invoke', f, input),
  entry(process, type, f, output),
];
const nemesis = { type: 'info', process: 'nemesis', f: 'start', value: { cut: ['}'] } };
const [BIG, BIGGER] = [9007199254740992n, 9007199254740993n];

describe.each(Object.entries(SYNTAXES))('%s', (_, print) => {
  test.each([
    [
      'an unknown write may be seen',
      [txn(0, 'info', ['w', 'größe', 1]), nemesis, txn(1, 'ok', ['r', 'größe', 1])],
      'holds',
    ],
    [
      'even long after',
      [txn(0, 'info', ['w', 1, 1]), txn(1, 'ok', ['r', 1, null]), txn(1, 'ok', ['r', 1, 1])],
      'holds',
    ],
    [
      'so may one that never ended',
      [txn(0, null, ['append', 1, 1]), txn(1, 'ok', ['r', 1, [1]], ['r', 2, null])],
      'holds',
    ],
    ['a failed one may not', [txn(0, 'fail', ['w', 1, 1]), txn(1, 'ok', ['r', 1, 1])], 'violated'],
    ['the reads of a failure say nothing', [txn(0, 'fail', ['r', 1, 7]), txn(0, 'ok', ['r', 1, null])], 'holds'],
    ['0 is not nil', [txn(0, 'ok', ['r', 1, 0], ['r', 2, null])], 'violated'],
    ['the key 1 is not the key "1"', [txn(0, 'ok', ['w', 1, 1]), txn(0, 'ok', ['r', '1', null])], 'holds'],
    ['long integers stay apart', [txn(0, 'ok', ['w', 1, BIGGER]), txn(0, 'ok', ['r', 1, BIG])], 'violated'],
    [
      'a read may see a writer that ends later',
      [txn(0, null, ['w', 1, 1]), txn(1, 'ok', ['r', 1, 1]), txn(0, 'ok', ['w', 1, 1])[1]],
      'holds',
    ],
    [
      'or one that starts later',
      [txn(1, null, ['r', 1, null]), txn(0, 'ok', ['w', 1, 1]), txn(1, 'ok', ['r', 1, 1])[1]],
      'holds',
    ],
    ['a register', [op(0, 'ok', 'write', 1), op(0, 'fail', 'cas', [1, 2]), op(1, 'ok', 'read', null, 1)], 'holds'],
    ['independent registers', [op(0, 'ok', 'write', [1, 5]), op(1, 'ok', 'read', [2, null], [2, null])], 'holds'],
    ['a mutex', [op(0, 'ok', 'acquire', null), op(1, 'ok', 'acquire', null)], 'violated'],
    ['a queue', [op(0, 'ok', 'enqueue', 1), op(0, 'ok', 'enqueue', 2), op(1, 'ok', 'dequeue', null, 2)], 'violated'],
  ])('%s', (_, entries, verdict) => {
    expect(check(print(entries.flat())).verdict).toBe(verdict);
  });

  const parts = fc.array(fc.tuple(fc.constantFrom('r', 'w'), fc.nat(1), fc.option(fc.nat(1))), {
    minLength: 1,
    maxLength: 2,
  });
  const logs = fc
    .array(fc.tuple(fc.constantFrom('ok', 'ok', 'fail', 'info'), parts, fc.nat(3)), { minLength: 1, maxLength: 4 })
    .map((all) =>
      all
        .flatMap(([type, each, delay], i) =>
          txn(i, type, ...each).map((one, end) => [2 * i + end * (2 * delay + 1), one]),
        )
        .sort(([a], [b]) => a - b)
        .map(([, one]) => one),
    );

  test('reads as the other syntaxes do, and opacity is strict serializability', () => {
    fc.assert(
      fc.property(logs, (entries) => {
        const history = toHistory(print(entries));
        expect(history.events).toEqual(toHistory(SYNTAXES['EDN maps'](entries)).events);
        const expected = definitions['strict-serializable'](history) ? 'holds' : 'violated';
        expect([check(history).verdict, check(toJsonLines(history)).verdict]).toEqual([expected, expected]);
      }),
      { numRuns: 100 },
    );
  });

  test('damage gives a verdict or a located error, and a cut in an entry never a verdict', () => {
    fc.assert(
      fc.property(logs, fc.nat(2000), fc.nat(6), fc.string({ maxLength: 2 }), (entries, at, cut, paste) => {
        const text = print(entries);
        const kept = text.slice(0, at % text.length);
        if (kept.lastIndexOf('{') > kept.lastIndexOf('}'))
          expect(() => check(kept)).toThrow(expect.objectContaining({ line: expect.any(Number) }));
        try {
          expect(check(kept + paste + text.slice(kept.length + cut)).budget ?? 'evidence').toBe('evidence');
        } catch (error) {
          expect(error).toMatchObject({ name: 'InputError', line: expect.any(Number) });
        }
      }),
    );
  });
});

test('EDN round-trips', () => {
  const { data } = fc.letrec((tie) => ({
    data: fc.oneof(
      { maxDepth: 3 },
      fc.string({ unit: 'binary' }),
      fc.integer(),
      fc.bigInt({ min: BIG }),
      fc.constantFrom(null, true, 0.5),
      fc.array(tie('data')),
      fc.record({ a: tie('data') }),
    ),
  }));
  fc.assert(fc.property(data, (value) => void expect(new EdnReader(edn(value)).value()).toEqual(value)));
  expect(new EdnReader('(#_ 1 #{2 1} #inst "2020" 3N 1/2 \\a sym)').value()).toEqual([
    [1, 2],
    '2020',
    3,
    '1/2',
    '\\a',
    'sym',
  ]);
});

describe('text logs', () => {
  const log = (...lines) => lines.map((line) => `INFO  jepsen.util - ${line}`).join('\n');
  const written = ['0\t:invoke\t:write\t1', '0\t:ok\t:write\t1', ':nemesis\t:info\t:start\t"cut {"'];

  test('a failed cas is an observation, and a time-out is not', () => {
    expect(check(log(...written, '1 :invoke :cas [1 2]', '1 :fail :cas [1 2]')).verdict).toBe('violated');
    expect(
      check(
        log(
          ...written,
          '1 :invoke :cas [1 2]',
          '1 :info :cas :timed-out',
          '2 :invoke :read nil',
          '2 :fail :read :timed-out',
        ),
      ).verdict,
    ).toBe('holds');
    expect(check(written.join('\n')).verdict).toBe('holds');
  });

  test('a line that is cut off is an error, and other damage is never a crash', () => {
    const text = log(...written, '1 :invoke :cas [1 2]');
    for (let length = text.lastIndexOf('\n') + 2; length < text.length; length++) {
      expect(() => check(text.slice(0, length)), text.slice(0, length)).toThrow(expect.objectContaining({ line: 4 }));
    }
    fc.assert(
      fc.property(fc.nat(text.length), fc.string({ maxLength: 3 }), (at, paste) => {
        try {
          check(text.slice(0, at) + paste + text.slice(at + 1));
        } catch (error) {
          expect(error).toMatchObject({ name: 'InputError', line: expect.any(Number) });
        }
      }),
    );
  });
});

test('initial values and the workload can be given', () => {
  const [register, txns] = [op(0, 'ok', 'read', null, 0), txn(0, 'ok', ['r', 'x', 0], ['r', 'y', 5])].map(
    SYNTAXES['EDN maps'],
  );
  expect([null, 0].map((initial) => check(register, undefined, { initial }).verdict)).toEqual(['violated', 'holds']);
  expect(check(txns, 'serializable', { initial: 0, init: { y: 5 } }).verdict).toBe('holds');
  expect(() => check(register, undefined, { workload: 'mutex' })).toThrow("unknown operation 'read'");
  expect(() => check(register, 'opacity')).toThrow('holds no transactions');
  expect(() => check(txns, 'tms2')).toThrow('the time of each read');
});

const INVOKE = '{:type :invoke, :process 0, :f :read, :value nil}';

test.each([
  ['[]', 1, 'no operations'],
  [edn(nemesis), 1, 'no operations'],
  [`[${INVOKE}\n`, 1, 'cut off'],
  [`${INVOKE}\n}`, 2, "unbalanced '}'"],
  [`[${INVOKE}]\n]`, 2, 'follows the end'],
  [`${INVOKE}\n${INVOKE}`, 2, 'invokes again'],
  [[INVOKE, ...Array(2).fill(INVOKE.replace('invoke', 'ok'))].join('\n'), 3, 'did not invoke'],
  [`${INVOKE}\n${INVOKE.replace('invoke', 'okay')}`, 2, "unknown entry type 'okay'"],
  [`${INVOKE}\n${INVOKE.replace('0, :f :read', '1, :f :frob')}`, 2, "unknown operation 'frob'"],
  [INVOKE.replace(':read', ':frob'), 1, "unknown operation 'frob'"],
  [INVOKE.replace('nil', '[[:w 1 1] [:frob 1 1]]').replace(':read', ':txn'), 1, "unknown operation 'frob'"],
  [`${INVOKE}\n${INVOKE.replace(':process 0, ', '')}`, 2, "'process' is missing"],
  [`{:a ${'['.repeat(100_000)}`, 1, 'nested more than'],
  [`{:a ${'#_'.repeat(100_000)}`, 1, 'nested more than'],
  ['[{"type":"invoke","process":0,"f":"read"}\n{"type":"ok"}]', 2, "',' or ']' is missing"],
  ['[{"type":"invoke","process":0,"f":"read"},\n', 1, 'cut off'],
])('refuses (%#)', (text, line, reason) => {
  expect(() => check(text)).toThrow(expect.objectContaining({ line, reason: expect.stringContaining(reason) }));
});
