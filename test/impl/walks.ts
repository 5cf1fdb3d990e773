// Single runs of a TM, for tests that look at steps and cells rather than at histories.
import { resolveModel } from '../../dist/refinement/catalogue/registry.js';
import { questionOf } from '../../dist/refinement/questions/model.js';
import { settle } from '../../dist/refinement/questions/options.js';
import { execute } from '../../dist/refinement/search/run.js';

/** With a `seed` the schedule is random; without, each thread runs until it ends or blocks. */
export function walk(model, program, { seed, ...options } = {}) {
  const question = questionOf(resolveModel(model), settle(options));
  const { system } = question.fix(question.parseProgram(program), false);
  let random = seed;
  const { steps, ended } = execute(system, (moves) => {
    if (seed === undefined) return moves[0];
    random = (Math.imul(random, 1664525) + 1013904223) | 0;
    return moves[(random >>> 12) % moves.length];
  });
  return {
    ended,
    steps,
    peek: (cell, step = steps.at(-1)) => system.peek(step.state, cell),
    cells: Object.fromEntries(system.inspect(steps.at(-1).state)),
    /** How many steps begin with these words. */
    count: (words) => steps.filter(({ action }) => action.startsWith(words)).length,
  };
}

export const walks = (runs, model, program, options) =>
  Array.from({ length: runs }, (_, seed) => walk(model, program, { ...options, seed }));
