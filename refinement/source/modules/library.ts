// Finds, transforms and compiles the files of a module graph, each once.

import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import { createJiti } from 'jiti';
import { fileOf } from '../positions.js';
import { LINK, lower, type Request } from './lower.js';
import { isTypeScript, type Place, Source, syntaxOf } from './source.js';

/** Rewrites one file, whose types have been erased. It must leave each piece of code on its line. */
export type Transform = (source: Source) => string;

export interface Compiled {
  readonly source: Source;
  readonly requests: readonly Request[];
  /** Its author compiles it to a script, and so expects the default export of another such script to be unwrapped. */
  readonly interop: boolean;
  /** Takes the module's linkage, then the values of the library's `names`, and then those of `COMMONJS`. */
  readonly run: (...values: unknown[]) => unknown;
}

/** TypeScript has the first three even beside its imports. */
const COMMONJS = ['require', '__filename', '__dirname', 'exports', 'module'];
const OWN = /^tmspec\/(spec|hw|impl|refinement)$/;

function packageType(folder: string): Source['format'] {
  const manifest = join(folder, 'package.json');
  if (existsSync(manifest)) return /"type"\s*:\s*"module"/.test(readFileSync(manifest, 'utf8')) ? 'module' : 'script';
  return dirname(folder) === folder ? 'script' : packageType(dirname(folder));
}

function declaredFormat(file: string): Source['format'] {
  if (/\.m[jt]s$/.test(file)) return 'module';
  return /\.c[jt]s$/.test(file) ? 'script' : packageType(dirname(file));
}

export class Library {
  private readonly jiti;
  private readonly resolved = new Map<string, string>();
  private readonly compiled = new Map<string, Compiled>();
  readonly entry: string;

  /** `names` are variables that every file can see, through which transformed code reaches its runtime. */
  constructor(
    entry: string,
    private readonly transform: Transform,
    readonly names: readonly string[] = [],
  ) {
    this.entry = realpathSync(entry);
    this.jiti = createJiti(this.entry, { fsCache: false, tsconfigPaths: true });
  }

  /** Whether Node must load it: a built-in module, an addon, or this package. */
  static isForeign = (id: string): boolean => id.startsWith('node:') || id.endsWith('.node') || OWN.test(id);

  /** A file's real path, or the name of a foreign module. */
  resolve(specifier: string, parent: string, how: 'import' | 'require'): string {
    if (isBuiltin(specifier)) return `node:${specifier.replace(/^node:/, '')}`;
    if (OWN.test(specifier)) return specifier;
    const key = `${how}\0${dirname(parent)}\0${specifier}`;
    const file = this.resolved.get(key) ?? this.search(specifier, parent, how);
    this.resolved.set(key, file);
    return file;
  }

  compile(file: string): Compiled {
    const known = this.compiled.get(file);
    if (known) return known;
    const [declared, typed] = [declaredFormat(file), isTypeScript(file)];
    // TypeScript with no import or export is compiled to a script, whatever its package says.
    const source = new Source(file, typed && !file.endsWith('.mts') ? 'script' : declared, this.jiti);
    const code = this.transform(source);
    const { body, requests } =
      source.format === 'script' && !/\bimport\s*\(/.test(code)
        ? { body: code, requests: [] }
        : lower(code, syntaxOf(code, source.format));
    const parameters = [
      LINK,
      ...this.names,
      ...COMMONJS.slice(0, source.format === 'script' ? undefined : typed ? 3 : 0),
    ];
    const run = compileFunction(body, parameters, { filename: file }) as Compiled['run'];
    const compiled = { source, requests, interop: declared === 'script', run };
    this.compiled.set(file, compiled);
    return compiled;
  }

  /** The innermost frame of an error's stack that is in one of these files. */
  placeOf(error: unknown): Place | undefined {
    const stack = error instanceof Error ? String(error.stack) : '';
    for (const [, file, line, column] of stack.matchAll(/^ +at (?:.*? \()?(?:async )?(.+):(\d+):(\d+)\)?$/gm)) {
      const source = this.compiled.get(file)?.source;
      if (source) return source.placeOn(Number(line), Number(column) - 1);
    }
    return undefined;
  }

  private search(specifier: string, parent: string, how: 'import' | 'require'): string {
    try {
      if (how === 'require') return createRequire(parent).resolve(specifier);
    } catch {
      // jiti also knows TypeScript's extensions and paths.
    }
    const url = this.jiti.esmResolve(specifier, {
      parentURL: pathToFileURL(parent),
      conditions: ['node', how],
      try: true,
    });
    if (url) return realpathSync(fileURLToPath(url));
    const error = new Error(`Cannot find module '${specifier}', which ${fileOf(parent)} asks for`);
    throw Object.assign(error, { code: how === 'import' ? 'ERR_MODULE_NOT_FOUND' : 'MODULE_NOT_FOUND' });
  }
}
