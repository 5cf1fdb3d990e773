// Do the tests bite? Changes one operator at a time in a copy of the project, and sees whether anything notices.
// node bench/mutate.mjs TARGET [SAMPLE] [SEED]
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const vitest = (names) =>
  `npx vitest run --bail 1 --maxWorkers 1 ${names.map((name) => `test/spec/${name}.test.ts`).join(' ')}`;
const reference = (family) => [
  `impl/${family}/reference.ts`,
  `npx tsc --noCheck && node dist/cli/main.js verify ${family} --workers 1 --timeout 40`,
];

/** The files, and the command that should fail. */
const TARGETS = {
  criteria: ['spec/criteria', vitest(['criteria', 'deciders', 'scale'])],
  deciders: ['spec/deciders', vitest(['criteria', 'deciders', 'scale', 'jepsen'])],
  ...Object.fromEntries(['tl2', 'norec', 'tlrw'].map((family) => [family, reference(family)])),
};

const SWAPS = [
  [' === ', ' !== '],
  [' !== ', ' === '],
  [' < ', ' <= '],
  [' <= ', ' < '],
  [' > ', ' >= '],
  [' >= ', ' > '],
  [' && ', ' || '],
  [' || ', ' && '],
  ['.every(', '.some('],
  ['.some(', '.every('],
  [' abort();', ' {}'],
  ['yield* this.', 'this.'],
];

const [name, sample = Infinity, seed = 1] = process.argv.slice(2);
if (!Object.hasOwn(TARGETS, name)) throw new Error(`name one of ${Object.keys(TARGETS).join(', ')}`);
const [path, command] = TARGETS[name];

const copy = mkdtempSync(join(tmpdir(), 'tmspec-mutants-'));
process.on('exit', () => rmSync(copy, { recursive: true }));
execFileSync('git', ['clone', '--quiet', ROOT, copy]);
symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
const passes = (line) => spawnSync('timeout', ['-s', 'KILL', '60', 'sh', '-c', line], { cwd: copy }).status === 0;
if (!passes('npx tsc') || !passes(command)) throw new Error('the tests fail without any mutant');

const files = execFileSync('git', ['ls-files', path], { cwd: copy, encoding: 'utf8' }).trim().split('\n');
const all = files.flatMap((file) => {
  const lines = readFileSync(join(copy, file), 'utf8').split('\n');
  return lines.flatMap((line, at) =>
    SWAPS.flatMap(([from, to]) => {
      const parts = /^\s*(\/\/|\/?\*( |\*|$))/.test(line) ? [] : line.split(from);
      return parts.slice(1).map((_, i) => {
        const changed = parts.slice(0, i + 1).join(from) + to + parts.slice(i + 1).join(from);
        return { file, lines, at, changed };
      });
    }),
  );
});
const size = Math.min(Number(sample), all.length);
const [mutants] = fc.sample(fc.subarray(all, { minLength: size, maxLength: size }), {
  seed: Number(seed),
  numRuns: 1,
  unbiased: true,
});

const survivors = mutants.filter(({ file, lines, at, changed }) => {
  writeFileSync(join(copy, file), lines.with(at, changed).join('\n'));
  const survives = passes(command);
  writeFileSync(join(copy, file), lines.join('\n'));
  if (survives) console.log(`${file}:${at + 1}\n  - ${lines[at].trim()}\n  + ${changed.trim()}`);
  return survives;
});
console.log(`${name}: ${size - survivors.length} of ${size} killed, out of ${all.length} possible`);
