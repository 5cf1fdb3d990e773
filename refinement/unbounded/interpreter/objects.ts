// Reading and changing properties.
import { types } from 'node:util';
import { isNamespace } from '../../source/reachable.js';
import {
  Closure,
  Cursor,
  Frame,
  Gap,
  hasGap,
  isObject,
  NOUNS,
  refuse,
  Symbolic,
  sealed,
  THREAD,
  text,
  type Vm,
} from './state.js';

type Fields = Record<PropertyKey, unknown>;

/** A private field is a property whose key no model can write. */
export const privateName = (name: string): symbol => Symbol.for(`tmspec.private.${name}`);

export const propertyKey = (value: unknown): string =>
  typeof value === 'symbol' ? refuse('uses a symbol as a key') : text(value);

const ARRAY_ITERATOR = Object.getPrototypeOf([].values());

/** Refuses what has no properties that the thread may look at. */
export function inspectable(value: unknown): Fields {
  if (value instanceof Symbolic) refuse(`looks into ${NOUNS[value.kind]}`);
  if (value === undefined || value === null) refuse(`looks for a property of ${value}`);
  if (types.isProxy(value) && !isNamespace(value)) refuse('uses a Proxy');
  if (value instanceof Frame) refuse('uses a generator other than by yield*');
  if (value instanceof Closure) return Function.prototype as never;
  return value instanceof Cursor ? ARRAY_ITERATOR : Object(value);
}

function find(object: object | null, key: PropertyKey): PropertyDescriptor | undefined {
  if (object === null) return undefined;
  if (types.isProxy(object)) refuse('uses a Proxy');
  return Object.getOwnPropertyDescriptor(object, key) ?? find(Object.getPrototypeOf(object), key);
}

export function get(vm: Vm, object: unknown, name: unknown, self = object): unknown {
  const [holder, key] = [inspectable(object), name as PropertyKey];
  if (vm.host.has(holder) && isNamespace(holder)) return vm.host.adopt(holder[key as string]);
  if (Array.isArray(holder) && hasGap(holder)) {
    const exact = holder.filter((item) => !(item instanceof Gap));
    if (key === 'length') return new Symbolic('count', '', undefined, exact.length);
    if (Number(String(key)) >= holder.findIndex((item) => item instanceof Gap))
      refuse('indexes a log that may be of any length');
  }
  if (key === 'size' && (holder instanceof Map || holder instanceof Set)) return holder.size;
  const { value, get: getter } = find(holder, key) ?? {};
  if (getter) return vm.call(getter, self, []);
  if (value === THREAD) return vm.world.thread();
  if (object instanceof Closure && typeof value !== 'function') refuse('looks into a function');
  return Object.hasOwn(holder, key) ? value : vm.host.adopt(value);
}

/** With `inherited`, as `for ... in` has them. */
export function keysOf(object: unknown, inherited = false): string[] {
  if (hasGap(object)) refuse('indexes a log that may be of any length');
  const holder = inspectable(object);
  const keys = Object.keys(holder);
  if (inherited) for (const key in holder) if (!keys.includes(key)) keys.push(key);
  return keys;
}

export function changeable(vm: Vm, object: unknown): Fields {
  const holder = inspectable(object);
  if (holder !== object || vm.host.has(object) || typeof object === 'function')
    refuse('changes something that is neither in a cell nor in its transaction');
  if (sealed.has(holder))
    refuse(
      sealed.get(holder) === 'shared'
        ? 'changes what it has loaded'
        : 'changes an entry of a log that may be of any length',
    );
  return holder;
}

export function define(vm: Vm, object: unknown, key: unknown, value: unknown): void {
  const holder = changeable(vm, object);
  if (key === '__proto__') refuse('changes a prototype');
  if (typeof key === 'symbol' && Object.hasOwn(holder, key)) refuse('has two private fields of one name');
  Object.defineProperty(holder, key as PropertyKey, { value, writable: true, enumerable: true, configurable: true });
}

export function set(vm: Vm, object: unknown, name: unknown, value: unknown): unknown {
  const [holder, key] = [changeable(vm, object), name as PropertyKey];
  if (Array.isArray(holder)) {
    const index = key === 'length' ? value : Number(String(key));
    const fits =
      typeof index === 'number' && index <= holder.length && (key === 'length' || String(index >>> 0) === key);
    if (!fits) refuse('gives an array a hole or a named property');
    if (hasGap(holder) && !(key === 'length' && value === 0)) refuse('indexes a log that may be of any length');
  } else if (holder instanceof Map || holder instanceof Set) refuse('gives a collection a property');
  const { get: getter, set: setter } = find(holder, key) ?? {};
  if (getter || setter) vm.call(setter, object, [value]);
  else holder[key] = value;
  return value;
}

export function remove(vm: Vm, object: unknown, key: unknown): boolean {
  if (Array.isArray(object)) refuse('gives an array a hole or a named property');
  return delete changeable(vm, object)[key as PropertyKey];
}

/** A key of a Map or a Set, which is compared by identity. */
export function identity(value: unknown): unknown {
  if (value instanceof Symbolic) refuse(`uses ${NOUNS[value.kind]} as a key`);
  return isObject(value) && sealed.has(value) ? refuse('uses shared data or an entry of a log as a key') : value;
}
