// The inspector does not show the `this` of an arrow function. So what an arrow does with it is read from the text.
import type { AnyNode } from 'acorn';
import { ancestor, full } from 'acorn-walk';
import type { Syntax } from './parse.js';
import type { Code } from './reachable.js';

const MUTATORS =
  /^(set|add|delete|clear|push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|assign|defineProperty)$/;

const isThis = (node?: AnyNode | null): boolean =>
  node?.type === 'ThisExpression' || (node?.type === 'ArrayExpression' && node.elements.some(isThis));

/** As in `this.a[b].c`. */
const startsAtThis = (node?: AnyNode): boolean =>
  node?.type === 'MemberExpression'
    ? startsAtThis(node.object)
    : node?.type === 'ThisExpression' || node?.type === 'Super';

const nameOf = (node: AnyNode): string =>
  node.type === 'Identifier' || node.type === 'PrivateIdentifier' ? node.name : '';

function changesThis(node: AnyNode): boolean {
  if (node.type === 'AssignmentExpression') return startsAtThis(node.left) || node.left.type.endsWith('Pattern');
  if (node.type === 'UpdateExpression' || (node.type === 'UnaryExpression' && node.operator === 'delete'))
    return startsAtThis(node.argument);
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return false;
  const { object, property } = node.callee;
  return MUTATORS.test(nameOf(property)) && startsAtThis(nameOf(object) === 'Object' ? node.arguments[0] : object);
}

export class Receivers {
  /** For the text of each arrow, whether every place that it is written is as in `repeat(this, () => ...)`. */
  private readonly anchors = new Map<string, boolean>();
  private readonly methods = new Map<string, AnyNode[]>();
  private readonly readers = new Map<Syntax, boolean>();

  constructor(code: readonly Code[]) {
    const { anchors, methods } = this;
    const member = ({ key, value }: { key: AnyNode; value?: AnyNode | null }): void => {
      if (value?.type.includes('Function')) methods.set(nameOf(key), [...(methods.get(nameOf(key)) ?? []), value]);
    };
    for (const { root, source } of code.map(({ syntax }) => syntax)) {
      ancestor(root, {
        MethodDefinition: member,
        PropertyDefinition: member,
        Property: member,
        ArrowFunctionExpression({ start, end }, _, path) {
          const call = path[path.length - 2] as AnyNode;
          const passes =
            call.type === 'CallExpression' &&
            /\brepeat$/.test(source.slice(call.callee.start, call.callee.end)) &&
            isThis(call.arguments[0]);
          anchors.set(source.slice(start, end), passes && anchors.get(source.slice(start, end)) !== false);
        },
      });
    }
  }

  /** Is its `this` also the state that `repeat` is given? */
  anchored({ source, offset }: Syntax): boolean {
    return this.anchors.get(source.slice(offset, source.lastIndexOf('\n'))) === true;
  }

  /** Does neither it, nor any method by a name that it calls through `this`, change anything through `this`? */
  onlyReads(syntax: Syntax): boolean {
    if (!this.readers.has(syntax)) {
      const reached = new Set([syntax.root]);
      let changes = false;
      for (const root of reached) {
        full(root, (node) => {
          changes ||= changesThis(node);
          if (node.type === 'MemberExpression' && startsAtThis(node))
            for (const method of (!node.computed && this.methods.get(nameOf(node.property))) || []) reached.add(method);
        });
      }
      this.readers.set(syntax, !changes);
    }
    return this.readers.get(syntax) as boolean;
  }
}
