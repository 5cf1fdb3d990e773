// Hands the runtime each promise that code is about to wait for. Functions stay native, and so do their promises.
import type { AnyNode, CallExpression } from 'acorn';
import { type Edit, HOOKS, type Rewrite, wrap } from './edit.js';

export interface AwaitHooks {
  /** `await value` */
  wait(value: unknown, site: number): unknown;
  /** `for await (... of values)` */
  each(values: unknown, site: number): unknown;
  /** `value.then(...)`, `.catch(...)` and `.finally(...)`, where the value need not be a promise. */
  on(value: unknown, site: number): unknown;
  /** An `await` that was compiled to a `yield`. The `then` that follows is the compiler's, and stands for this site. */
  mark(value: unknown, site: number): unknown;
  /** `new Promise(...)`, which tells where a call waits that awaits nothing itself. */
  made(promise: unknown, site: number): unknown;
}

/** What TypeScript, Babel, SWC and esbuild call the function that drives a compiled async function. */
const DRIVER = /(__awaiter|asyncToGenerator\d*|async_to_generator|__async)\b/;

/** Whether a `?.` in this chain may cut it short. */
function mayStop(node: AnyNode): boolean {
  if (node.type === 'MemberExpression') return node.optional || mayStop(node.object);
  return node.type === 'CallExpression' && (node.optional || mayStop(node.callee));
}

const isNewPromise = (node: AnyNode): boolean =>
  node.type === 'NewExpression' && node.callee.type === 'Identifier' && node.callee.name === 'Promise';

export function awaits(edit: Edit): Rewrite {
  const { text } = edit;
  const hook = (name: keyof AwaitHooks, node: AnyNode, at: number): void =>
    wrap(edit, node, ` ${HOOKS}.${name}((`, `), ${edit.site(at)})`);

  function call({ callee }: CallExpression): void {
    if (callee.type !== 'MemberExpression' || callee.computed || callee.object.type === 'Super') return;
    const { object, property, optional } = callee;
    if (property.type !== 'Identifier' || !['then', 'catch', 'finally'].includes(property.name)) return;
    hook('on', object, property.start);
    if (!optional && mayStop(object)) text.appendLeft(text.original.lastIndexOf('.', property.start), '?');
  }

  function isCompiled(path: readonly AnyNode[]): boolean {
    const caller = path[path.findLastIndex(({ type }) => type.includes('Function')) - 1];
    return caller.type === 'CallExpression' && DRIVER.test(text.original.slice(caller.start, caller.callee.end));
  }

  return (node, path) => {
    if (node.type === 'AwaitExpression') hook('wait', node.argument, node.start);
    else if (node.type === 'ForOfStatement' && node.await) hook('each', node.right, node.start);
    else if (node.type === 'CallExpression') call(node);
    else if (isNewPromise(node) && path.at(-2)?.type !== 'NewExpression') hook('made', node, node.start);
    else if (node.type === 'YieldExpression' && node.argument && isCompiled(path))
      hook('mark', node.argument, node.start);
  };
}
