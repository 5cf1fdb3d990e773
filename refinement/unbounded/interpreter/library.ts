// What stands in for the functions of JavaScript and of the machine that call back or compare. This code is interpreted
// like a model's, so the discipline holds within it. A method has its receiver as its first parameter.
import type { Cell } from '../../../hw/machine/instructions.js';

type Callback = (...args: unknown[]) => unknown;
type List = unknown[];
type Requests = Generator<object, unknown, never>;

/** `builtins.ts` has what it does instead: it refuses a list whose length changes meanwhile. */
export const entriesOf = (list: List): Iterable<[number, unknown]> => list.entries();

function findEntry(list: List, test: Callback): [number, unknown] {
  for (const [i, item] of entriesOf(list)) if (test(item, i, list)) return [i, item];
  return [-1, undefined];
}

/** The entries of a list, last first. `builtins.ts` has what it does instead, which also works on a log. */
export const backwards = (list: List): [number, unknown][] => [...list.entries()].reverse();

function forEach(collection: Map<unknown, unknown>, visit: Callback): void {
  for (const [key, item] of collection.entries()) visit(item, key, collection);
}

function sort(
  list: List,
  order = (a: unknown, b: unknown): unknown => Number(`${a}` > `${b}`) - Number(`${a}` < `${b}`),
): List {
  if (list.includes(undefined)) fail('sorts a list that holds undefined');
  for (let i = 1; i < list.length; i++)
    for (let j = i; j > 0 && (order(list[j], list[j - 1]) as number) < 0; j--)
      [list[j - 1], list[j]] = [list[j], list[j - 1]];
  return list;
}

export const ARRAY_METHODS = {
  forEach(list: List, visit: Callback): void {
    for (const [i, item] of entriesOf(list)) visit(item, i, list);
  },
  sort,
  toSorted: (list: List, order: Callback) => sort([...list], order),
  find: (list: List, test: Callback) => findEntry(list, test)[1],
  findIndex: (list: List, test: Callback) => findEntry(list, test)[0],
  findLast(list: List, test: Callback): unknown {
    for (const [i, item] of backwards(list)) if (test(item, i, list)) return item;
    return undefined;
  },
  findLastIndex(list: List, test: Callback): unknown {
    for (const [i, item] of backwards(list)) if (test(item, i, list)) return i;
    return -1;
  },
  some: (list: List, test: Callback) => findEntry(list, test)[0] !== -1,
  every: (list: List, test: Callback) => !list.some((item, i) => !test(item, i, list)),
  includes: (list: List, wanted: unknown) => list.some((item) => item === wanted),
  indexOf: (list: List, wanted: unknown) => findEntry(list, (item) => item === wanted)[0],
  flatMap: (list: List, change: Callback) => ([] as List).concat(...list.map(change)),
  map(list: List, change: Callback): List {
    const changed = [];
    for (const [i, item] of entriesOf(list)) changed.push(change(item, i, list));
    return changed;
  },
  filter(list: List, test: Callback): List {
    const kept = [];
    for (const [i, item] of entriesOf(list)) if (test(item, i, list)) kept.push(item);
    return kept;
  },
  reduce(list: List, add: Callback, ...start: List): unknown {
    let sum = start;
    for (const [i, item] of entriesOf(list)) sum = [sum.length > 0 ? add(sum[0], item, i, list) : item];
    return sum[0];
  },
};

export const COLLECTION_METHODS = { forEach };

export const FUNCTION_METHODS = {
  apply: (code: Callback, self: unknown, args: List = []) => code.call(self, ...args),
  bind:
    (code: Callback, self: unknown, ...given: List) =>
    (...args: List) =>
      code.call(self, ...given, ...args),
};

export const OBJECT_FUNCTIONS = {
  values: (object: Record<string, unknown>) => Object.keys(object).map((key) => object[key]),
  entries: (object: Record<string, unknown>) => Object.keys(object).map((key) => [key, object[key]]),
  hasOwn: (object: object, key: unknown) => Object.keys(object).includes(`${key}`),
  fromEntries(entries: [string, unknown][]): object {
    const object: Record<string, unknown> = {};
    for (const [key, value] of entries) object[key] = value;
    return object;
  },
  assign(object: Record<string, unknown>, ...sources: object[]): object {
    for (const source of sources) for (const [key, value] of Object.entries(source ?? {})) object[key] = value;
    return object;
  },
};

export function arrayFrom(source: List, change?: Callback): List {
  const items = [];
  const counted = source.length !== undefined && typeof source === 'object' && !Array.isArray(source);
  if (counted) for (let i = 0; i < (source as List).length; i++) items.push(source[i]);
  else for (const item of source) items.push(item);
  return change ? items.map((item, i) => change(item, i)) : items;
}

export function newMap(entries?: [unknown, unknown][]): unknown {
  const map = emptyMap();
  for (const [key, value] of entries ?? []) map.set(key, value);
  return map;
}

export function newSet(items?: List): unknown {
  const set = emptySet();
  for (const item of items ?? []) set.add(item);
  return set;
}

export const newArray = (...args: List): List => Array.call(undefined, ...args);
export const emptyMap = (): Map<unknown, unknown> => new Map();
export const emptySet = (): Set<unknown> => new Set();

/** What the body of an atomic block is given. */
export const SHARED = { get(): void {}, set(): void {} };

/** Refuses the model. */
export function fail(_reason: string): void {}

function* nothing(): Generator<object, void> {}

/** The instructions, without what the machine adds to them for its own diagnoses. */
export const INSTRUCTIONS = {
  *load(cell: Cell<unknown>): Requests {
    return yield { kind: 'load', cell };
  },
  *store(cell: Cell<unknown>, value: unknown): Requests {
    return yield { kind: 'store', cell, value };
  },
  *cas(cell: Cell<unknown>, expected: unknown, value: unknown): Requests {
    return yield { kind: 'cas', cell, expected, value };
  },
  *rmw(cell: Cell<unknown>, update: Callback): Requests {
    return yield { kind: 'rmw', cell, update };
  },
  *unfenced(cell: Cell<unknown>, update: Callback): Requests {
    return yield { kind: 'rmw', cell, update, unfenced: true };
  },
  *atomically(_name: string, body: Callback): Requests {
    return yield { kind: 'atomic', body };
  },
  *when(_name: string, guard: Callback, body: Callback): Requests {
    return yield { kind: 'atomic', body, guard };
  },
  *fence(): Requests {
    return yield { kind: 'fence' };
  },
  *until(cell: Cell<unknown>, ready: Callback): Requests {
    return yield { kind: 'await', cells: [cell], ready };
  },
  *untilAll(cells: Cell<unknown>[], ready: Callback): Generator<object> {
    yield { kind: 'await', cells, ready };
  },
  *choose(options: List): Requests {
    return options[yield { kind: 'choose', options }];
  },
  ensure(condition: boolean, message: string): Generator<object, void> {
    if (!condition) fail(`may fail to ensure: ${message}`);
    return nothing();
  },
  *repeat(_state: unknown, round: () => Requests): Generator<object, void, never> {
    while (!(yield* round()));
  },
  *forever(round: () => Requests): Requests {
    for (;;) yield* round();
  },
};
