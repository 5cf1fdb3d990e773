// Many small random searches, each on a program of its own shape and under priority schedules (the PCT of Burckhardt,
// Kothari, Musuvathi and Nagarakatte). A program that reaches new code is kept, and varied again and again.

import { actorOf } from '../../hw/machine/system.js';
import type { Question } from '../questions/question.js';
import { Random } from '../simulate/random.js';
import type { Search } from './control.js';
import { count, type Sampling } from './random.js';
import { execute, failureOf, isDecisive, type Scheduler } from './run.js';

const RUNS_PER_PROGRAM = 5;

/** An actor that has taken this many steps in a row is probably waiting for another. */
const PATIENCE = 400;

/** The actor with the highest priority runs. At a few of about `length` steps, it falls to the lowest. */
function byPriority(random: Random, actors: number, length: number): Scheduler {
  const priorities = Array.from({ length: actors }, () => 1 + random.uniform());
  const depth = [1, 1, 2, 2, 3, 3, 5, 8][random.below(8)];
  const changes = new Set(Array.from({ length: depth }, () => random.below(length)));
  let [last, streak] = [-1, 0];
  return (moves, step) => {
    const actor = moves.map(actorOf).reduce((best, each) => (priorities[each] > priorities[best] ? each : best));
    [last, streak] = [actor, actor === last ? streak + 1 : 0];
    if (changes.has(step) || streak >= PATIENCE) priorities[actor] = Math.min(...priorities) / 2;
    const own = moves.filter((move) => actorOf(move) === actor);
    return own[random.below(own.length)];
  };
}

/** `reached` counts the statements of the model that have run. */
export function* swarm<P, E>(question: Question<P, E>, options: Sampling<P, E>, reached: () => number): Search {
  const { tally, meter, runs, seed } = options;
  const random = new Random(seed, runs, 0);
  const kept: P[] = [];
  while (tally.count < runs) {
    // The latest finds are the rarest.
    const like = random.below(4) === 0 ? kept.at(-1 - random.below(Math.min(kept.length, 4))) : undefined;
    const program = question.vary?.(random, like) as P;
    const before = reached();
    for (let i = 0, length = 30; i < RUNS_PER_PROGRAM && tally.count < runs; i++) {
      const space = question.fix(program, false);
      const run = execute(space.system, byPriority(random, space.system.actors.length, length));
      length = Math.min(run.steps.length, PATIENCE);
      count(run, tally, meter);
      const failure = failureOf(question.property, space, run);
      if (isDecisive(question.property, failure) || !tally.failure) tally.failure = failure;
      if (isDecisive(question.property, failure)) return;
      yield { done: tally.count, total: runs };
    }
    if (reached() > before) kept.push(program);
  }
}
