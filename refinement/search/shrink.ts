// Makes a failure as small as a short search can: a simpler program, its shortest schedule, then fewer switches.
import { actorOf, type Move } from '../../hw/system.js';
import { OutOfBudget } from '../../spec/deciders/budget.js';
import type { Question, Space } from '../question.js';
import type { Control } from './control.js';
import { explore } from './exhaustive.js';
import { execute, type Failure, failureOf, following, type Tally } from './run.js';

const MAX_STATES = 40_000;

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

export async function shrink<P, E>(
  question: Question<P, E>,
  failure: Failure<P>,
  control: Control,
): Promise<Failure<P>> {
  const { property } = failure;
  let best = failure;

  const adopt = (found?: Failure<P>): boolean => {
    if (found?.property === property) best = found;
    return found?.property === property;
  };
  const replays = (program: P, schedule: readonly Move[]): boolean => {
    const space = question.fix(program, false);
    return adopt(failureOf(question.property, space, execute(space.system, following(schedule))));
  };
  const fails = async (space: () => Space<P, E>): Promise<boolean> => {
    const tally: Tally<P> = { count: 0 };
    await control.pause();
    // Move by move, so that the first failure has the fewest.
    const options = { control, tally, maxStates: MAX_STATES, without: ['laziness', 'subsumption'] as const };
    await explore(question.property, control.slice(space), options);
    return adopt(tally.failure);
  };
  const first = async <A>(
    candidates: Iterable<A>,
    test: (candidate: A) => boolean | Promise<boolean>,
  ): Promise<boolean> => {
    for (const candidate of candidates) if (await test(candidate)) return true;
    return false;
  };

  try {
    // Dropping operations one at a time can get stuck at a program that needs a thread more than another one does.
    await first(question.narrow?.(best.program) ?? [], (narrower) =>
      first(narrower.spaces(), (space) => fails(() => space)),
    );
    const simpler = async (program: P): Promise<boolean> =>
      control.slice(() => replays(program, best.schedule)) || fails(() => question.fix(program, true));
    while (await first(question.shrink(best.program), simpler));
    await fails(() => question.fix(best.program, true));
    while ((await control.findIndex([...joinings(best.schedule)], (schedule) => replays(best.program, schedule))) >= 0);
  } catch (error) {
    // A failure is no less real for being large.
    if (!(error instanceof OutOfBudget)) throw error;
  }
  return best;
}
