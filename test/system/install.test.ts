import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { ROOT, workspace } from '../helpers.js';
import { blocks, transcripts } from '../transcripts.js';

const README = readFileSync(join(ROOT, 'README.md'), 'utf8');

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
    expect(run('npm', ['install', '--engine-strict', spec, 'vitest@4'])).toMatchObject({ status: 0 });
    expect(run('cp', ['-r', 'node_modules/tmspec/examples', '.'])).toMatchObject({ status: 0 });
  });

  test.each(transcripts(README))('runs %s', (command, pattern) => {
    expect(run('sh', ['-c', command.replace('npx', 'npx --no')]).stdout).toMatch(pattern);
  });

  test("passes the README's tests", () => {
    write('readme.test.ts', blocks(README, 'ts')[0]);
    expect(run('npx', ['--no', 'vitest', 'run', 'readme.test.ts'])).toMatchObject({ status: 0 });
  });

  test('runs on several workers', () => {
    expect(run('npx', ['--no', 'tmspec', 'verify', 'tml', '--workers', '2'])).toMatchObject({ status: 0 });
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
      'examples/my-stm.ts',
    ];
    expect(run(process.execPath, tsc)).toMatchObject({ status: 0, stdout: '' });
    expect(run(process.execPath, ['use.js']).stdout).toBe('violated holds\n');
  });
});
