import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));
export const CLI = join(ROOT, 'dist/cli/main.js');

const { npm_command: _, ...env } = process.env;

/** A folder of its own for a test file, and the built CLI run in it. */
export function workspace() {
  const folder = mkdtempSync(join(tmpdir(), 'tmspec-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const run = (command, args, input) => {
    const { status, stdout, stderr } = spawnSync(command, args, {
      cwd: folder,
      env,
      input,
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    });
    return {
      status,
      stdout,
      stderr,
      get json() {
        return stdout
          .trim()
          .split('\n')
          .map((line) => JSON.parse(line));
      },
    };
  };
  return {
    folder,
    run,
    write(name, contents) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), contents);
      return name;
    },
    tmspec: (args, input) => run(process.execPath, [CLI, ...(Array.isArray(args) ? args : args.split(' '))], input),
  };
}

/** Every path of a system, one at a time, with no memory of states. `make` gives a new system for each. */
export function* everyRun(make, schedule = []) {
  const system = make();
  const events = [];
  let state = system.initial;
  for (const move of schedule) {
    const next = state.slice();
    system.moves(state);
    events.push(...system.step(state, move, next));
    state = next;
  }
  const moves = system.moves(state);
  if (moves.length === 0) yield { system, state, events };
  for (const move of moves) yield* everyRun(make, [...schedule, move]);
}
