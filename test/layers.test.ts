import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './helpers.js';

const LAYERS = ['spec', 'hw', 'impl', 'refinement', 'cli'];

const sources = (layer) =>
  readdirSync(join(ROOT, layer), { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => ({ file: join(layer, name), text: readFileSync(join(ROOT, layer, name), 'utf8') }));

const imports = (text) => [...text.matchAll(/(?:from |import\(|^import )'([^']+)'/gm)].map(([, name]) => name);

test.each(LAYERS)('%s imports only from itself and the layers below', (layer) => {
  const allowed = LAYERS.slice(0, LAYERS.indexOf(layer) + 1);
  const targets = sources(layer).flatMap(({ file, text }) =>
    imports(text)
      .filter((name) => name.startsWith('.'))
      .map((name) => ({ file, layer: relative(ROOT, join(ROOT, dirname(file), name)).split(sep)[0] })),
  );
  expect(targets.length).toBeGreaterThan(0);
  expect(targets.filter((target) => !allowed.includes(target.layer))).toEqual([]);
});

test('no files import each other in a loop', () => {
  const graph = new Map(
    LAYERS.flatMap(sources).map(({ file, text }) => [
      file,
      imports(text).map((name) => join(dirname(file), name).replace(/\.js$/, '.ts')),
    ]),
  );
  // Whatever is left when the files that import nothing are taken away, again and again, is in a loop or imports one.
  for (let size = Infinity; graph.size < size; ) {
    size = graph.size;
    for (const [file, targets] of graph) if (!targets.some((target) => graph.has(target))) graph.delete(file);
  }
  expect([...graph.keys()]).toEqual([]);
});

test('the spec has no I/O, clock or randomness', () => {
  const impure =
    /'node:|'fast-check'|\b(Date|performance|console|globalThis)\.|\bprocess\.(env|std|argv)|Math\.random|new Date/;
  expect(
    sources('spec')
      .filter(({ text }) => impure.test(text))
      .map(({ file }) => file),
  ).toEqual([]);
});

test.each(LAYERS.slice(0, -1))('tmspec/%s exports what it promised', async (layer) => {
  const names = Object.keys(await import(`../${layer}/index.ts`)).sort();
  expect(names.join(' ')).toMatchSnapshot();
  const reference = readFileSync(join(ROOT, 'docs/library.md'), 'utf8');
  expect(names.filter((name) => !new RegExp(`\`${name}\\b`).test(reference))).toEqual([]);
});
