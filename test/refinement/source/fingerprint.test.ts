import { expect, test } from 'vitest';
import { Interner } from '../../../dist/hw/machine/data.js';
import { fingerprint, Opaque } from '../../../dist/refinement/source/fingerprint.js';
import { reachableFrom } from '../../../dist/refinement/source/reachable.js';
import { Surroundings } from '../../../dist/refinement/source/surroundings.js';

class Open {
  n = 0;
}
class Closed {
  #n = 0;
  next() {
    return this.#n++;
  }
}
const [shared, outside, data] = [[], {}, new Interner()];
const surroundings = new Surroundings(reachableFrom({ Open, outside }));
const of = (state) => fingerprint(state, { surroundings, data });

test.each([
  [1, '1'],
  [1, 1n],
  [0, -0],
  [null, undefined],
  [['a,b'], ['a', 'b']],
  [[undefined], Array(1)],
  [[], Object.assign([], { x: 1 })],
  [
    { a: 1, b: 2 },
    { b: 2, a: 1 },
  ],
  [new Set([1, 2]), new Set([2, 1])],
  [new Map([['x', 1]]), new Map([['x', 2]])],
  [new Open(), { n: 0 }],
  [Object.defineProperty({}, 'hidden', { value: 1 }), {}],
  [
    { a: shared, b: shared },
    { a: [], b: [] },
  ],
  [outside, {}],
  [data.of({ n: 1 }), Object.freeze({ n: 1 })],
])('%o is told from %o', (a, b) => {
  expect([typeof of(a), typeof of(b)]).toEqual(['string', 'string']);
  expect(of(a)).not.toBe(of(b));
});

test('equal descriptors merge', () => {
  expect(of([new Open(), new Set('x')])).toBe(of([new Open(), new Set('x')]));
});

test.each([
  [{ f() {} }],
  [new Closed()],
  [new (class extends Open {})()],
  [Symbol('new')],
  [new WeakMap()],
  [new Date()],
  [new Uint8Array(1)],
  [(function* () {})()],
  [new Set().values()],
])('%o may hide its state, so it has no fingerprint', (state) => {
  expect(of(state)).toBeInstanceOf(Opaque);
});

test.each([
  ['a private field, even of a base class', { Derived: class extends Closed {} }, '#n'],
  ['a global', { now: () => Date.now() }, "global 'Date'"],
  ['a proxy', { proxy: new Proxy({}, {}) }, 'cannot be seen'],
])('code with %s is not taken to be free of state', (_, roots, reason) => {
  expect(new Surroundings(reachableFrom(roots)).hidden()).toContain(reason);
});

test('a static field is noticed when it changes', () => {
  class Counted extends Open {
    static made = 0;
  }
  const around = new Surroundings(reachableFrom({ Counted }));
  expect(around.hidden()).toBeUndefined();
  Counted.made++;
  expect(around.hidden()).toContain("changes 'Counted'");
});
