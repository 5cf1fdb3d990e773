import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkLinearizable, objects } from '../../../spec/index.js';
import { linearizable } from '../../../spec/linearizability/definition.js';

const small = fc.nat(1);
const call = (f, input, output, key) =>
  fc.record({
    f: fc.constant(f),
    input: input ?? fc.constant(undefined),
    output: output ?? fc.constant(undefined),
    key: key ?? fc.constant(undefined),
  });
const [letter, key] = [fc.constantFrom('a', 'b'), fc.constantFrom('k', 'k', 'l')];

const CALLS = {
  register: [
    call('read', null, fc.option(small)),
    call('write', small),
    call('cas', fc.tuple(small, small), fc.boolean()),
  ],
  multiRegister: [
    call(
      'txn',
      fc.tuple(letter, letter, small).map(([a, b, v]) => [
        ['read', a],
        ['write', b, v],
      ]),
      fc.tuple(small),
    ),
  ],
  kv: [
    call('get', null, fc.constantFrom('', 'a', 'ab'), key),
    call('put', letter, null, key),
    call('append', letter, null, key),
  ],
  mutex: [call('acquire'), call('release')],
  queue: [call('enqueue', small), call('dequeue', null, fc.option(small))],
};

const timed = (calls) =>
  fc.noBias(
    fc.array(
      fc
        .tuple(fc.oneof(...calls), fc.nat(8), fc.nat(5))
        .map(([each, invoked, length]) => ({ ...each, invoked, returned: length < 4 ? invoked + length : undefined })),
      { maxLength: 6, size: 'max' },
    ),
  );

test.each(Object.keys(CALLS))('on a %s, the decider equals the definition, on histories of both verdicts', (name) => {
  const verdicts = { holds: 0, violated: 0 };
  fc.assert(
    fc.property(timed(CALLS[name]), (operations) => {
      const { verdict } = checkLinearizable(operations, objects[name]());
      verdicts[verdict]++;
      expect(verdict).toBe(linearizable(operations, objects[name]()) ? 'holds' : 'violated');
    }),
  );
  expect(Math.min(verdicts.holds, verdicts.violated)).toBeGreaterThan(40);
});

test('a violation names the first return that goes wrong, whichever key it is on', () => {
  const at = (time, key, f, rest) => ({ f, key, invoked: time, returned: time + 1, ...rest });
  const operations = [
    at(0, 'a', 'put', { input: 'x' }),
    at(20, 'a', 'get', { output: '' }),
    at(10, 'b', 'get', { output: 'y' }),
  ];
  expect(checkLinearizable(operations, objects.kv())).toMatchObject({
    event: { index: 11, token: 'get b -> "y"' },
    core: [2],
  });
});

test('forty writes of unknown outcome do not make the search exponential', () => {
  const lost = Array.from({ length: 40 }, (_, i) => ({ f: 'write', input: i % 4, invoked: i }));
  const read = { f: 'read', output: 9, invoked: 50, returned: 51 };
  expect(checkLinearizable([...lost, read], objects.register(), { steps: 5000 }).verdict).toBe('violated');
  expect(checkLinearizable([...lost, read], objects.register(), { steps: 3 }).verdict).toBe('unknown');
});

test('states that are not plain data need a key, and times must make sense', () => {
  class Hidden {}
  expect(() =>
    checkLinearizable([{ f: 'f', invoked: 0, returned: 1 }], { initial: new Hidden(), apply: (state) => [state] }),
  ).toThrow('not plain data');
  expect(() => checkLinearizable([{ f: 'read', invoked: 2, returned: 1 }], objects.register())).toThrow('no earlier');
});
