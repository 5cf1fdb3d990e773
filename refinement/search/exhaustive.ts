// A search of every program within bounds, under every schedule.
import { ModelError, NONDETERMINISTIC } from '../../hw/errors.js';
import { Asymmetry } from '../../hw/symmetry.js';
import type { Move } from '../../hw/system.js';
import type { Meter, Question, Space } from '../question.js';
import type { Reduction } from '../settings.js';
import { audit } from './audit.js';
import { type Control, SLICE_MS } from './control.js';
import { Explorer } from './explorer.js';
import { execute, type Failure, failureOf, following, type Tally } from './run.js';

export interface Exploration<P, E> {
  readonly control: Control;
  readonly tally: Tally<P>;
  readonly meter?: Meter<E>;
  readonly maxStates?: number;
  readonly without?: readonly Reduction[];
}

async function search<P, E>(property: string, space: Space<P, E>, options: Exploration<P, E>): Promise<void> {
  const { control, tally, meter, maxStates = Infinity, without = [] } = options;
  const explorer = control.slice(() => new Explorer(space, without, meter));
  const before = tally.count;
  const confirmed = (path: Move[]): Failure<P> => {
    const failure = failureOf(property, space, execute(space.system, following(path)));
    if (!failure)
      throw new ModelError(`the search found a violation that its own schedule does not show. ${NONDETERMINISTIC}`);
    return failure;
  };
  do {
    control.slice(() => {
      const until = performance.now() + SLICE_MS;
      // Reading the clock costs as much as a step, but the first states of a model can take milliseconds each.
      for (let i = 1; explorer.open && explorer.states.size < maxStates; i++) {
        explorer.advance();
        if (i % 16 === 0 && performance.now() > until) break;
      }
      if (explorer.violation) tally.failure = confirmed(explorer.violation);
      else if (explorer.deadlock) tally.failure ??= confirmed(explorer.deadlock);
    });
    tally.count = before + explorer.states.size;
    if (tally.failure?.property === property || !explorer.open) return;
    await control.pause({ done: before + explorer.expanded, total: tally.count });
  } while (explorer.states.size < maxStates);
}

/** Searches until `property` fails. A deadlock is noted, and ends the search only if it is what was asked about. */
export async function explore<P, E>(property: string, space: Space<P, E>, options: Exploration<P, E>): Promise<void> {
  const { tally, meter, without = [] } = options;
  const [count, coverage] = [tally.count, { ...meter?.coverage }];
  try {
    await search(property, space, options);
  } catch (error) {
    if (!(error instanceof Asymmetry)) throw error;
    tally.count = count;
    Object.assign(meter?.coverage ?? {}, coverage);
    await search(property, space, { ...options, without: [...without, 'symmetry'] });
  }
}

/** Walks through the first space before it is searched and after. Later spaces run the same model. */
const AUDITS = { before: 10, after: 100 };

export async function exhaustive<P, E>(question: Question<P, E>, options: Exploration<P, E>): Promise<void> {
  const { control, tally } = options;
  const spaces = question.spaces()[Symbol.iterator]();
  for (let first = true; tally.failure?.property !== question.property; first = false) {
    await control.pause();
    const { done, value: space } = control.slice(() => spaces.next());
    if (done) return;
    if (first) await audit(question, space, control, AUDITS.before);
    await explore(question.property, space, options);
    if (first && !tally.failure) await audit(question, space, control, AUDITS.after);
  }
}
