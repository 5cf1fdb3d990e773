// Many small random searches, each on a program of its own shape and under schedules of two kinds. A program that reaches
// new code is kept, and varied again and again.

import { actorOf, type Move, type System } from '../../hw/machine/system.js';
import type { Question, Swarm } from '../questions/question.js';
import { Random } from '../simulate/random.js';
import type { Search } from './control.js';
import { count, type Sampling } from './random.js';
import { execute, failureOf, isDecisive, type Scheduler } from './run.js';

const RUNS_PER_PROGRAM = 4;

/** An actor that has taken this many steps in a row is probably waiting for another. */
const PATIENCE = 400;

const anyMoveOf = (actor: number, moves: readonly Move[], random: Random): Move => {
  const own = moves.filter((move) => actorOf(move) === actor);
  return own[random.below(own.length)];
};

/**
 * The actor with the highest priority runs, and at a few of about `length` steps it falls to the lowest. This is the PCT of
 * Burckhardt, Kothari, Musuvathi and Nagarakatte.
 */
function byPriority(random: Random, actors: number, length: number): Scheduler {
  const priorities = Array.from({ length: actors }, () => 1 + random.uniform());
  const depth = [1, 1, 2, 2, 3, 3, 5, 8][random.below(8)];
  const changes = new Set(Array.from({ length: depth }, () => random.below(length)));
  let [last, streak] = [-1, 0];
  return (moves, step) => {
    const actor = moves.map(actorOf).reduce((best, each) => (priorities[each] > priorities[best] ? each : best));
    [last, streak] = [actor, actor === last ? streak + 1 : 0];
    if (changes.has(step) || streak >= PATIENCE) priorities[actor] = Math.min(...priorities) / 2;
    return anyMoveOf(actor, moves, random);
  };
}

/** One actor is the victim. Now and then it is held, while others finish whole pieces of work. */
function byInterference<E>(random: Random, { actors }: System<E>, completes: (event: E) => boolean): Scheduler<E> {
  const [patience, burst] = [[3, 5, 10][random.below(3)], [1, 1, 2, 12][random.below(4)]];
  let [victim, current, owed, streak] = [-1, -1, 0, 0];
  return (moves, _, events) => {
    const enabled = [...new Set(moves.map(actorOf))];
    const any = (among: readonly number[]): number => among[random.below(among.length)];
    const rival = (): number => any(enabled.filter((actor) => actor !== victim)) ?? victim;
    // A thread that waits at a fence has its store buffer drained within its own turn.
    const within = (actor: number): number | undefined =>
      enabled.includes(actor) ? actor : enabled.find((each) => actors[each].lane === actors[actor]?.lane);
    const before = current;
    if (victim < 0) current = victim = any(enabled);
    else if (current !== victim) {
      if (events.some(completes)) current = --owed > 0 ? rival() : victim;
    } else if (random.below(patience) === 0) [current, owed] = [rival(), 1 + random.below(burst)];
    streak = current === before ? streak + 1 : 0;
    if (within(current) === undefined || streak >= PATIENCE) current = any(enabled);
    return anyMoveOf(within(current) as number, moves, random);
  };
}

/** `reached` counts the statements of the model that have run. */
export function* swarm<P, E>(question: Question<P, E>, options: Sampling<P, E>, reached: () => number): Search {
  const { tally, meter, runs, seed } = options;
  const random = new Random(seed, runs, 0);
  const { vary, completes } = question.swarm as Swarm<P, E>;
  const kept: P[] = [];
  while (tally.count < runs) {
    // The latest finds are the rarest.
    const like = random.below(4) === 0 ? kept.at(-1 - random.below(Math.min(kept.length, 4))) : undefined;
    const program = vary(random, like);
    const before = reached();
    for (let i = 0, length = 30; i < RUNS_PER_PROGRAM && tally.count < runs; i++) {
      const space = question.fix(program, false);
      const { system } = space;
      const run = execute(
        system,
        i % 2 === 0 ? byPriority(random, system.actors.length, length) : byInterference(random, system, completes),
      );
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
