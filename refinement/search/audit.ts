// Caching and merging local states is exact only for a model that is a function of the responses it gets. So random
// walks through a space are repeated by plain execution, and must come out the same.
import { ModelError, NONDETERMINISTIC } from '../../hw/errors.js';
import { printJson } from '../../spec/formats/json.js';
import type { Question, Space } from '../question.js';
import type { Control } from './control.js';
import { eventsOf, execute, following, type Run, type Scheduler, type Step, scheduleOf } from './run.js';

const inWords = <E>(step?: Step<E>): string =>
  step ? `'${[step.action, ...step.events.map(printJson)].join(' ').trim()}'` : 'impossible';

export function assertRepeats<P, E>(question: Question<P, E>, program: P, run: Run<E>): void {
  const again = execute(question.fix(program, false).system, following(scheduleOf(run)));
  const at = run.steps.findIndex((step, i) => inWords(step) !== inWords(again.steps[i]));
  if (at < 0) return;
  throw new ModelError(
    `in two runs of '${question.printProgram(program)}' on one schedule, step ${at + 1} was ` +
      `${inWords(run.steps[at])} and then ${inWords(again.steps[at])}. ${NONDETERMINISTIC}`,
  );
}

/** Keeps to one actor for a few steps at a time. */
function wandering(seed: number): Scheduler {
  let state = seed;
  const below = (n: number): number => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return (state >>> 12) % n;
  };
  let last: number | undefined;
  return (moves) => {
    last = last !== undefined && moves.includes(last) && below(4) > 0 ? last : moves[below(moves.length)];
    return last;
  };
}

export async function audit<P, E>(
  question: Question<P, E>,
  space: Space<P, E>,
  control: Control,
  walks: number,
): Promise<void> {
  for (let walk = 0; walk < walks; walk++) {
    control.slice(() => {
      const run = execute(space.system, wandering(Math.imul(walks + walk, 0x9e3779b1)));
      assertRepeats(question, space.programOf(eventsOf(run)), run);
    });
    await control.pause();
  }
}
