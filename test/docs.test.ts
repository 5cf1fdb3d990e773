// Runs the manual: each `console` block as a shell transcript, and each `ts` block as a module.
import { chmodSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CLI, ROOT, workspace } from './helpers.js';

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

/** `...` stands for anything, and on a line of its own for any number of lines. */
const pattern = (expected) =>
  new RegExp(
    `^${expected
      .replace(/[\\^$*+?()[\]{}|.]/g, '\\$&')
      .replace(/^(\\\.){3}\n/gm, '(?:.*\\n)*')
      .replace(/(\\\.){3}/g, '.*')}$`,
  );

describe.each(pages)('%s', async (page) => {
  const text = readFileSync(join(ROOT, page), 'utf8');
  const blocks = (language) =>
    [...text.matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'gms'))].map(([, block]) => block);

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

  for (const entry of blocks('console').flatMap((block) => block.split(/^\$ /m).slice(1))) {
    const [, command, expected] = /^(.*)\n([\s\S]*)$/.exec(entry);
    test(command, () => {
      const { stdout } = run('sh', [
        '-c',
        `PATH="$PWD/bin:$PATH"; exec 2>&1; ${command.replaceAll('npx tmspec', 'tmspec')}`,
      ]);
      expect(stdout).toMatch(pattern(expected));
    });
  }

  for (const [i, code] of blocks('ts').entries()) {
    const file = join(ROOT, '.scratch', `${page.replace(/\W/g, '-')}-${i}.ts`);
    writeFileSync(file, code);
    // A block either declares tests, or asserts as it is loaded.
    if (/\btest(\.each)?\(/.test(code)) await import(file);
    else test(`example ${i + 1}`, () => import(file));
  }
});
