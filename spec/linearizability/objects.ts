import { InputError } from '../errors.js';
import { excerpt } from '../text.js';
import { type Call, canonical, equal, type SequentialObject } from './operation.js';

function unknown({ f }: Call): never {
  throw new InputError(`unknown operation '${excerpt(f)}'`);
}

/** `read`, `write` with the value, and `cas` with `[old, new]`, which returns whether it swapped. */
const register = (initial: unknown = null): SequentialObject => ({
  initial,
  finite: true,
  observes: ({ f }) => f === 'read',
  apply(state, call) {
    if (call.f === 'read') return [state, state];
    if (call.f === 'write') return [call.input];
    const [old, value] = call.f === 'cas' ? (call.input as unknown[]) : unknown(call);
    return equal(state, old) ? [value, true] : [state, false];
  },
});

/** `txn` with a list of `['read', key]` and `['write', key, value]`, which returns the values read. */
const multiRegister = (initial: unknown = 0): SequentialObject<ReadonlyMap<unknown, unknown>> => ({
  initial: new Map(),
  apply(state, call) {
    const next = new Map(state);
    const read: unknown[] = [];
    for (const [f, key, value] of call.f === 'txn' ? (call.input as [string, unknown, unknown][]) : unknown(call)) {
      if (f === 'write') next.set(key, value);
      else read.push(f !== 'read' ? unknown({ f }) : next.has(key) ? next.get(key) : initial);
    }
    return [next, read];
  },
});

/** One string for each `key`: `get`, `put` and `append`. */
const kv = (initial: unknown = ''): SequentialObject<string> => ({
  initial: String(initial),
  observes: ({ f }) => f === 'get',
  apply(state, call) {
    if (call.f === 'get') return [state, state];
    return call.f === 'put' ? [String(call.input)] : call.f === 'append' ? [state + call.input] : unknown(call);
  },
});

/** `acquire` and `release`. The state is whether it is held. */
const mutex = (initial: unknown = false): SequentialObject<boolean> => ({
  initial: Boolean(initial),
  finite: true,
  apply(held, call) {
    if (call.f !== 'acquire' && call.f !== 'release') unknown(call);
    return held === (call.f === 'release') ? [!held] : undefined;
  },
});

export function fifo(items: readonly unknown[], call: Call): readonly [readonly unknown[], unknown?] {
  if (call.f === 'enqueue') return [[...items, call.input]];
  return call.f === 'dequeue' ? [items.slice(1), items[0] ?? null] : unknown(call);
}

/** `enqueue` with the item, and `dequeue`, which returns null when there is none. */
const queue = (initial: unknown = []): SequentialObject<readonly unknown[]> => ({
  initial: [initial].flat(),
  apply: fifo,
});

/** The built-in objects. Each takes its initial value. */
export const objects = { register, multiRegister, kv, mutex, queue };

/** As `kv`, but a value need not be a string. */
const store = (initial: unknown): SequentialObject => ({
  initial,
  observes: ({ f }) => f === 'get',
  apply: (state, { f, input }) => (f === 'get' ? [state, state] : [f === 'put' ? input : `${state ?? ''}${input}`]),
});

const counter = (initial: unknown): SequentialObject<number> => ({
  initial: Number(initial),
  observes: ({ f }) => f === 'read',
  apply: (sum, { f, input }) => (f === 'read' ? [sum, sum] : [sum + Number(input)]),
});

/** The elements as text, in order. */
export const membersOf = (elements: unknown): string[] => [...new Set([elements ?? []].flat().map(canonical))].sort();

/** A read may list the elements in any order, so it is told what it returned, as its input. */
const set = (): SequentialObject<readonly string[]> => ({
  initial: [],
  observes: ({ f }) => f === 'read',
  apply(members, { f, input }) {
    if (f === 'read') return equal(members, membersOf(input)) ? [members] : undefined;
    return [members.includes(canonical(input)) ? members : [...members, canonical(input)].sort()];
  },
});

/** The objects of those workloads of Jepsen that have none above. */
export const workloadObjects = { kv: store, counter, set };
