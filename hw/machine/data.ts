// Plain data: what cells hold, and what local state is made of.
import { showKey } from '../../spec/history/formats/value.js';
import { isPrimitive, Numbering } from './numbering.js';

/** Gives equal data one frozen representative, so that `===` compares contents. */
export class Interner {
  private readonly numbering = new Numbering();

  readonly of = <T>(value: T): T =>
    isPrimitive(value) ? value : (this.numbering.values[this.numbering.of(value)] as T);
}

/** Compares by contents, which is quicker than interning data that is not kept. */
export function equal(a: unknown, b: unknown): boolean {
  if (a === b || isPrimitive(a) || isPrimitive(b)) return a === b || Object.is(a, b);
  if (Array.isArray(a)) return Array.isArray(b) && a.length === b.length && a.every((item, i) => equal(item, b[i]));
  const [left, right] = [a, b] as Record<string, unknown>[];
  const names = Object.keys(left);
  return (
    !Array.isArray(b) &&
    names.length === Object.keys(right).length &&
    names.every((name) => Object.hasOwn(right, name) && equal(left[name], right[name]))
  );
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
    if (typeof value === 'string') return JSON.stringify(value);
    if (typeof value !== 'object' || value === null) return typeof value === 'bigint' ? `${value}n` : String(value);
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
