import fc from 'fast-check';
import { expect, test } from 'vitest';
import { histories } from '../../../refinement/questions/histories.js';
import { check, InputError, parseHistory, toHistory, toJsonLines, toNotation } from '../../../spec/index.js';

const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.constantFrom('__proto__', 'größe', 'a b', '#', ')', '"', '\u001b[2J'),
);
const value = fc.oneof(
  fc.integer(),
  fc.bigInt({ min: 2n ** 53n }),
  fc.integer().map((n) => n + 0.5),
  fc.constantFrom(null, true, false),
  text,
);

/** Histories with awkward keys and values. */
const awkward = fc
  .tuple(histories(), fc.uniqueArray(text, { minLength: 2, maxLength: 2 }), fc.array(value, { minLength: 3 }))
  .map(([{ events }, [x, y], values]) => ({
    init: new Map([[y, values[0]]]),
    events: events.map((event) => ({
      ...event,
      ...('key' in event && { key: event.key === 'x' ? x : y }),
      ...('value' in event && { value: values[event.value % values.length] }),
    })),
  }));

test('JSON Lines is lossless', () => {
  fc.assert(
    fc.property(awkward, (history) => {
      const { init, events } = toHistory(toJsonLines(history));
      expect({ init, events }).toEqual(history);
    }),
  );
});

test('the notation round-trips, and holds no control characters', () => {
  fc.assert(
    fc.property(awkward, (history) => {
      const once = toHistory(toNotation(history));
      expect(once.init).toEqual(history.init);
      expect(toNotation(toHistory(toNotation(once)))).toBe(toNotation(once));
      expect(check(once).verdict).toBe(check(history).verdict);
      expect(toNotation(history)).not.toMatch(/\p{Cc}/u);
    }),
  );
});

test.each([toNotation, toJsonLines])('damaged input gives a history or a located error (%o)', (print) => {
  fc.assert(
    fc.property(awkward, fc.nat(), fc.nat(8), fc.string({ maxLength: 3 }), (history, at, cut, paste) => {
      const whole = print(history);
      const start = at % whole.length;
      const result = parseHistory(whole.slice(0, start) + paste + whole.slice(start + cut));
      if (result._tag === 'Left') expect(result.left.line).toBeGreaterThan(0);
      else expect(['holds', 'violated']).toContain(check(result.right).verdict);
    }),
  );
});

test('comments, blank lines, CRLF, a byte-order mark and spaces in a token change nothing', () => {
  expect(toNotation(toHistory('\uFEFF# a log\r\n\r\n w1( x , "#" )#note\r\n\tc1 '))).toBe('w1(x,"#") c1');
});

test.each([
  ['', 1, 'empty'],
  ['# only a comment\ninit(x,1)', 1, 'empty'],
  ['r1(x,0)\nq2', 2, "unknown token 'q2'"],
  ['r1(x,0)r2(x,0)', 1, 'malformed token'],
  ['r1(x)', 1, 'malformed token'],
  ['r(x,0)', 1, 'malformed token'],
  ['c1(x,0)', 1, 'malformed token'],
  ['w1(x,1e999)', 1, 'malformed token'],
  ['b1\n\nw1(x,', 3, 'cut-off token'],
  ['c1\nr1(x,0)', 2, 'transaction 1 has already committed'],
  ['a1\nc1', 2, 'transaction 1 has already aborted'],
  ['try1\nr1(x,0)', 2, 'still waiting for the answer to its tryCommit'],
  ['try1 try1', 1, 'still waiting'],
  ['r1(x,0) b1', 1, 'has already begun'],
  ['b1\ninit(x,1)', 2, 'before the first event'],
  ['init(x,1) init(x,2) b1', 1, 'already has an initial value'],
  ['{"type":"begin","tx":1}\n{"type":"ok","tx', 2, 'not valid JSON'],
  ['{"type":"read","tx":1}', 1, "'key' is missing"],
  ['{"type":"begin","tx":1.5}', 1, "'tx' should be a whole number"],
  ['{"type":"write","tx":1,"key":"x","value":[1]}', 1, "'value' should be"],
  ['{"type":"peek","tx":1}', 1, "unknown event type 'peek'"],
  ['{"type":"ok","tx":1}', 1, 'no operation pending'],
  ['{"type":"read","tx":1,"key":"x"}\n{"type":"ok","tx":1}', 2, "gets 'ok' in answer to read"],
  ['{"type":"begin","tx":1}\n7', 2, 'should be an object'],
  ['{"format":"tmspec-history","version":2}', 1, 'needs a newer tmspec'],
  [`{"a":${'['.repeat(100_000)}`, 1, 'nested more than 100 deep'],
])('refuses %j', (input, line, cause) => {
  expect(parseHistory(input).left).toMatchObject({ line, reason: expect.stringContaining(cause) });
});

test.each([
  [{ events: [{ type: 'committed', tx: 1 }] }, 'event 1: transaction 1'],
  [{ events: [{ type: 'write', tx: 1, key: 'x', value: Number.NaN }] }, "event 1: 'value'"],
  [{ events: [], init: { x: 1 } }, 'should be a Map'],
  [[], 'an events array'],
])('check refuses a malformed history in memory: %j', (history, cause) => {
  expect(() => check(history)).toThrow(InputError);
  expect(() => check(history)).toThrow(cause);
});

test.each(['9007199254740993', '9007199254740993.0', '9.007199254740993e15', '90071992547409930E-1'])(
  'the integer %s is not rounded',
  (spelling) => {
    const { init } = toHistory(`{"type":"init","key":"x","value":${spelling}}\n{"type":"begin","tx":1}`);
    expect(init.get('x')).toBe(9007199254740993n);
  },
);
