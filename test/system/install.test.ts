import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { ROOT, workspace } from '../helpers.js';

const inRoot = (command, ...args) => execFileSync(command, args, { cwd: ROOT, encoding: 'utf8' });

/** The working tree as a repository of its own, so that building it disturbs no other test. */
function snapshot(folder) {
  const files = inRoot('git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard')
    .split('\0')
    .filter(Boolean);
  for (const file of files) cpSync(join(ROOT, file), join(folder, file));
  const git = (...args) =>
    inRoot('git', '-C', folder, '-c', 'user.name=test', '-c', 'user.email=test@example.com', ...args);
  git('init', '--quiet');
  git('add', '.');
  git('commit', '--quiet', '--message', 'Snapshot');
}

const LIBRARY = `
import { tl2 } from 'tmspec/impl';
import { assertHolds } from 'tmspec/refinement';
import { check, type Verdict } from 'tmspec/spec';
const verdict: Verdict = check('w1(x,1) c1 r2(x,0)');
console.log(verdict.verdict, (await assertHolds(tl2, { runs: 50 })).verdict);
`;

const source = workspace();
beforeAll(() => snapshot(source.folder));

describe.each(['tarball', 'git URL'])('installed from a %s', (origin) => {
  const { run, write } = workspace();

  beforeAll(() => {
    let spec = `git+${pathToFileURL(source.folder)}`;
    if (origin === 'tarball') {
      expect(source.run('npm', ['ci']).status).toBe(0);
      spec = join(source.folder, source.run('npm', ['pack', '--silent']).stdout.trim().split('\n').at(-1));
    }
    write('package.json', '{ "type": "module" }');
    expect(run('npm', ['install', '--engine-strict', spec])).toMatchObject({ status: 0 });
  });

  test('runs as a command', () => {
    write('my-stm.ts', readFileSync(join(ROOT, 'examples/my-stm.ts')));
    expect(run('npx', ['--no', 'tmspec', 'verify', './my-stm.ts'])).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('violates opacity'),
    });
  });

  test('type-checks and runs as a library', () => {
    write('use.ts', LIBRARY);
    const tsc = [
      join(ROOT, 'node_modules/typescript/bin/tsc'),
      '--strict',
      '--module',
      'nodenext',
      '--target',
      'es2023',
      'use.ts',
      'my-stm.ts',
    ];
    expect(run(process.execPath, tsc)).toMatchObject({ status: 0, stdout: '' });
    expect(run(process.execPath, ['use.js']).stdout).toBe('violated holds\n');
  });
});
