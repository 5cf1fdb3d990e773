// Runs the manual: each `console` block as a shell transcript, and each `ts` block as a module.
import { chmodSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CLI, ROOT, workspace } from './helpers.js';
import { blocks, transcripts } from './transcripts.js';

const pages = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const { folder, run, write } = workspace();
symlinkSync(join(ROOT, 'examples'), join(folder, 'examples'));
chmodSync(join(folder, write('bin/tmspec', `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n`)), 0o755);
mkdirSync(join(ROOT, '.scratch'), { recursive: true });

describe.each(pages)('%s', async (page) => {
  const text = readFileSync(join(ROOT, page), 'utf8');

  test('links only to files that exist', () => {
    const targets = [...text.matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) =>
      join(ROOT, dirname(page), target),
    );
    expect(targets.filter((target) => !readdirSync(dirname(target)).some((name) => target.endsWith(name)))).toEqual([]);
  });

  // An excerpt is run where it comes from.
  for (const [, file, excerpt] of text.matchAll(/^```ts from (\S+)\n(.*?)^```/gms)) {
    test(`quotes ${file}`, () => expect(readFileSync(join(ROOT, file), 'utf8')).toContain(excerpt));
  }

  for (const [command, pattern] of transcripts(text)) {
    test(command, () => {
      const { stdout } = run('sh', [
        '-c',
        `PATH="$PWD/bin:$PATH"; exec 2>&1; ${command.replaceAll('npx tmspec', 'tmspec')}`,
      ]);
      expect(stdout).toMatch(pattern);
    });
  }

  for (const [i, code] of blocks(text, 'ts').entries()) {
    const file = join(ROOT, '.scratch', `${page.replace(/\W/g, '-')}-${i}.ts`);
    writeFileSync(file, code);
    // A block either declares tests, or asserts as it is loaded.
    if (/\btest(\.each)?\(/.test(code)) await import(file);
    else test(`example ${i + 1}`, () => import(file));
  }
});
