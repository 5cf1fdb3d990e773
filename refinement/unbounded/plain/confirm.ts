// No run of the automata is believed until the model itself has gone wrong in it, by the real criterion.
import type { Event } from '../../../spec/history/history.js';
import type { Question } from '../../questions/question.js';
import type { Program } from '../../questions/tm/clients/program.js';
import type { Search } from '../../search/control.js';
import { execute, type Failure, failureOf } from '../../search/run.js';
import { schedulesOf } from './concretise.js';
import { type Plan, trimmed } from './trim.js';

/** A violation of TMS2 may take some more steps to become one of the criterion, and a deadlock to be complete. */
const FURTHER = 200;

function failureIn(
  question: Question<Program, Event>,
  threads: number,
  { program, labels }: Plan,
): Failure<Program> | undefined {
  const [schedule] = schedulesOf(question.fix(program, false).system, threads, [labels]);
  const space = question.fix(program, false);
  const run = execute(
    space.system,
    (moves, step) => schedule[step] ?? (step < schedule.length + FURTHER ? moves[0] : undefined),
  );
  return failureOf(question.property, space, run);
}

/** `threads` counts the daemons too. */
export function* confirmed(
  question: Question<Program, Event>,
  threads: number,
  found: Plan,
): Search<Failure<Program> | undefined> {
  let [plan, failure] = [found, failureIn(question, threads, found)];
  // The candidates before `next` have been tried, or ones like them.
  for (let next = 0, shorter = [...trimmed(plan)]; failure && next < shorter.length; yield) {
    const same = failureIn(question, threads, shorter[next]);
    if (same?.property !== failure.property) next++;
    else {
      [plan, failure] = [shorter[next], same];
      shorter = [...trimmed(plan)];
    }
  }
  return failure;
}
