// Plain data: what cells hold, and what local state is made of.
import { showKey } from '../spec/formats/value.js';
import { ModelError } from './errors.js';

const isRecord = (value: object): boolean => [Object.prototype, null].includes(Object.getPrototypeOf(value));

const MAX_DEPTH = 50;

/** Equal data, and only equal data, has the same text. */
function serialize(value: unknown, depth = 0): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (value === null || ['number', 'boolean', 'undefined'].includes(typeof value)) return String(value);
  if (depth > MAX_DEPTH) throw new ModelError(`shared data is cyclic, or nested more than ${MAX_DEPTH} deep`);
  if (Array.isArray(value)) return `[${value.map((item) => serialize(item, depth + 1))}]`;
  if (typeof value !== 'object' || !isRecord(value)) {
    const kind = (value as object).constructor?.name;
    throw new ModelError(`shared data must be made of primitives, arrays and plain objects, but this holds a ${kind}`);
  }
  const fields = Object.entries(value).map(([name, field]) => `${JSON.stringify(name)}:${serialize(field, depth + 1)}`);
  return `{${fields.sort()}}`;
}

/** Gives equal data one frozen representative, so that `===` compares contents. Its fields are sorted, whichever came first. */
export class Interner {
  private readonly byText = new Map<string, unknown>();
  private readonly known = new Set<unknown>();

  readonly of = <T>(value: T): T => {
    if (value === null || !['object', 'function', 'symbol'].includes(typeof value) || this.known.has(value))
      return value;
    const text = serialize(value);
    if (!this.byText.has(text)) {
      const copy = Array.isArray(value)
        ? value.map(this.of)
        : Object.fromEntries(
            Object.entries(value as object)
              .sort(([a], [b]) => (a < b ? -1 : 1))
              .map(([name, field]) => [name, this.of(field)]),
          );
      this.byText.set(text, Object.freeze(copy));
      this.known.add(copy);
    }
    return this.byText.get(text) as T;
  };
}

/** Data as traces show it. A true flag shows as its name, and a false one not at all. */
export function show(value: unknown): string {
  if (typeof value === 'string') return showKey(value);
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map(show).join(' ')}]`;
  const fields = Object.entries(value).filter(([, field]) => field !== false);
  return `{${fields.map(([name, field]) => (field === true ? show(name) : `${show(name)}:${show(field)}`)).join(' ')}}`;
}

const classes = new WeakMap<object, number | undefined>();
let classCount = 0;

/** A number for each class whose instances show all of their state. Built-ins and `#private` fields do not. */
function classId(prototype: object | null): number | undefined {
  if (prototype === null || prototype === Object.prototype) return 0;
  if (!classes.has(prototype)) {
    const maker = Object.hasOwn(prototype, 'constructor') ? prototype.constructor : undefined;
    const open = typeof maker === 'function' && !/\.#|\[native code\]/.test(Function.prototype.toString.call(maker));
    const hidden = !open || classId(Object.getPrototypeOf(prototype)) === undefined;
    classes.set(prototype, hidden ? undefined : ++classCount);
  }
  return classes.get(prototype);
}

/**
 * Local states with the same fingerprint behave alike. There is none for a state that we cannot see through, such as a
 * closure: threads in such states are never merged, which is slower and still exact.
 */
export function fingerprint(root: unknown): string | undefined {
  const seen = new Map<object, number>();
  let opaque = false;
  const visit = (value: unknown): string => {
    if (typeof value === 'function' || typeof value === 'symbol') opaque = true;
    if (opaque) return '';
    if (typeof value !== 'object' || value === null) return serialize(value);
    // Two fields that share one array behave unlike two fields with equal arrays.
    if (seen.has(value)) return `@${seen.get(value)}`;
    seen.set(value, seen.size);
    const prototype = Object.getPrototypeOf(value);
    if (prototype === Array.prototype) return `[${(value as unknown[]).map(visit)}]`;
    if (prototype === Set.prototype) return `Set${visit([...(value as Set<unknown>)])}`;
    if (prototype === Map.prototype) return `Map${visit([...(value as Map<unknown, unknown>)])}`;
    const id = classId(prototype);
    opaque = id === undefined;
    const fields = Reflect.ownKeys(value).map((name) => {
      const field = Object.getOwnPropertyDescriptor(value, name);
      return `${visit(name)}:${visit(field?.get ?? field?.value)}`;
    });
    return `${id}{${fields}}`;
  };
  const text = visit(root);
  return opaque ? undefined : text;
}
