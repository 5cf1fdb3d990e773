import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Model } from '../../hw/claims/claim.js';
import { loadCatalogued } from '../../refinement/catalogue/family.js';
import { assertModel } from '../../refinement/questions/model.js';
import { InputError } from '../../spec/errors.js';
import { fileCause } from './files.js';

export const isModelFile = (name: string): boolean => /\.[cm]?[jt]s$|^\.{0,2}[\\/]/.test(name);

async function importModel(file: string): Promise<unknown> {
  if (!statSync(file).isFile()) throw new InputError('it is not a file');
  const { createJiti } = await import('jiti');
  // The model gets this copy of the package, so it loads in a folder where none is installed.
  const own = (name: string): [string, string] => [
    `tmspec/${name}`,
    fileURLToPath(new URL(`../../${name}/index.js`, import.meta.url)),
  ];
  const alias = Object.fromEntries(['spec', 'hw', 'impl', 'refinement'].map(own));
  const module = await createJiti(import.meta.url, { alias, fsCache: false }).import<{ default?: unknown }>(
    resolve(file),
  );
  return module?.default ?? module;
}

/** A model of the catalogue, or the default export of a TypeScript or JavaScript file. */
export async function loadModel(name: string): Promise<Model> {
  if (!isModelFile(name)) return loadCatalogued(name);
  let model: unknown;
  try {
    model = await importModel(name);
  } catch (error) {
    const cause = error instanceof Error ? fileCause(error) : String(error);
    throw new InputError(
      `${name}: cannot load it: ${cause.replace(/\nRequire stack.*/s, '').replace(/\s*\n\s*/g, ' ')}`,
    );
  }
  try {
    assertModel(model);
  } catch (error) {
    throw new InputError(`${name}: its default export is no model: ${(error as Error).message}`);
  }
  return model;
}
