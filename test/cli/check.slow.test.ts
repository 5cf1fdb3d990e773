import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { edn, transactions } from '../../bench/logs-simulated.mjs';
import { CLI, ROOT, workspace } from '../helpers.js';

const { folder, run, tmspec, write } = workspace();
const skew = readFileSync(join(ROOT, 'examples/write-skew.edn'));

test('reads gzip and the folder of a run, and judges no part of what is cut off', () => {
  write('run/jepsen.log', 'INFO  jepsen.core - Running test');
  write('run/history.edn.gz', gzipSync(skew));
  write('bad/history.txt', '0\t:invoke\t:read\tnil\nwhat\n');
  const { json } = tmspec([
    'check',
    '--json',
    '--criterion',
    'serializable',
    'run',
    write('cut.gz', gzipSync(skew).subarray(0, -6)),
    'bad',
  ]);
  expect(json.map(({ verdict, error }) => verdict ?? error)).toEqual([
    'violated',
    'cut.gz: its gzip stream is cut off',
    expect.stringContaining('history.txt:2: '),
  ]);
});

test('all levels at once', () => {
  const files = [write('skew.edn', skew), join(ROOT, 'examples/register.edn'), write('good.txt', 'w1(x,1) c1')];
  const { json, status } = tmspec(['check', '--json', '--criterion', 'all', '--html', 'all.html', ...files]);
  expect(json.map(({ strongest, weakest }) => [strongest, weakest.map(({ criterion }) => criterion)])).toEqual([
    [['strong-snapshot-isolation'], ['serializable']],
    [['sequential'], ['linearizable']],
    [['conflict-opacity', 'tms2'], []],
  ]);
  expect([status, json[0].levels['repeatable-read'], json[0].levels.causal]).toEqual([1, 'violated', 'holds']);
  expect(readFileSync(join(folder, 'all.html'), 'utf8')).toContain('write skew');
});

describe('a log that is long enough for a process of its own', () => {
  const entries = [...transactions({ count: 2000, lists: true, stale: 0.9 })];
  // What it does not need to read makes it long cheaply.
  const text = entries.map((entry) => `${edn(entry)} ; ${'é'.repeat(600)}\n`).join('');

  test('is judged from standard input, and shown on a page', () => {
    const { json, status } = tmspec('check - --json --criterion read-atomic --html long.html', text);
    expect([status, json[0].anomaly]).toEqual([1, 'non-repeatable read (G-single)']);
    expect(readFileSync(join(folder, 'long.html'), 'utf8')).toContain('of 2,000 transactions');
  });

  test('is refused with its line', () => {
    expect(tmspec(['check', write('long.edn', `${text}}`)]).stderr).toContain("long.edn:4001: unbalanced '}'");
  });

  test('is unknown past a limit, or out of heap', () => {
    const file = write('reads.txt', 'r1(x,0) '.repeat(700_000));
    expect(tmspec(`check ${file} --json --timeout 0.05`).json).toMatchObject([{ verdict: 'unknown', budget: 'time' }]);
    const { json, status } = run(process.execPath, ['--max-old-space-size=40', CLI, 'check', file, '--json']);
    expect([status, json[0].budget]).toEqual([3, 'memory']);
  });
});
