import { inspect } from 'node:util';
import { describe, expect, test } from 'vitest';
import { acquire, cas, cell, choose, fence, load, release, rmw, store, until } from '../../../hw/index.js';
import { Interner } from '../../../hw/machine/data.js';
import { emit, unfenced } from '../../../hw/machine/instructions.js';
import { Machine } from '../../../hw/machine/machine.js';
import { everyRun } from '../../helpers.js';

const [x, y] = [cell('x', 0), cell('y', 0)];

/** What the threads can return, as digits; `!` marks a deadlock. Cached and plain execution must agree. */
function outcomes(memory, ...threads) {
  const bodies = threads.map(
    (body, thread) =>
      function* () {
        yield* emit({ thread, result: String((yield* body()) ?? '') });
      },
  );
  const options = { memory, fused: true };
  const cached = new Machine(bodies, { ...options, revisits: true });
  const [first, second] = [() => cached, () => new Machine(bodies, { ...options, revisits: false })].map((make) => {
    const all = [...everyRun(make)].map(({ system, state, events }) => {
      const results = events.sort((a, b) => a.thread - b.thread).map(({ result }) => result);
      return results.join('') + (system.waiting(state).length > 0 ? '!' : '');
    });
    return [...new Set(all)].sort().join(' ');
  });
  expect(second).toBe(first);
  return first;
}

const storeThenLoad = (own, other, between = function* () {}) =>
  function* () {
    yield* store(own, 1);
    yield* between(own);
    return yield* load(other);
  };

describe('store buffering', () => {
  const both = (memory, between) => outcomes(memory, storeThenLoad(x, y, between), storeThenLoad(y, x, between));

  test('shows under TSO alone', () => {
    expect(both('sc')).toBe('01 10 11');
    expect(both('tso')).toBe('00 01 10 11');
  });

  test.each([
    ['a fence', fence],
    ['a read-modify-write', () => rmw(cell('z', 0), (z) => z)],
    ['a failed compare-and-swap', () => cas(cell('z', 0), 5, 6)],
  ])('is undone by %s', (_, between) => {
    expect(both('tso', between)).toBe('01 10 11');
  });

  test('is not undone by an unfenced read-modify-write', () => {
    expect(both('tso', () => unfenced(cell('z', 0), (z) => z + 1))).toBe('00 01 10 11');
  });

  test('hides the own store from an unfenced read-modify-write', () => {
    function* thread() {
      yield* store(x, 1);
      return yield* unfenced(x, (n) => n);
    }
    expect([outcomes('sc', thread), outcomes('tso', thread)]).toEqual(['1', '0 1']);
  });

  test('is not undone by loading the own store, which is forwarded', () => {
    expect(both('tso', (own) => until(own, (value) => value === 1))).toBe('00 01 10 11');
  });
});

describe.each(['sc', 'tso'])('under %s', (memory) => {
  test('stores reach memory in order', () => {
    function* writer() {
      yield* store(x, 1);
      yield* store(y, 1);
    }
    function* reader() {
      return `${yield* load(y)}${yield* load(x)}`;
    }
    expect(outcomes(memory, writer, reader)).toBe('00 01 11');
  });

  test('a thread sees its own newest store', () => {
    function* twice() {
      yield* store(x, 1);
      yield* store(x, 2);
      return yield* load(x);
    }
    expect(outcomes(memory, twice)).toBe('2');
  });

  test('an unfenced read-modify-write is atomic, and takes effect at once', () => {
    const tick = () => unfenced(x, (n) => n + 1);
    expect(outcomes(memory, tick, tick)).toBe('01 10');
  });

  test('a read-modify-write is atomic, and a lock makes a load and a store so', () => {
    const lock = cell('lock', false);
    const atomic = () => rmw(x, (n) => n + 1);
    function* racy() {
      const n = yield* load(x);
      yield* store(x, n + 1);
      return n;
    }
    function* locked() {
      yield* acquire(lock);
      const n = yield* racy();
      yield* release(lock);
      return n;
    }
    expect(outcomes(memory, atomic, atomic)).toBe('01 10');
    expect(outcomes(memory, racy, racy)).toBe('00 01 10');
    expect(outcomes(memory, locked, locked)).toBe('01 10');
  });

  test('await blocks, perhaps for ever, and every choice is taken', () => {
    function* chooser() {
      yield* store(x, yield* choose([1, 2, 3]));
    }
    expect(outcomes(memory, () => until(x, (value) => value > 1), chooser)).toBe('! 2 3');
  });

  test('a predicate keeps the variables that it closed over', () => {
    function* follower() {
      let last = 0;
      last = yield* until(x, (value) => value !== last);
      return last;
    }
    function* counter() {
      for (const value of [1, 2]) yield* store(x, value);
    }
    expect(outcomes(memory, follower, counter)).toBe('1 2');
  });

  test('compare-and-swap compares contents', () => {
    expect(outcomes(memory, () => cas(cell('r', { a: 1, b: [2] }), { b: [2], a: 1 }, { a: 0, b: [] }))).toBe('true');
  });
});

describe('a cell', () => {
  test.each([
    [
      { b: 1, a: 2 },
      { a: 2, b: 1 },
    ],
    [0, -0],
    [[0], [-0]],
    [[undefined], Array(1)],
    [[], Object.assign([], { x: 1 })],
    [{}, Object.create(null)],
  ])('that has held %o gives back %o as it was', (earlier, value) => {
    function* thread() {
      yield* store(x, earlier);
      yield* load(x);
      yield* store(x, value);
      return inspect(yield* load(x));
    }
    expect(outcomes('sc', thread)).toBe(inspect(value));
  });

  test.each([
    [Object.defineProperty({}, 'hidden', { value: 1 }), 'hidden'],
    [{ [Symbol('tag')]: 1 }, 'Symbol(tag)'],
    [new (class List extends Array {})(), 'List'],
    [new Map(), 'Map'],
  ])('refuses %o', (value, message) => {
    expect(() => new Interner().of(value)).toThrow(message);
  });

  test('compares by contents in a cas, whatever the order of the keys', () => {
    expect(outcomes('sc', () => cas(cell('word', { a: 1, b: 2 }), { b: 2, a: 1 }, null))).toBe('true');
  });

  test('what a cell holds is a frozen copy', () => {
    const original = { list: [1] };
    const held = new Interner().of(original);
    original.list.push(2);
    expect(held).toEqual({ list: [1] });
    expect(() => held.list.push(2)).toThrow(TypeError);
  });
});
