// One instance of a library's modules, ESM and CommonJS alike. It shares no state with Node's, or with another instance.

import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { plainText } from '../../../spec/text.js';
import { fileOf } from '../positions.js';
import { Library } from './library.js';
import type { Linkage } from './lower.js';

type Namespace = Record<string, unknown>;

export interface Environment {
  /** A value for each of the library's `names`. */
  readonly values?: readonly unknown[];
  /** Sees each module that Node loads, and may put another in its place. */
  foreign?(id: string, exports: unknown): unknown;
}

interface Instance {
  readonly id: string;
  readonly namespace: Namespace;
  /** CommonJS's `module`. An ES module has none. */
  readonly script?: { exports: unknown };
  /** Returns a promise if the module awaits at its top level, or one that it imports does. */
  run(): unknown;
  started?: boolean;
  pending?: unknown;
}

const native = createRequire(import.meta.url);

function expose(namespace: Namespace, name: string, get: () => unknown): void {
  if (!Object.hasOwn(namespace, name)) Object.defineProperty(namespace, name, { get, enumerable: true });
}

const newNamespace = (): Namespace => Object.setPrototypeOf({ [Symbol.toStringTag]: 'Module' }, null);

export class Graph {
  private readonly instances = new Map<string, Instance>();

  constructor(
    private readonly library: Library,
    private readonly environment: Environment = {},
  ) {}

  /** The exports of a file. Those of a script are also its `default`. */
  async import(id = this.library.entry): Promise<Namespace> {
    const instance = this.instance(id);
    await this.evaluate(instance);
    return instance.namespace;
  }

  private require(id: string): unknown {
    const instance = this.instance(id);
    if (this.evaluate(instance)) throw new Error(`${fileOf(id)} awaits at its top level, so it cannot be required`);
    const { script, namespace } = instance;
    if (script) return script.exports;
    // As in Node, so that compiled code finds a default export.
    return 'module.exports' in namespace ? namespace['module.exports'] : { __esModule: true, ...namespace };
  }

  private evaluate(instance: Instance): unknown {
    if (instance.started) return instance.pending;
    instance.started = true;
    try {
      const work = instance.run() as Promise<unknown> | undefined;
      instance.pending = work?.then(() => {
        instance.pending = undefined;
      });
      return instance.pending;
    } catch (error) {
      this.instances.delete(instance.id);
      throw error;
    }
  }

  private instance(id: string): Instance {
    const known = this.instances.get(id);
    if (known) return known;
    const { foreign = (_, exports) => exports } = this.environment;
    // What an ES module requires belongs to this graph too.
    if (id === 'node:module') return this.script(id, () => this.moduleModule());
    if (Library.isForeign(id)) return this.script(id, () => foreign(id, native(id)));
    if (id.endsWith('.json')) return this.script(id, () => JSON.parse(plainText(readFileSync(id, 'utf8'))));
    const { source, run } = this.library.compile(id);
    if (source.format === 'module') return this.module(id);
    return this.script(id, (module) => {
      run.call(module.exports, this.linkage(id, newNamespace()), ...this.valuesFor(id), module.exports, module);
      return module.exports;
    });
  }

  private script(id: string, load: (module: { exports: unknown }) => unknown): Instance {
    const module = { id, filename: id, path: dirname(id), exports: {} as unknown, require: this.requireFor(id) };
    const namespace = newNamespace();
    expose(namespace, 'default', () => module.exports);
    const run = (): void => {
      module.exports = load(module);
      for (const name of Object.getOwnPropertyNames(Object(module.exports)))
        expose(namespace, name, () => (module.exports as Namespace)[name]);
    };
    const instance = { id, namespace, script: module, run };
    this.instances.set(id, instance);
    return instance;
  }

  /** Every module of a cycle is linked before any runs, so that each can call the others' functions. */
  private module(id: string): Instance {
    const { requests, interop, run } = this.library.compile(id);
    const namespace = newNamespace();
    const linkage = this.linkage(id, namespace);
    const steps = run(linkage, ...this.valuesFor(id)) as Generator | AsyncGenerator;
    steps.next();
    let needed: Instance[] = [];
    const body = (): unknown => {
      for (const [i, { names, passesOn }] of requests.entries()) {
        const { namespace: other, script, id: file } = needed[i];
        const exports = script?.exports as Namespace | undefined;
        if (interop && exports?.__esModule) linkage.imports[i] = exports;
        for (const name of passesOn ? Object.keys(other) : [])
          if (name !== 'default') expose(namespace, name, () => other[name]);
        // In a cycle, a module's `export *` may be yet to come.
        const settled = !script && !this.library.compile(file).requests.some((each) => each.passesOn);
        const missing = names.find((name) => settled && !(name in other));
        if (missing) throw new SyntaxError(`${fileOf(id)} imports '${missing}', which ${fileOf(file)} lacks`);
      }
      const step = steps.next();
      return step instanceof Promise ? step : undefined;
    };
    const instance: Instance = {
      id,
      namespace,
      run: () => {
        const pending = needed.map((each) => this.evaluate(each)).filter(Boolean);
        return pending.length > 0 ? Promise.all(pending).then(body) : body();
      },
    };
    this.instances.set(id, instance);
    try {
      needed = requests.map(({ specifier }) => this.instance(this.library.resolve(specifier, id, 'import')));
    } catch (error) {
      this.instances.delete(id);
      throw error;
    }
    linkage.imports.push(...needed.map((each) => each.namespace));
    return instance;
  }

  private valuesFor(id: string): unknown[] {
    return [...(this.environment.values ?? []), this.requireFor(id), id, dirname(id)];
  }

  private moduleModule(): unknown {
    const createRequire = (from: string | URL): NodeJS.Require =>
      this.requireFor(String(from).startsWith('file:') ? fileURLToPath(from) : String(from));
    return new Proxy(native('node:module'), {
      get: (target, name) => (name === 'createRequire' ? createRequire : target[name]),
    });
  }

  private requireFor(parent: string): NodeJS.Require {
    const resolve = (specifier: string): string => this.library.resolve(specifier, parent, 'require');
    const require = (specifier: string): unknown => this.require(resolve(specifier));
    return Object.assign(require, { resolve, cache: {}, extensions: {}, main: undefined }) as unknown as NodeJS.Require;
  }

  private linkage(file: string, namespace: Namespace): Linkage {
    const resolve = (specifier: unknown): string => this.library.resolve(String(specifier), file, 'import');
    const urlOf = (id: string): string => (Library.isForeign(id) ? id : pathToFileURL(id).href);
    return {
      imports: [],
      meta: { url: urlOf(file), filename: file, dirname: dirname(file), resolve: (to: string) => urlOf(resolve(to)) },
      export: (getters) => {
        for (const name of Object.keys(getters).sort()) expose(namespace, name, getters[name]);
      },
      import: async (specifier) => this.import(resolve(specifier)),
      detached: (value) => value,
    };
  }
}
