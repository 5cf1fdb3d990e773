// A call of a generator that lacks its `yield*` does nothing, and no run can show that it was meant to.

import { types } from 'node:util';
import type { AnyNode, CallExpression } from 'acorn';
import { ancestor } from 'acorn-walk';
import { type Code, type Reachable, resolve } from './reachable.js';

/** Is the result of this call thrown away, or used as a plain value? */
function isWasted(call: AnyNode, parent: AnyNode): boolean {
  if ('test' in parent) return parent.test === call;
  return ['ExpressionStatement', 'UnaryExpression', 'BinaryExpression'].includes(parent.type);
}

/** The first such call. One of a method counts if every method with that name is a generator. */
export function discardedGenerator({ code }: Reachable): { name: string; code: Code; start: number } | undefined {
  const generators = new Map<string, boolean>();
  const note = (name: string, is: boolean): unknown => generators.set(name, is && generators.get(name) !== false);
  for (const { syntax } of code) {
    const member = ({ key, value }: { key: AnyNode; value?: AnyNode | null }): void => {
      if (key.type === 'Identifier') note(key.name, value?.type === 'FunctionExpression' && value.generator);
    };
    ancestor(syntax.root, { MethodDefinition: member, PropertyDefinition: member, Property: member });
  }

  function nameOf({ callee }: CallExpression, { syntax, closure }: Code): string | undefined {
    if (callee.type === 'MemberExpression' && ['ThisExpression', 'Super'].includes(callee.object.type)) {
      const { property, computed } = callee;
      return !computed && property.type === 'Identifier' && generators.get(property.name) ? property.name : undefined;
    }
    // Loaders write an imported function as `(0, module.name)`.
    const named = callee.type === 'SequenceExpression' ? callee.expressions[callee.expressions.length - 1] : callee;
    const mention = syntax.mentions.find(({ start }) => start === named.start);
    const found = mention && resolve(closure, mention);
    const whole = found && syntax.source.slice(named.start, named.end).split('.').at(-1) === found.name;
    return whole && types.isGeneratorFunction(found.value) ? found.name : undefined;
  }

  let first: ReturnType<typeof discardedGenerator>;
  for (const each of code) {
    ancestor(each.syntax.root, {
      CallExpression(call, _, path) {
        const name = isWasted(call, path[path.length - 2] as AnyNode) ? nameOf(call, each) : undefined;
        if (name) first ??= { name, code: each, start: call.start };
      },
    });
  }
  return first;
}
