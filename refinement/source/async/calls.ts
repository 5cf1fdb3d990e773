// Lets a thread stop in the middle of synchronous code. The body of each plain function becomes a generator, to which a
// caller that was rewritten too delegates. For any other caller, the function runs its generator to the end.
import type { AnyNode, CallExpression, Function as FunctionNode } from 'acorn';
import { type Edit, HOOKS, type Rewrite, wrap } from './edit.js';

export type Thread<A = unknown> = Generator<unknown, A, unknown>;

export interface CallHooks {
  /** The whole of a plain function. Its text ends with `mark`. */
  body(thread: Thread, mark: string): unknown;
  callee(callee: unknown, self: unknown, site: number): (...args: unknown[]) => Thread;
  /** An async function cannot delegate. It starts a call with this, then awaits the `rest` or takes the `result`. */
  pauses(thread: Thread): boolean;
  rest(): Promise<[unknown]>;
  result(): unknown;
  same(value: unknown): unknown;
}

/** The mark that ends the text of a rewritten function. */
export const MARK = /"(tmspec:\d+)"\);\}$/;

interface Facts {
  readonly calls: Set<CallExpression>;
  /** It uses something that would mean another thing inside a generator. */
  pinned?: boolean;
  usesThis?: boolean;
}

const isFunction = (node: AnyNode): node is AnyNode & FunctionNode => node.type.includes('Function');

function isPinning(node: AnyNode): boolean {
  if (node.type === 'Identifier') return ['arguments', 'eval', 'yield'].includes(node.name);
  return node.type === 'Super' || (node.type === 'MetaProperty' && node.meta.name === 'new');
}

/** The function in whose own body a node is, if that function may be rewritten. */
function ownerOf(path: readonly AnyNode[]): FunctionNode | undefined {
  const at = path.findLastIndex((node) => isFunction(node) || node.type === 'ClassBody');
  const [holder, owner] = [path[at - 1], path[at]];
  if (!owner || !isFunction(owner) || owner.body !== path[at + 1] || (owner.generator && !owner.async))
    return undefined;
  return 'kind' in holder && ['get', 'set', 'constructor'].includes(holder.kind) ? undefined : owner;
}

/** `survey` must see the whole file before `rewrite` sees any of it. */
export function calls(edit: Edit): { survey: Rewrite; rewrite: Rewrite } {
  const code = edit.text.original;
  const known = new Map<unknown, Facts>();
  const factsOf = (owner: unknown): Facts =>
    known.get(owner) ?? (known.set(owner, { calls: new Set() }).get(owner) as Facts);
  const receiver = ({ end }: CallExpression): string => `${HOOKS}_${end}`;
  const rewritten = (owner: FunctionNode): boolean => owner.async || !factsOf(owner).pinned;

  const survey: Rewrite = (node, path) => {
    const owner = ownerOf(path);
    if (node.type === 'ThisExpression' || isPinning(node)) {
      for (const outer of path.filter(isFunction).reverse()) {
        factsOf(outer)[isPinning(node) ? 'pinned' : 'usesThis'] = true;
        if (outer.type !== 'ArrowFunctionExpression') break;
      }
    } else if (owner && node.type === 'VariableDeclaration' && node.kind === 'var') {
      // Inside the generator, a `var` that repeats a parameter would hide it.
      const words = (part: AnyNode): string[] => code.slice(part.start, part.end).match(/[\w$]+/g) ?? [];
      const parameters = owner.params.flatMap(words);
      if (node.declarations.some(({ id }) => words(id).some((word) => parameters.includes(word))))
        factsOf(owner).pinned = true;
    } else if (owner && node.type === 'CallExpression') {
      const { callee, start } = node;
      const inChain = path.some((outer) => outer.type === 'ChainExpression' && outer.start === start);
      const special = isPinning(callee.type === 'MemberExpression' ? callee.object : callee);
      if (!inChain && !special && callee.type !== 'ChainExpression') factsOf(owner).calls.add(node);
    }
  };

  function call(node: CallExpression, owner: FunctionNode): void {
    const { callee } = node;
    const self = callee.type === 'MemberExpression' ? receiver(node) : 'undefined';
    if (callee.type === 'MemberExpression') wrap(edit, callee.object, `(${self} = (`, '))');
    wrap(edit, callee, `${HOOKS}.callee((`, `), ${self}, ${edit.site(callee.end)})`);
    // A bracket that began a statement, or followed a keyword, could be read as a call. A name cannot.
    if (!owner.async) wrap(edit, node, ` ${HOOKS}.same(yield* `, ')');
    else wrap(edit, node, ` ${HOOKS}.same(${HOOKS}.pauses(`, `) ? (await ${HOOKS}.rest())[0] : ${HOOKS}.result())`);
  }

  function body(owner: FunctionNode): void {
    const { calls, usesThis } = factsOf(owner);
    const { body, end } = owner;
    const declared = `var ${[...calls].map(receiver).join(', ')};`;
    const [before, after] = owner.async
      ? [declared, '']
      : [
          `return ${HOOKS}.body(function* () { ${declared}`,
          `}.call(${usesThis ? 'this' : ''}), "tmspec:${edit.site(owner.start)}");`,
        ];
    if (body.type !== 'BlockStatement') {
      edit.text.appendLeft(code.lastIndexOf('=>', body.start) + 2, `{ ${before} return (`);
      edit.text.appendLeft(end, `)${after}}`);
    } else {
      const directive = body.body.findLast((statement) => 'directive' in statement);
      edit.text.appendLeft(directive?.end ?? body.start + 1, `;${before}`);
      edit.text.appendLeft(end - 1, `;${after}`);
    }
  }

  const rewrite: Rewrite = (node, path) => {
    if (isFunction(node) && known.get(node)?.calls.size && rewritten(node)) body(node);
    const owner = node.type === 'CallExpression' && ownerOf(path);
    if (owner && rewritten(owner) && factsOf(owner).calls.has(node)) call(node, owner);
  };
  return { survey, rewrite };
}
