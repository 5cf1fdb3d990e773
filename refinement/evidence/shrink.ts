// Makes a failure as small as a short search can: a simpler program, its shortest schedule, then fewer switches.

import { actorOf, type Move } from '../../hw/machine/system.js';
import { InputError } from '../../spec/errors.js';
import type { ReductionName } from '../questions/options.js';
import type { Question, Space } from '../questions/question.js';
import type { Search } from '../search/control.js';
import { explore } from '../search/exhaustive.js';
import { execute, type Failure, failureOf, following, type Tally } from '../search/run.js';

/** For one candidate. */
const MAX_STATES = 40_000;
const MAX_STATES_IN_ALL = 3 * MAX_STATES;

/** The maximal runs of moves by one actor. */
function turnsOf(schedule: readonly Move[]): Move[][] {
  const turns: Move[][] = [];
  for (const move of schedule) {
    const last = turns.at(-1);
    if (last && actorOf(last[0]) === actorOf(move)) last.push(move);
    else turns.push([move]);
  }
  return turns;
}

/** Schedules in which a turn has joined its actor's previous one, early or late. */
function* joinings(schedule: readonly Move[]): Generator<Move[]> {
  const turns = turnsOf(schedule);
  for (const [late, turn] of turns.entries()) {
    const early = turns.findLastIndex((other, i) => i < late && actorOf(other[0]) === actorOf(turn[0]));
    if (early < 0) continue;
    yield turns
      .toSpliced(late, 1)
      .toSpliced(early + 1, 0, turn)
      .flat();
    yield turns.toSpliced(late, 0, turns[early]).toSpliced(early, 1).flat();
  }
}

/** Replaces the tally's failure by ever smaller ones, so that a limit can end it at any time. */
export function* shrink<P, E>(question: Question<P, E>, tally: Tally<P>): Search {
  const best = (): Failure<P> => tally.failure as Failure<P>;
  const { property } = best();
  let left = MAX_STATES_IN_ALL;

  function adopt(found?: Failure<P>): boolean {
    if (found?.property === property) tally.failure = found;
    return found?.property === property;
  }
  function* replays(program: P, schedule: readonly Move[]): Search<boolean> {
    yield;
    const space = question.fix(program, false);
    return adopt(failureOf(question.property, space, execute(space.system, following(schedule))));
  }
  function* fails(
    space: Space<P, E>,
    without: readonly ReductionName[],
    maxStates = Math.min(MAX_STATES, left),
  ): Search<boolean> {
    const own: Tally<P> = { count: 0 };
    yield* explore(question.property, space, { tally: own, maxStates, without });
    left -= own.count;
    return adopt(own.failure);
  }
  function* first<A>(candidates: Iterable<A>, test: (candidate: A) => Search<boolean>): Search<boolean> {
    for (const candidate of candidates) {
      try {
        if (yield* test(candidate)) return true;
      } catch (error) {
        // That a candidate breaks the model does not undo the failure in hand.
        if (!(error instanceof InputError)) throw error;
      }
    }
    return false;
  }
  function* simpler(program: P): Search<boolean> {
    return (yield* replays(program, best().schedule)) || (yield* fails(question.fix(program, true), []));
  }

  // Dropping operations one at a time can get stuck at a program that needs a thread more than another one does.
  yield* first(question.narrow?.(best().program) ?? [], (narrower) =>
    first(narrower.spaces(), (space) => fails(space, ['subsumption'])),
  );
  while (yield* first(question.shrink(best().program), simpler));
  // Breadth first and move by move, the first failure has the fewest steps. Lazy steps come close to that, and get further.
  const long = best();
  const shortest = (without: readonly ReductionName[]): Search<boolean> =>
    fails(question.fix(long.program, true), without, MAX_STATES);
  yield* first<ReductionName[]>([['laziness', 'subsumption'], ['subsumption']], shortest);
  if (best().schedule.length > long.schedule.length) adopt(long);
  while (yield* first(joinings(best().schedule), (schedule) => replays(best().program, schedule)));
}
