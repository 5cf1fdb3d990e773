// All that a thread holds: copying it, and writing it down so that equal threads read the same.
import { Code, Cursor, isObject, Symbolic, sealed, type Vm } from './state.js';

type Host = Vm['host'];
type Fields = Record<PropertyKey, unknown>;

/** It belongs to one thread, and may change. */
export const isOwn = (host: Host, value: unknown): value is object =>
  typeof value === 'object' && isObject(value) && !(value instanceof Code) && !host.has(value);

/** Keeps what is shared shared, and passes each symbol through `rename`. */
export function copy<A>(host: Host, root: A, rename = (symbol: Symbolic): Symbolic => symbol): A {
  const copies = new Map<object, object>();
  function visit(value: unknown): unknown {
    if (value instanceof Symbolic) return rename(value);
    if (!isOwn(host, value)) return value;
    const known = copies.get(value);
    if (known) return known;
    const fresh = Array.isArray(value)
      ? value.slice()
      : value instanceof Map
        ? new Map()
        : value instanceof Set
          ? new Set()
          : Object.create(Object.getPrototypeOf(value));
    copies.set(value, fresh);
    const seal = sealed.get(value);
    if (seal) sealed.set(fresh, seal);
    if (Array.isArray(value)) {
      for (let i = 0; i < value.length; i++) if (i in value) fresh[i] = visit(value[i]);
    } else if (value instanceof Map) for (const [key, item] of value) fresh.set(visit(key), visit(item));
    else if (value instanceof Set) for (const item of value) fresh.add(visit(item));
    else {
      for (const key of Reflect.ownKeys(value)) {
        const field = visit((value as Fields)[key]);
        // An assignment would call a setter of that name.
        if (key in fresh)
          Object.defineProperty(fresh, key, { value: field, writable: true, enumerable: true, configurable: true });
        else fresh[key] = field;
      }
    }
    return fresh;
  }
  return visit(root) as A;
}

const showSymbol = ({ kind, sort, register, offset }: Symbolic): string => `${kind} ${sort} ${register} ${offset}`;

/** Two roots get the same text only if no code could tell them apart. `meet` is shown each object on the way. */
export function describe(
  host: Host,
  root: unknown,
  rename = (symbol: Symbolic): Symbolic => symbol,
  meet?: (object: object) => void,
): string {
  const numbers = new Map<object, number>();
  const parts: unknown[] = [];
  function visit(value: unknown): unknown {
    if (value instanceof Symbolic) return parts.push(`<${showSymbol(rename(value))}>`);
    if (typeof value === 'number') return parts.push(Object.is(value, -0) ? '-0' : value);
    if (!isOwn(host, value)) return parts.push(`#${host.idOf(value)}`);
    if (numbers.has(value)) return parts.push(`@${numbers.get(value)}`);
    numbers.set(value, numbers.size);
    meet?.(value);
    parts.push(`(${host.idOf(Object.getPrototypeOf(value))}${sealed.get(value) ?? ''}`);
    if (Array.isArray(value)) for (let i = 0; i < value.length; i++) i in value ? visit(value[i]) : parts.push('');
    else if (value instanceof Map || value instanceof Set) for (const entry of value.entries()) entry.forEach(visit);
    else for (const key of Reflect.ownKeys(value)) [key, (value as Fields)[key]].forEach(visit);
    return parts.push(')');
  }
  visit(root);
  return parts.join();
}

export function objectsIn(host: Host, root: unknown): object[] {
  const objects: object[] = [];
  describe(host, root, undefined, (object) => objects.push(object));
  return objects;
}

/** The iterations of a collection that are under way. */
export const cursorsOver = ({ host, frames }: Vm, collection: unknown): Cursor[] =>
  objectsIn(host, frames).filter(
    (each): each is Cursor => each instanceof Cursor && each.over === collection && !each.done,
  );
