// Progress properties: a search for a fair cycle in which someone never commits, or a goal is never met.

import type { Fairness } from '../../../hw/machine/protocol.js';
import { actorOf } from '../../../hw/machine/system.js';
import { OutOfBudget } from '../../../spec/deciders/budget.js';
import { counted } from '../../../spec/text.js';
import { DEADLOCK_FREEDOM, type Liveness, type Meter, type Question, type Space } from '../../questions/question.js';
import { audit } from '../audit.js';
import type { Search } from '../control.js';
import { isDecisive, type Tally } from '../run.js';
import { fairCycle } from './fairness.js';
import { unmetGoal } from './goals.js';
import { type Edge, Graph, type Lasso } from './graph.js';

/** A clock that grows makes a graph endless, so every program gets a short look before any gets a long one. */
const STATE_LIMITS = { short: 2_000, tm: 250_000, protocol: 500_000 };

function findLasso<E>(
  graph: Graph<E>,
  { condition, ambient }: Liveness<E>,
  owed: readonly Fairness[],
): Lasso | undefined {
  const { vertices } = graph;
  const alone = condition === 'obstruction-freedom';
  const stuck = vertices.findIndex(({ unfinished, enabled, alone: lone }) =>
    unfinished.some(
      (worker) =>
        (lone ?? worker) === worker && enabled?.every((actor) => alone && actor !== worker && !ambient(actor)),
    ),
  );
  if (stuck >= 0 && alone) return graph.lasso(condition, stuck, []);

  const victims = condition === 'starvation-freedom' ? vertices[0].unfinished : [undefined];
  for (const victim of victims) {
    const fruitless = ({ from, move, commits }: Edge): boolean => {
      const { unfinished, alone: lone } = vertices[from];
      if (victim !== undefined) return unfinished.includes(victim) && !(commits && actorOf(move) === victim);
      return unfinished.length > 0 && !commits && (!alone || lone !== undefined);
    };
    const cycle = fairCycle(graph, fruitless, owed);
    if (cycle) return graph.lasso(condition, cycle[0].from, cycle);
  }
  return stuck < 0 ? undefined : { property: DEADLOCK_FREEDOM, schedule: graph.movesTo(stuck) };
}

/** Returns whether the whole graph was seen. */
function* search<P, E>(
  property: string,
  space: Space<P, E>,
  limit: number,
  tally: Tally<P>,
  meter: Meter<E>,
): Search<boolean> {
  const { system, liveness, goals } = space;
  function* through<G>(graph: Graph<E, G>, find: (graph: Graph<E, G>) => Lasso | undefined): Search<boolean> {
    const before = tally.count;
    tally.system = system;
    while (!graph.complete && !graph.fault && graph.vertices.length < limit) {
      for (let i = 0; i < 1000 && !graph.complete; i++) graph.expandNext();
      tally.count = before + graph.vertices.length;
      yield { done: before + graph.expanded, total: tally.count };
    }
    const { fault } = graph;
    const lasso: Lasso | undefined = fault
      ? { property: fault.property, schedule: graph.movesTo(fault.at) }
      : find(graph);
    if (lasso && (isDecisive(property, lasso) || !tally.failure))
      tally.failure = { ...lasso, program: space.programOf([]) };
    return graph.complete;
  }
  if (goals) {
    const graph = new Graph(system, { unfinished: goals.pending }, meter);
    return yield* through(graph, () => unmetGoal(property, graph, space, goals));
  }
  if (!liveness) throw new Error('a search for cycles needs a progress property');
  const owed = system.actors.map((): Fairness => 'weak');
  return yield* through(new Graph(system, liveness, meter), (graph) => findLasso(graph, liveness, owed));
}

export function* findCycles<P, E>(question: Question<P, E>, tally: Tally<P>, meter: Meter<E>): Search {
  const found = (): boolean => isDecisive(question.property, tally.failure);
  const cut: P[] = [];
  for (const space of question.spaces()) {
    if (!(yield* search(question.property, space, STATE_LIMITS.short, tally, meter))) cut.push(space.programOf([]));
    yield* audit(question, space, 1, 60);
    if (found()) return;
  }
  for (const program of cut) {
    const space = question.fix(program, true);
    const limit = space.goals ? STATE_LIMITS.protocol : STATE_LIMITS.tm;
    const complete = yield* search(question.property, space, limit, tally, meter);
    if (found()) return;
    if (complete) continue;
    const growing = `the program '${question.printProgram(program)}' has more than ${counted(limit, 'state')}`;
    throw new OutOfBudget('states', `${growing}; a clock or an id may grow without end`);
  }
}
