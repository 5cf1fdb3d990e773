import { createHash } from 'node:crypto';
import { join, relative, sep } from 'node:path';
import type { Counterexample } from '../refinement/counterexample.js';
import { writeText } from './files.js';

/** A field to a line, and in the long lists an item to a line. */
function layout(counterexample: Counterexample): string {
  const field = (value: unknown): string =>
    Array.isArray(value) && value.length > 2
      ? `[\n    ${value.map((item) => JSON.stringify(item)).join(',\n    ')}\n  ]`
      : JSON.stringify(value);
  return `{\n${Object.entries(counterexample)
    .map(([name, value]) => `  "${name}": ${field(value)}`)
    .join(',\n')}\n}\n`;
}

/** Saves under a name made from the contents, so that one counterexample never replaces another. Returns the path. */
export function save(counterexample: Counterexample, folder: string, modelFile?: string): string {
  const source = modelFile && relative(folder, modelFile).replaceAll(sep, '/');
  const text = layout({ ...counterexample, ...(source && { source }) });
  const digest = createHash('sha256').update(text).digest('hex').slice(0, 8);
  const name = `${counterexample.model}.${counterexample.property}`
    .replace(/[^\w.-]+/g, '_')
    .replace(/^[.-]/, '_')
    .slice(0, 120);
  const file = join(folder, `${name}.${digest}.json`);
  writeText(file, text);
  return file;
}
