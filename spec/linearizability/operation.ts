// Histories of single operations on an object, and the sequential objects that say what they should return.
import { InputError } from '../errors.js';

export interface Call {
  readonly f: string;
  readonly input?: unknown;
  /** Operations on different keys are on different copies of the object, and are checked apart. */
  readonly key?: string;
}

export interface Operation extends Call {
  /** What it returned. `undefined` is not compared. */
  readonly output?: unknown;
  /** Times on any one clock. One operation precedes another when it returns strictly before the other is invoked. */
  readonly invoked: number;
  /** Absent when the outcome is unknown: it may then take effect at any later time, or never. */
  readonly returned?: number;
  /** By default its place in the list, from 0. */
  readonly id?: number;
  readonly line?: number;
  /** Who invoked it. Only sequential consistency asks. */
  readonly process?: number;
}

export interface SequentialObject<State = unknown> {
  readonly initial: State;
  /** The next state and the result; or `undefined` if the call cannot take effect in this state. It must be pure. */
  apply(state: State, call: Call): readonly [next: State, output?: unknown] | undefined;
  /** Equal states, and only those, have the same key. It is needed unless they are plain data, Maps and Sets. */
  key?(state: State): string;
  /** It never changes the state, whatever that is. Saying so spares the search from trying it in every place. */
  observes?(call: Call): boolean;
  /** However often some calls are repeated, they reach few states. Saying so helps where many outcomes are unknown. */
  readonly finite?: boolean;
}

/** Plain data as text that is equal when the data is. */
export function canonical(data: unknown): string {
  if (typeof data !== 'object' || data === null) return typeof data === 'string' ? JSON.stringify(data) : String(data);
  if (Array.isArray(data)) return `[${data.map(canonical)}]`;
  if (data instanceof Map || data instanceof Set) return `${data.constructor.name}${canonical([...data])}`;
  const fields = Object.entries(data).map(([name, field]) => `${JSON.stringify(name)}:${canonical(field)}`);
  if (![Object.prototype, null].includes(Object.getPrototypeOf(data)))
    throw new InputError(`a ${data.constructor.name} is not plain data`);
  return `{${fields.sort()}}`;
}

export const equal = (a: unknown, b: unknown): boolean =>
  a === b || (typeof a === 'object' && typeof b === 'object' && canonical(a) === canonical(b));

/** The state after an operation, if it can take effect in `state` and return what it did. */
export function perform<State>(
  object: SequentialObject<State>,
  state: State,
  operation: Operation,
): { readonly state: State } | undefined {
  const result = object.apply(state, operation);
  const compared = operation.returned !== undefined && operation.output !== undefined;
  return result && (!compared || equal(result[1], operation.output)) ? { state: result[0] } : undefined;
}

/** The operations on each key. */
export function byKey(operations: readonly Operation[]): Operation[][] {
  const groups = new Map<string | undefined, Operation[]>();
  for (const each of operations) if (!groups.get(each.key)?.push(each)) groups.set(each.key, [each]);
  return [...groups.values()];
}
