// A run that never ends, of one program. Its states never recur while a clock runs on, so it is shown to go on for ever by
// the automata instead.
import type { TmModel } from '../../hw/machine/tm.js';
import type { Event } from '../../spec/history/history.js';
import type { ProgressCondition } from '../../spec/properties/progress.js';
import type { Settings } from '../questions/options.js';
import type { Question } from '../questions/question.js';
import type { Program } from '../questions/tm/clients/program.js';
import type { Search } from '../search/control.js';
import { examineLasso } from '../search/cycles/lasso.js';
import { execute, type Failure, following } from '../search/run.js';
import { callsOf, explored, UNWATCHED } from './exploration.js';
import { Extraction } from './extraction/extraction.js';
import { Unprovable } from './extraction/reasons.js';
import type { Host } from './interpreter/host.js';
import { schedulesOf } from './plain/concretise.js';
import { Lockstep } from './plain/lockstep.js';
import { fairComponent, lassoThrough } from './search/cycles.js';
import type { Graph } from './search/graph.js';
import type { State } from './search/machine.js';

type TmQuestion = Question<Program, Event>;

function* graphOf(
  model: TmModel,
  { memory, bounds, property }: Settings,
  program: Program,
  host?: Host,
): Search<[Extraction, Graph]> {
  const orders = callsOf(program, bounds.vars, property !== 'starvation-freedom');
  const extraction = new Extraction({ model, memory, orders, precision: 'fine' }, host);
  const search = yield* explored(extraction, {
    symmetry: false,
    watcher: () => UNWATCHED,
    *examine() {
      return true;
    },
  });
  return [extraction, search?.graph as Graph];
}

/**
 * Three states, each a round of the loop after the other. If they are renamed alike, and both rounds add the same to
 * each timestamp, and narrow no gap, then so will every later round.
 */
function pumps({ states, inOrder }: Graph, [first, second, third]: readonly State[]): boolean {
  const ids = [first, second, third].map((state) => states.add(state, inOrder, false));
  const stamps = states.timestamps(first, inOrder);
  const gain = (slot: number): number => second[slot] - first[slot];
  return (
    ids.every((id) => id >= 0 && id === ids[0]) &&
    stamps.every(
      ([slot, sort]) =>
        third[slot] - second[slot] === gain(slot) &&
        stamps.every(([other, its]) => its !== sort || first[other] < first[slot] || gain(other) >= gain(slot)),
    )
  );
}

function finished<A>(search: Search<A>): A {
  for (;;) {
    const { done, value } = search.next();
    if (done) return value;
  }
}

/** Can the loop of this run be repeated for ever? */
export function recurs(
  model: TmModel,
  settings: Settings,
  question: TmQuestion,
  { program, schedule, loop = 0 }: Omit<Failure<Program>, 'property'>,
): boolean {
  const cycle = schedule.slice(loop);
  if (cycle.length === 0) return true;
  const { system } = question.fix(program, false);
  const run = execute(system, following([...schedule, ...cycle]));
  try {
    const [extraction, graph] = finished(graphOf(model, settings, program));
    const trail = [[graph.machine.initial], ...new Lockstep(extraction, graph.machine, system, run).follow()];
    const rounds = [0, 1, 2].map((round) => trail[loop + round * cycle.length] ?? []);
    // A log that has been folded would leave the automata a choice that the model does not have.
    return (
      extraction.facts.logs.size === 0 && rounds.every(({ length }) => length === 1) && pumps(graph, rounds.flat())
    );
  } catch (error) {
    if (error instanceof Unprovable) return false;
    throw error;
  }
}

/** The first rounds of a loop may differ from the later ones, and then belong to the stem. */
const MAX_WARM_UP = 3;

export function* endlessRun(
  model: TmModel,
  settings: Settings,
  question: TmQuestion,
  program: Program,
  host: Host,
): Search<Failure<Program> | undefined> {
  const [, graph] = yield* graphOf(model, settings, program, host);
  const component = yield* fairComponent(graph, question.property as ProgressCondition);
  if (!component) return undefined;
  const { stem, loop } = lassoThrough(graph, component);
  const parts = [stem, ...Array(MAX_WARM_UP + 1).fill(loop)];
  const schedules = schedulesOf(question.fix(program, false).system, graph.inOrder.length, parts);
  for (let last = 1; last < schedules.length; last++) {
    const before = schedules.slice(0, last).flat();
    const failure = {
      property: question.property,
      program,
      schedule: [...before, ...schedules[last]],
      loop: before.length,
    };
    if (examineLasso(question, failure)) return failure;
    yield;
  }
  return undefined;
}
