// The whole of a local state as text, such that states with the same text behave alike. Whatever is not known to show all
// that it holds has no fingerprint.

import type { Interner } from '../../hw/machine/data.js';
import { isIrregular } from '../../hw/machine/numbering.js';
import { type Callable, type Closure, scopeOf } from './closures.js';
import { parseFunction, type Syntax, textOf } from './parse.js';
import { resolve } from './reachable.js';
import type { Surroundings } from './surroundings.js';

/** What could not be seen through. */
export class Opaque {
  constructor(readonly what: string) {}
}

interface Viewer {
  readonly surroundings: Surroundings;
  /** What a load returned is told from a copy of it, as `===` would. */
  readonly data: Interner;
  /** Looks into a function, or says why it cannot. Without it, every function is opaque. */
  readonly closures?: (code: Callable, syntax?: Syntax) => Closure | string;
}

const BUILT_IN = new Map<unknown, string>([
  [null, 'null'],
  ...[Object, Array, Map, Set].map(({ prototype, name }) => [prototype, name] as const),
]);

const texts = new Map<string, number>();

function primitive(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  return typeof value === 'bigint' ? `${value}n` : Object.is(value, -0) ? '-0' : String(value);
}

export function fingerprint(root: unknown, { surroundings, data, closures }: Viewer): string | Opaque {
  const seen = new Map<unknown, number>();
  let opaque: Opaque | undefined;
  let field: PropertyKey = '';
  const refuse = (what: string): string => {
    opaque ??= new Opaque(field === '' ? what : `${what}, in '${String(field)}'`);
    return '';
  };

  function closure(code: Callable): string {
    const text = textOf(code);
    const syntax = parseFunction(text);
    const captured = closures?.(code, syntax) ?? 'a function';
    if (typeof captured === 'string') return refuse(captured);
    if (captured.bound) return `bound${visit([...captured.bound.slice(0, 2), ...(captured.bound[2] as unknown[])])}`;
    if (!syntax) return refuse('a built-in function');
    if (!texts.has(text)) texts.set(text, texts.size);
    const variables = syntax.mentions.map((mention) => {
      field = mention.name;
      return scopeOf(captured, mention.name) ? visit(resolve(captured, mention)?.value) : '';
    });
    return `f${texts.get(text)}(${variables})${visit(Object.entries(code))}`;
  }

  function object(value: object): string {
    const prototype = Object.getPrototypeOf(value);
    const frozen = Object.isExtensible(value) ? '' : '!';
    if (
      prototype === Array.prototype &&
      Reflect.ownKeys(value).length === (value as []).length + 1 &&
      !isIrregular(value as [])
    )
      return `${frozen}[${(value as unknown[]).map(visit)}]`;
    const kind = BUILT_IN.get(prototype) ?? surroundings.classOf(prototype);
    if (kind === undefined)
      return refuse(`an instance of ${Reflect.get(value, Symbol.toStringTag) ?? value.constructor?.name}`);
    let text = `${frozen}${kind}{`;
    if (value instanceof Map)
      for (const [key, item] of Map.prototype.entries.call(value)) text += `${visit(key)}>${visit(item)},`;
    if (value instanceof Set) for (const item of Set.prototype.values.call(value)) text += `${visit(item)},`;
    for (const key of Reflect.ownKeys(value)) {
      const own = Object.getOwnPropertyDescriptor(value, key) as PropertyDescriptor;
      field = key;
      text += `${visit(key)}${own.enumerable ? ':' : '='}${visit('value' in own ? own.value : [own.get, own.set])},`;
    }
    return `${text}}`;
  }

  function visit(value: unknown): string {
    if (opaque) return '';
    if (typeof value !== 'symbol' && Object(value) !== value) return primitive(value);
    // Two fields that share one array behave unlike two fields with equal arrays.
    if (seen.has(value)) return `@${seen.get(value)}`;
    const outside = surroundings.identify(value);
    if (outside !== undefined) return `$${outside}`;
    if (typeof value === 'symbol')
      return Symbol.keyFor(value) === undefined ? refuse('a new symbol') : `for${primitive(Symbol.keyFor(value))}`;
    const interned = data.identify(value as object);
    if (interned !== undefined) return `#${interned}`;
    seen.set(value, seen.size);
    if (typeof value !== 'function') return object(value as object);
    return closure(value as Callable);
  }

  const text = visit(root);
  return opaque ?? text;
}
