// Judges a stem and a loop by the definitions, apart from the search that found them.
import { actorOf } from '../../../hw/machine/system.js';
import { progressConditions } from '../../../spec/properties/progress.js';
import { listed } from '../../../spec/text.js';
import type { Question } from '../../questions/question.js';
import { assertRepeats } from '../audit.js';
import { execute, type Failure, type Finding, following } from '../run.js';
import { judgeGoals } from './goals.js';

export function examineLasso<P, E>(
  question: Question<P, E>,
  { program, schedule, loop = 0 }: Failure<P>,
): Finding | undefined {
  const space = question.fix(program, true);
  const { system, liveness, goals } = space;
  const cycle = schedule.slice(loop);
  const unrolled = execute(system, following([...schedule, ...cycle, ...cycle]));
  const states = [system.initial, ...unrolled.steps.map(({ state }) => state)].slice(loop, schedule.length + 1);
  if (states.length <= cycle.length) return undefined;
  const isSame = String(states[0]) === String(states[cycle.length]);
  if (!isSame && !question.recurs?.({ program, schedule, loop })) return undefined;
  assertRepeats(question, program, unrolled);
  const { property } = question;
  const explanation = goals && judgeGoals(space, goals, states, cycle, loop);
  if (explanation) return { property, steps: schedule.length, explanation };
  if (!liveness) return undefined;

  const steps = unrolled.steps.slice(loop, schedule.length);
  const stepping = cycle.map(actorOf);
  const blocked = [...system.actors.keys()].filter((actor) =>
    states.some((state) => !system.moves(state).map(actorOf).includes(actor)),
  );
  // A store buffer is always treated fairly, and so is a daemon unless a thread is to run alone.
  const owed = (actor: number): boolean => liveness.ambient(actor) || liveness.condition !== 'obstruction-freedom';
  if (system.actors.some((_, actor) => owed(actor) && !stepping.includes(actor) && !blocked.includes(actor)))
    return undefined;

  const { clause, victims } = progressConditions[liveness.condition];
  const committing = steps.filter(({ events }) => events.some(liveness.commits)).map(({ move }) => actorOf(move));
  const names = victims({
    unfinished: liveness.unfinished(states[0]),
    stepping: stepping.filter((actor) => !liveness.ambient(actor)),
    blocked,
    committing,
  }).map((actor) => system.actors[actor].name);
  if (names.length === 0) return undefined;
  const fact =
    cycle.length === 0
      ? `After step ${loop}, ${listed(names)} cannot move until another thread does.`
      : `Steps ${loop + 1} to ${schedule.length} lead back to the same state${liveness.rewinds || !isSame ? ', clocks apart' : ''}, and in them ${listed(names)} never ${names.length > 1 ? 'commit' : 'commits'}.`;
  return { property, steps: schedule.length, explanation: [`Required: ${clause}.`, fact] };
}
