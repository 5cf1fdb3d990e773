// A module or a script as the body of a function, which can run any number of times. No code changes its line.
import type { AnyNode, Identifier, Literal, Program } from 'acorn';
import { ancestor } from 'acorn-walk';
import { analyze } from 'eslint-scope';
import MagicString from 'magic-string';

/** The name under which lowered code knows its `Linkage`. */
export const LINK = '__tmspec_module';

export interface Linkage {
  /** What each of the module's requests gave. */
  readonly imports: Record<string, unknown>[];
  readonly meta: object;
  export(getters: Record<string, () => unknown>): void;
  import(specifier: string): Promise<unknown>;
  /** Gives back its argument, which is then no method. */
  detached(value: unknown): unknown;
}

export interface Request {
  readonly specifier: string;
  readonly names: readonly string[];
  /** `export * from`. */
  readonly passesOn: boolean;
}

export interface Lowered {
  /** For a module, it returns a generator, whose first step declares the exports and whose second runs the module. */
  readonly body: string;
  readonly requests: readonly Request[];
}

const nameOf = (node: Identifier | Literal): string => (node.type === 'Identifier' ? node.name : String(node.value));

export function lower(code: string, syntax: Program): Lowered {
  const text = new MagicString(code);
  const requests: Request[] = [];
  const getters: string[] = [];
  /** What stands for each imported name. */
  const imported = new Map<string, string>();
  const replace = (start: number, end: number, by: string): unknown =>
    text.overwrite(start, end, by + code.slice(start, end).replace(/[^\n]+/g, ''));
  // Requests keep the order of the text, in which Node runs them.
  const sources = syntax.body.flatMap((node) => ('source' in node && node.source) || []);
  const request = (source: Literal, names: string[], passesOn = false): string => {
    requests[sources.indexOf(source)] = { specifier: String(source.value), names, passesOn };
    return `${LINK}.imports[${sources.indexOf(source)}]`;
  };
  const offer = (name: string, value: string): unknown => getters.push(`[${JSON.stringify(name)}]: () => ${value}`);
  const member = (namespace: string, name?: string): string =>
    name === undefined ? namespace : `${namespace}[${JSON.stringify(name)}]`;

  const isModule = syntax.sourceType === 'module';
  const scopes = isModule ? analyze(syntax as never, { ecmaVersion: 2022, sourceType: 'module' }) : undefined;

  for (const node of syntax.body) {
    if (node.type !== 'ImportDeclaration') continue;
    const names = node.specifiers.map((each) =>
      each.type === 'ImportSpecifier'
        ? nameOf(each.imported)
        : each.type === 'ImportDefaultSpecifier'
          ? 'default'
          : undefined,
    );
    const namespace = request(
      node.source,
      names.filter((name) => name !== undefined),
    );
    for (const [i, { local }] of node.specifiers.entries()) imported.set(local.name, member(namespace, names[i]));
    replace(node.start, node.end, ';');
  }

  for (const node of syntax.body) {
    if (node.type === 'ExportAllDeclaration') {
      const namespace = request(node.source, [], !node.exported);
      if (node.exported) offer(nameOf(node.exported), namespace);
      replace(node.start, node.end, ';');
    } else if (node.type === 'ExportNamedDeclaration' && node.declaration) {
      const { declaration } = node;
      const declared = scopes?.getDeclaredVariables(declaration as never) ?? [];
      for (const name of 'id' in declaration ? [declaration.id.name] : declared.map(({ name }) => name))
        offer(name, name);
      replace(node.start, declaration.start, ';');
    } else if (node.type === 'ExportNamedDeclaration') {
      const names = node.specifiers.map(({ local }) => nameOf(local));
      const namespace = node.source && request(node.source, names);
      for (const [i, { exported }] of node.specifiers.entries())
        offer(nameOf(exported), namespace ? member(namespace, names[i]) : (imported.get(names[i]) ?? names[i]));
      replace(node.start, node.end, ';');
    } else if (node.type === 'ExportDefaultDeclaration') {
      const { declaration } = node;
      const name = declaration.type.endsWith('Declaration') && (declaration as { id?: Identifier }).id?.name;
      offer('default', name || `${LINK}_default`);
      replace(
        node.start,
        code.indexOf('default', node.start) + 'default'.length,
        name ? ';' : `;var ${LINK}_default =`,
      );
      text.appendRight(node.end, ';');
    }
  }

  const variables = scopes?.globalScope?.childScopes[0].variables ?? [];
  const uses = new Set<unknown>(
    variables.flatMap(({ name, references }) => (imported.has(name) ? references.map((each) => each.identifier) : [])),
  );
  let awaits = false;
  const noteAwait = (path: AnyNode[]): void => {
    awaits ||= !path.some(({ type }) => type.includes('Function'));
  };
  ancestor(syntax, {
    AwaitExpression: (_, __, path) => noteAwait(path),
    ForOfStatement: (node, _, path) => node.await && noteAwait(path),
    ImportExpression: ({ start }) => replace(start, start + 'import'.length, `${LINK}.import`),
    MetaProperty: ({ meta, start, end }) => meta.name === 'import' && replace(start, end, `${LINK}.meta`),
    Identifier(node, _, path) {
      if (!uses.has(node)) return;
      const [parent, value] = [path[path.length - 2], imported.get(node.name) as string];
      const called = (parent.type === 'CallExpression' && parent.callee) || ('tag' in parent && parent.tag);
      // An imported function gets no `this`. A line that began with a bracket would continue the one before.
      if (called === node) replace(node.start, node.end, `${LINK}.detached(${value})`);
      else
        replace(
          node.start,
          node.end,
          parent.type === 'Property' && parent.shorthand ? `${node.name}: ${value}` : value,
        );
    },
  });
  if (!isModule) return { body: text.toString(), requests };
  const opening = `'use strict'; return (${awaits ? 'async ' : ''}function* () { ${LINK}.export({ ${getters.join(', ')} }); yield;`;
  return { body: `${opening}${text}\n})();`, requests };
}
