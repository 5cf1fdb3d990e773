// The code and the objects that exist before a thread starts. A thread may read them, and never changes them.
import { types } from 'node:util';
import type { AnyNode, Class, ExpressionStatement, Program } from 'acorn';
import { type Callable, closureOf, scopeOf } from '../../source/closures.js';
import { parseFunction, textOf } from '../../source/parse.js';
import { isNamespace, type Code as Source } from '../../source/reachable.js';
import { type Code, isObject, refuse } from './state.js';
import { compileFields, compileFunction } from './statements.js';

const GLOBALS = { undefined, Infinity, Array, Boolean, Map, Math, Number, Object, Set, String };

/** A function has only a body. A class has its constructor for one, if any. */
export interface Compiled {
  readonly body?: Code;
  readonly fields?: Code;
  readonly derived?: boolean;
}

export class Host {
  private readonly ids = new Map<unknown, number>();
  private readonly compiled = new Map<unknown, Compiled>();
  /** For a method, the prototype in which its class defined it. */
  readonly homes = new Map<unknown, object>();

  has(value: unknown): boolean {
    return this.ids.has(value);
  }

  idOf(value: unknown): number {
    if (!this.ids.has(value)) this.ids.set(value, this.ids.size);
    return this.ids.get(value) as number;
  }

  /** Takes note of `value` and of all that it holds. */
  adopt<A>(value: A): A {
    const pending: unknown[] = [value];
    for (const object of pending) {
      if (!isObject(object) || this.has(object)) continue;
      this.idOf(object);
      if (types.isProxy(object) || isNamespace(object)) continue;
      const owner = Object.getOwnPropertyDescriptor(object, 'constructor')?.value;
      for (const key of Reflect.ownKeys(object)) {
        const { value: field, get, set } = Object.getOwnPropertyDescriptor(object, key) as PropertyDescriptor;
        for (const part of [field, get, set]) {
          pending.push(part);
          if (typeof part === 'function' && typeof owner === 'function' && textOf(owner).includes(textOf(part)))
            this.homes.set(part, object);
        }
      }
      if (object instanceof Map || object instanceof Set) for (const entry of object.entries()) pending.push(...entry);
      pending.push(Object.getPrototypeOf(object));
    }
    return value;
  }

  /** A variable that `source` takes from outside. */
  captured(source: Source, name: string): unknown {
    const scope: Readonly<Record<string, unknown>> = scopeOf(source.closure, name) ?? GLOBALS;
    return Object.hasOwn(scope, name)
      ? this.adopt(scope[name])
      : refuse(name.endsWith('Error') ? 'throws an error' : `uses ${name}, which a proof cannot follow`);
  }

  compile(value: Callable): Compiled {
    if (!this.compiled.has(value)) this.compiled.set(value, compiled(value));
    return this.compiled.get(value) as Compiled;
  }
}

function compiled(value: Callable): Compiled {
  const syntax = parseFunction(textOf(value)) ?? refuse(`calls ${value.name}(), which a proof cannot follow`);
  const source = { value, syntax, closure: closureOf(value) };
  const [{ expression }] = (syntax.root as Program).body as ExpressionStatement[];
  // A method has been parsed as the only one of an object.
  const node =
    expression.type === 'ObjectExpression' ? (expression.properties[0] as { value: AnyNode }).value : expression;
  if (node.type !== 'ClassExpression') return { body: compileFunction(source, node) };
  const { body, superClass } = node as Class;
  const own = body.body.find((member) => member.type === 'MethodDefinition' && member.kind === 'constructor');
  return {
    body: own && compileFunction(source, (own as { value: AnyNode }).value),
    fields: compileFields(source, body),
    derived: Boolean(superClass),
  };
}
