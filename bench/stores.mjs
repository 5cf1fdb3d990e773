// Each sample store with only its property given, whole process. It needs `npm ci` in examples/stores.
import { spawnSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CLI, CORPUS, machine, scratch } from './measure.mjs';

const read = (name) => readFileSync(join(CORPUS, '../cases/stores', name), 'utf8');
const cwd = dirname(scratch('index.tsv', read('index.tsv')));
symlinkSync(fileURLToPath(new URL('../examples/stores/node_modules', import.meta.url)), join(cwd, 'node_modules'));

const rows = read('index.tsv')
  .trim()
  .split('\n')
  .slice(1)
  .map((line) => line.split('\t'))
  .filter(([file]) => file.includes(process.argv[2] ?? ''))
  .map(([file, , property, expected]) => {
    scratch(file, read(file));
    const started = performance.now();
    const { stdout } = spawnSync(process.execPath, [CLI, 'verify', file, '--property', property, '--json'], { cwd });
    const seconds = (performance.now() - started) / 1000;
    const { verdict = 'error', runs } = JSON.parse(stdout);
    if (verdict !== expected) throw new Error(`${file}: ${property} should be ${expected}, but: ${stdout}`);
    const rate = verdict === 'holds' && { 'schedules a second': Math.round(runs / seconds) };
    return { file, property, verdict, schedules: runs, seconds: Number(seconds.toFixed(1)), ...rate };
  });
console.log(machine);
console.table(rows);
