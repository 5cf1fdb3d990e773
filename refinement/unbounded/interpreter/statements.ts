// Compiles functions and their statements.
import type * as ast from 'acorn';
import type { Code as Source } from '../../source/reachable.js';
import { Emitter, type Label } from './emitter.js';
import { bind, expression, key, namesIn, unless } from './expressions.js';
import { cursorOver, END, next } from './iteration.js';
import { define, keysOf } from './objects.js';
import { Code, Scope, Thrown } from './state.js';

type Node = ast.AnyNode;
type Loop = ast.WhileStatement | ast.DoWhileStatement | ast.ForStatement | ast.ForOfStatement | ast.ForInStatement;

/** A variable of ours, which no identifier can name: a loop's cursor, or what is being switched on or thrown. */
const HIDDEN = '%';

export function compileFunction(source: Source, node: Node, outer?: Emitter): Code {
  const { params, body, generator, async } = node as ast.Function;
  const out = emitter(source, node.type === 'ArrowFunctionExpression', outer);
  out.at(node, () => {
    // Within itself, a function expression's name is a variable.
    const named = outer && node.type === 'FunctionExpression' && node.id;
    if (async || (named && source.syntax.source.slice(body.start, body.end).includes(`${named.name}(`)))
      out.unsupported(node);
    out.scoped(params.flatMap(namesIn), () => {
      bind(out, { ...node, type: 'ArrayPattern', elements: params }, true);
      if (generator) out.emit((frame, vm) => vm.suspend(frame));
      if (body.type === 'BlockStatement') statement(out, body);
      finish(out, body.type === 'BlockStatement' ? undefined : body);
    });
  });
  return out.code;
}

/** What a class does to each new instance. Private methods are not on its prototype, so they count as fields. */
export function compileFields(source: Source, { body }: ast.ClassBody): Code {
  const out = emitter(source, false);
  for (const member of body) {
    if (member.type === 'StaticBlock' || member.static) continue;
    if (member.type === 'MethodDefinition' && member.key.type !== 'PrivateIdentifier') continue;
    out.at(member, () => {
      if (member.computed || (member.type === 'MethodDefinition' && member.kind !== 'method')) out.unsupported(member);
      key(out, member.key, false);
      expression(out, member.value);
      out.emit((frame, vm) => define(vm, vm.lookUp(frame, 'this'), ...(frame.stack.splice(-2) as [unknown, unknown])));
    });
  }
  finish(out);
  return out.code;
}

const emitter = (source: Source, arrow: boolean, outer?: Emitter): Emitter =>
  new Emitter(new Code(source, arrow), (node, within) => compileFunction(source, node, within), outer);

function finish(out: Emitter, result?: Node | null): void {
  expression(out, result);
  out.unwind(-1);
  out.emit(({ stack }, vm) => vm.return(stack.pop()));
}

function raise(out: Emitter): void {
  out.emit(({ stack }, vm) => {
    throw new Thrown(stack.pop(), vm.frames.slice());
  });
}

/** Compiles within the scope of what these statements declare. */
function declaring(out: Emitter, body: readonly (Node | null | undefined)[], compile: () => void): void {
  const declared = (kind: string): string[] =>
    body.flatMap((node) =>
      node?.type === 'VariableDeclaration' && node.kind === kind
        ? node.declarations.flatMap(({ id }) => namesIn(id))
        : [],
    );
  const functions = body.filter((node) => node?.type === 'FunctionDeclaration') as ast.FunctionDeclaration[];
  const hoisted = (): void => {
    for (const node of functions) {
      expression(out, node);
      out.initialise(node.id.name);
    }
    compile();
  };
  const constants = declared('const');
  out.scoped([...declared('let'), ...constants, ...functions.map(({ id }) => id.name)], hoisted, constants);
}

function statements(out: Emitter, body: readonly Node[]): void {
  for (const node of body) statement(out, node);
}

function statement(out: Emitter, node: Node, names: readonly string[] = []): void {
  out.at(node, () => {
    switch (node.type) {
      case 'EmptyStatement':
      case 'FunctionDeclaration':
        return;
      case 'ExpressionStatement':
        expression(out, node.expression);
        return out.drop();
      case 'BlockStatement':
        return declaring(out, node.body, () => statements(out, node.body));
      case 'VariableDeclaration':
        if (node.kind !== 'let' && node.kind !== 'const') return out.unsupported(node);
        for (const { id, init } of node.declarations) {
          expression(out, init);
          bind(out, id, true);
        }
        return;
      case 'IfStatement': {
        const [otherwise, end] = [out.label(), out.label()];
        unless(out, node.test, otherwise);
        statement(out, node.consequent);
        out.jump(end);
        out.place(otherwise);
        if (node.alternate) statement(out, node.alternate);
        return out.place(end);
      }
      case 'LabeledStatement':
        return statement(out, node.body, [...names, node.label.name]);
      case 'WhileStatement':
      case 'DoWhileStatement':
      case 'ForStatement':
        return declaring(out, ['init' in node ? node.init : null], () => loop(out, node, names));
      case 'ForOfStatement':
      case 'ForInStatement':
        expression(out, node.right);
        out.emit(({ stack }) =>
          stack.push(cursorOver(node.type === 'ForInStatement' ? keysOf(stack.pop(), true) : stack.pop())),
        );
        return hiding(out, () => loop(out, node, names));
      case 'BreakStatement':
      case 'ContinueStatement': {
        const way = node.type === 'BreakStatement' ? 'break' : 'continue';
        const { enclosures } = out;
        const depth = enclosures.findLastIndex(
          (each) => each[way] && (!node.label || each.names?.includes(node.label.name)),
        );
        if (depth < 0) return out.unsupported(node);
        out.unwind(depth);
        return out.jump(enclosures[depth][way] as Label);
      }
      case 'SwitchStatement': {
        const body = node.cases.flatMap(({ consequent }) => consequent);
        expression(out, node.discriminant);
        return hiding(out, () => declaring(out, body, () => cases(out, node, names)));
      }
      case 'ReturnStatement':
        return finish(out, node.argument);
      case 'ThrowStatement':
        expression(out, node.argument);
        return raise(out);
      case 'TryStatement':
        return attempt(out, node);
      default:
        return out.unsupported(node);
    }
  });
}

/** Compiles with the top of the stack moved to the hidden variable. */
function hiding(out: Emitter, compile: () => void): void {
  out.scoped([HIDDEN], () => {
    out.initialise(HIDDEN);
    compile();
  });
}

function loop(out: Emitter, node: Loop, names: readonly string[]): void {
  if ('init' in node && node.init) {
    const { init } = node;
    statement(
      out,
      init.type === 'VariableDeclaration' ? init : { ...init, type: 'ExpressionStatement', expression: init },
    );
  }
  const [top, again, end] = [out.label(), out.label(), out.label()];
  out.within({ names, break: end, continue: again }, () => {
    if ('left' in node) {
      const { left } = node;
      out.load(HIDDEN);
      out.emit(({ stack }, vm) => stack.push(next(vm, stack.pop())));
      out.jump(end, ({ stack }) => stack.at(-1) === END && stack.pop() === END);
      declaring(out, [left], () => {
        bind(out, 'declarations' in left ? left.declarations[0].id : left, 'declarations' in left);
        statement(out, node.body);
      });
    } else {
      if (node.type !== 'DoWhileStatement' && node.test) unless(out, node.test, end);
      statement(out, node.body);
    }
  });
  out.place(again);
  if (node.type === 'DoWhileStatement') unless(out, node.test, end);
  if (node.type === 'ForStatement') {
    // Each round has its own copy of the loop's variables.
    if (node.init?.type === 'VariableDeclaration')
      out.emit((frame) => {
        frame.scope = new Scope(frame.scope.parent, new Map(frame.scope.variables));
      });
    expression(out, node.update);
    out.drop();
  }
  out.jump(top);
  out.place(end);
}

function cases(out: Emitter, node: ast.SwitchStatement, names: readonly string[]): void {
  const [end, labels] = [out.label(), node.cases.map(() => out.label())];
  const left: Node = { ...node, type: 'Identifier', name: HIDDEN };
  for (const [i, { test }] of node.cases.entries())
    if (test) unless(out, { ...test, type: 'BinaryExpression', operator: '!==', left, right: test }, labels[i]);
  out.jump(labels[node.cases.findIndex(({ test }) => !test)] ?? end);
  out.within({ names, break: end }, () => {
    for (const [i, { consequent }] of node.cases.entries()) {
      out.place(labels[i]);
      statements(out, consequent);
    }
  });
  out.place(end);
}

function attempt(out: Emitter, node: ast.TryStatement): void {
  const { block, handler, finalizer } = node;
  const [caught, end] = [out.label(), out.label()];
  const leave = (): void => {
    out.emit(({ handlers }) => handlers.pop());
    if (finalizer) statement(out, finalizer);
  };
  out.emit(({ handlers, scope, stack }) => handlers.push({ pc: caught.pc, scope, height: stack.length }));
  out.within({ leave }, () => statement(out, handler && finalizer ? { ...node, finalizer: null } : block));
  out.jump(end);
  out.place(caught);
  if (finalizer) {
    hiding(out, () => {
      statement(out, finalizer);
      out.load(HIDDEN);
      raise(out);
    });
  } else if (handler) {
    out.scoped(handler.param ? namesIn(handler.param) : [], () => {
      if (handler.param) bind(out, handler.param, true);
      else out.drop();
      statement(out, handler.body);
    });
  }
  out.place(end);
}
