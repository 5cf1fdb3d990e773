// Compiles expressions, each of which pushes its value, and patterns, each of which pops one.
import type * as ast from 'acorn';
import type { Emitter, Label } from './emitter.js';
import { cursorOver, END, itemsOf, next } from './iteration.js';
import { define, get, keysOf, privateName, propertyKey, remove, set } from './objects.js';
import { binary, truthy, unary } from './operators.js';
import { Closure, hasGap, refuse, text } from './state.js';

type Node = ast.AnyNode;
type Pair = [unknown, unknown];

const isNullish = (value: unknown): boolean => value === undefined || value === null;

export function unless(out: Emitter, test: Node, label: Label): void {
  expression(out, test);
  out.at(test, () => out.jump(label, ({ stack }, vm) => !truthy(vm, stack.pop())));
}

export function key(out: Emitter, node: Node, computed: boolean): void {
  if (node.type === 'PrivateIdentifier') out.push(privateName(node.name));
  else if (node.type === 'Identifier' && !computed) out.push(node.name);
  else {
    expression(out, node);
    out.emit(({ stack }) => stack.push(propertyKey(stack.pop())));
  }
}

/** An absent one is `undefined`. `chain` is the end of the optional chain that it is part of. */
export function expression(out: Emitter, node: Node | null | undefined, chain?: Label): void {
  if (node) out.at(node, () => evaluate(out, node, chain));
  else out.push(undefined);
}

function evaluate(out: Emitter, node: Node, chain?: Label): unknown {
  const [otherwise, end] = [out.label(), out.label()];
  switch (node.type) {
    case 'Literal':
      return out.emit(({ stack }, vm) => stack.push(vm.host.adopt(node.value)));
    case 'Identifier':
      return out.load(node.name);
    case 'ThisExpression':
    case 'Super':
      return out.load('this');
    case 'TemplateLiteral':
      out.push(node.quasis[0].value.cooked);
      for (const [i, part] of node.expressions.entries()) {
        expression(out, part);
        out.emit(({ stack }) => {
          const [before, value] = stack.splice(-2);
          stack.push(before + text(value) + node.quasis[i + 1].value.cooked);
        });
      }
      return;
    case 'ArrayExpression':
      return node.elements.includes(null) ? out.unsupported(node) : list(out, node.elements as Node[]);
    case 'ObjectExpression':
      return record(out, node);
    case 'FunctionDeclaration':
    case 'FunctionExpression':
    case 'ArrowFunctionExpression': {
      const code = out.nested(node, out);
      return out.emit(({ stack, scope }) => stack.push(new Closure(code, scope)));
    }
    case 'SequenceExpression':
      for (const [i, part] of node.expressions.entries()) {
        if (i > 0) out.drop();
        expression(out, part);
      }
      return;
    case 'UnaryExpression':
      if (node.operator === 'delete') {
        if (node.argument.type !== 'MemberExpression') return out.unsupported(node);
        reference(out, node.argument);
        return out.emit(({ stack }, vm) => stack.push(remove(vm, ...(stack.splice(-2) as Pair))));
      }
      expression(out, node.argument);
      return out.emit(({ stack }, vm) => stack.push(unary(vm, node.operator, stack.pop())));
    case 'BinaryExpression':
      expression(out, node.left);
      return operate(out, node.operator, node.right);
    case 'LogicalExpression':
      expression(out, node.left);
      shortCircuit(out, node.operator, end);
      expression(out, node.right);
      return out.place(end);
    case 'ConditionalExpression':
      unless(out, node.test, otherwise);
      expression(out, node.consequent);
      out.jump(end);
      out.place(otherwise);
      expression(out, node.alternate);
      return out.place(end);
    case 'AssignmentExpression':
    case 'UpdateExpression':
      return assignment(out, node);
    case 'ChainExpression':
      expression(out, node.expression, end);
      return out.place(end);
    case 'MemberExpression':
      reference(out, node, chain);
      return member(out, node, false);
    case 'CallExpression':
      return call(out, node, chain);
    case 'NewExpression':
      expression(out, node.callee);
      list(out, node.arguments);
      return out.emit(({ stack }, vm) => stack.push(vm.construct(...(stack.splice(-2) as [unknown, unknown[]]))));
    case 'YieldExpression':
      expression(out, node.argument);
      return out.emit(({ stack }, vm) => (node.delegate ? vm.delegate(stack.pop()) : vm.yield()));
    default:
      return out.unsupported(node);
  }
}

function operate(out: Emitter, operator: string, right: Node): void {
  expression(out, right);
  out.emit(({ stack }, vm) => stack.push(binary(vm, operator, ...(stack.splice(-2) as Pair))));
}

/** Jumps with the left operand if that decides the result, and otherwise drops it. */
function shortCircuit(out: Emitter, operator: string, end: Label): void {
  out.jump(end, ({ stack }, vm) =>
    operator === '??' ? !isNullish(stack.at(-1)) : truthy(vm, stack.at(-1)) === (operator === '||'),
  );
  out.drop();
}

function list(out: Emitter, elements: readonly Node[]): void {
  out.emit(({ stack }) => stack.push([]));
  for (const element of elements) {
    const spread = element.type === 'SpreadElement';
    expression(out, spread ? element.argument : element);
    out.emit(({ stack }, vm) => {
      const value = stack.pop();
      (stack.at(-1) as unknown[]).push(...(spread ? itemsOf(vm, value) : [value]));
    });
  }
}

function record(out: Emitter, node: ast.ObjectExpression): void {
  out.emit(({ stack }) => stack.push({}));
  for (const property of node.properties) {
    if (property.type === 'SpreadElement') {
      expression(out, property.argument);
      out.emit(({ stack }, vm) => {
        const from = stack.pop() ?? {};
        for (const name of keysOf(from)) define(vm, stack.at(-1), name, get(vm, from, name));
      });
    } else if (property.kind === 'init') {
      key(out, property.key, property.computed);
      expression(out, property.value);
      out.emit(({ stack }, vm) => define(vm, stack.at(-3), ...(stack.splice(-2) as Pair)));
    } else out.unsupported(property);
  }
}

/** Ends an optional chain, whose operands are the top `height` of the stack, if the topmost is null or undefined. */
function optional(out: Emitter, chain: Label | undefined, height: number): void {
  out.jump(chain as Label, ({ stack }) => isNullish(stack.at(-1)) && Boolean(stack.splice(-height, height, undefined)));
}

/** Pushes an object and a key. */
function reference(out: Emitter, node: ast.MemberExpression, chain?: Label): void {
  expression(out, node.object, chain);
  if (node.optional) optional(out, chain, 1);
  key(out, node.property, node.computed);
}

/** Replaces a reference by its value, or for a call by its object and its value. */
function member(out: Emitter, { object }: ast.MemberExpression, forCall: boolean): void {
  out.emit((frame, vm) => {
    const [self, name] = frame.stack.splice(-2);
    const holder = object.type === 'Super' ? Object.getPrototypeOf(vm.homeOf(frame)) : self;
    frame.stack.push(...(forCall ? [self] : []), get(vm, holder, name, self));
  });
}

function call(out: Emitter, node: ast.CallExpression, chain?: Label): void {
  const { callee } = node;
  if (callee.type === 'MemberExpression') {
    reference(out, callee, chain);
    member(out, callee, true);
  } else if (callee.type === 'ChainExpression') out.unsupported(node);
  else if (callee.type !== 'Super') {
    out.push(undefined);
    expression(out, callee, chain);
  }
  if (node.optional) optional(out, chain, 2);
  list(out, node.arguments);
  out.emit((frame, vm) => {
    const args = frame.stack.pop() as unknown[];
    if (hasGap(args)) refuse('spreads a log into a call');
    if (callee.type === 'Super') frame.stack.push(vm.constructBase(frame, args));
    else vm.invoke(frame.stack.pop(), frame.stack.pop(), args);
  });
}

function assignment(out: Emitter, node: ast.AssignmentExpression | ast.UpdateExpression): void {
  const target = 'left' in node ? node.left : node.argument;
  const operator = node.operator.slice(0, -1);
  const isMember = target.type === 'MemberExpression';
  const [skip, end] = [out.label(), out.label()];
  if (isMember && target.object.type === 'Super') out.unsupported(node);
  if (isMember) reference(out, target);
  if (operator && isMember) out.emit(({ stack }, vm) => stack.push(get(vm, ...(stack.slice(-2) as Pair))));
  else if (operator) expression(out, target);
  if (node.type === 'UpdateExpression') {
    out.emit(({ stack }, vm) => {
      const old = binary(vm, '-', stack.pop(), 0);
      // The old value goes under the reference, to be the result.
      if (!node.prefix) stack.splice(isMember ? -2 : stack.length, 0, old);
      stack.push(binary(vm, operator, old, 1));
    });
  } else if (['', '&&', '||', '??'].includes(operator)) {
    if (operator) shortCircuit(out, operator, skip);
    expression(out, node.right);
  } else operate(out, operator, node.right);
  if (isMember) out.emit(({ stack }, vm) => stack.push(set(vm, ...(stack.splice(-3) as [...Pair, unknown]))));
  else {
    out.emit(({ stack }) => stack.push(stack.at(-1)));
    bind(out, target, false);
  }
  if (node.type === 'UpdateExpression' && !node.prefix) out.drop();
  out.jump(end);
  out.place(skip);
  if (isMember) out.emit(({ stack }) => stack.splice(-3, 2));
  out.place(end);
}

export function namesIn(node: Node | null): string[] {
  if (node?.type === 'Identifier') return [node.name];
  if (node?.type === 'AssignmentPattern') return namesIn(node.left);
  if (node?.type === 'RestElement') return namesIn(node.argument);
  if (node?.type === 'Property') return namesIn(node.value);
  if (node?.type === 'ArrayPattern') return node.elements.flatMap(namesIn);
  return node?.type === 'ObjectPattern' ? node.properties.flatMap(namesIn) : [];
}

export function bind(out: Emitter, node: Node, declares: boolean): unknown {
  switch (node.type) {
    case 'Identifier':
      if (!declares && out.isConstant(node.name)) out.emit(() => refuse(`assigns to the constant ${node.name}`));
      return out.initialise(node.name);
    case 'MemberExpression':
      reference(out, node);
      return out.emit(({ stack }, vm) => set(vm, ...(stack.splice(-2) as Pair), stack.pop()));
    case 'AssignmentPattern': {
      const given = out.label();
      out.jump(given, ({ stack }) => stack.at(-1) !== undefined);
      out.drop();
      expression(out, node.right);
      out.place(given);
      return bind(out, node.left, declares);
    }
    case 'ArrayPattern':
      out.emit(({ stack }) => stack.push(cursorOver(stack.pop())));
      for (const element of node.elements) {
        const rest = element?.type === 'RestElement';
        out.emit(({ stack }, vm) => {
          const item = rest ? itemsOf(vm, stack.at(-1)) : next(vm, stack.at(-1));
          stack.push(item === END ? undefined : item);
        });
        if (element) bind(out, rest ? element.argument : element, declares);
        else out.drop();
      }
      return out.drop();
    case 'ObjectPattern':
      // Above the object lie the keys that have been taken from it.
      out.emit(({ stack }) => stack.push([]));
      for (const property of node.properties) {
        if (property.type === 'Property') key(out, property.key, property.computed);
        else out.push(END);
        out.emit(({ stack }, vm) => {
          const [object, taken, name] = [stack.at(-3), stack.at(-2) as unknown[], stack.pop()];
          const others = (): Pair[] =>
            keysOf(object).flatMap((each): Pair[] => (taken.includes(each) ? [] : [[each, get(vm, object, each)]]));
          stack.push(name === END ? Object.fromEntries(others()) : get(vm, object, name));
          taken.push(name);
        });
        bind(out, property.type === 'Property' ? property.value : property.argument, declares);
      }
      return out.emit(({ stack }) => stack.splice(-2));
    default:
      return out.unsupported(node);
  }
}
