// Random walks by plain execution, which a proof must be able to follow. A wrong automaton is the likeliest source of a
// wrong proof, and a wrong renaming the next.
import fc from 'fast-check';
import { actorOf } from '../../../hw/machine/system.js';
import { permutations } from '../../../spec/criteria/enumerate.js';
import type { Event } from '../../../spec/history/history.js';
import type { Meter, Question } from '../../questions/question.js';
import type { Program } from '../../questions/tm/clients/program.js';
import type { Search } from '../../search/control.js';
import { eventsOf, execute, type Scheduler } from '../../search/run.js';
import type { Extraction } from '../extraction/extraction.js';
import { Unprovable } from '../extraction/reasons.js';
import type { Graph } from '../search/graph.js';
import type { State } from '../search/machine.js';
import { Lockstep } from './lockstep.js';

const WALKS = 30;
const STEPS = 150;

/** It mostly stays with one actor, so that transactions get somewhere. */
function scheduler(draws: readonly number[]): Scheduler {
  let last = -1;
  return (moves, step) => {
    if (step >= draws.length) return undefined;
    const own = moves.filter((move) => actorOf(move) === last);
    const among = own.length > 0 && draws[step] % 4 > 0 ? own : moves;
    const move = among[(draws[step] >> 2) % among.length];
    last = actorOf(move);
    return move;
  };
}

function isReached(graph: Graph, state: State): boolean {
  const { inOrder, network, symmetric } = graph;
  const orders = symmetric ? [...permutations(inOrder.slice(0, network.clients))] : [[]];
  return orders.some((order) => graph.states.add(state, [...order, ...inOrder.slice(order.length)], false) >= 0);
}

/** With `distinct`, no two writes of a program have one value, so its states must also be among the graph's. */
export function* walk(
  question: Question<Program, Event>,
  distinct: boolean,
  extraction: Extraction,
  graph: Graph,
  meter: Meter<Event>,
  seed: number,
): Search {
  const draws = fc.array(fc.noBias(fc.nat(1 << 20)), { minLength: STEPS, maxLength: STEPS });
  for (const [some, schedule] of fc.sample(fc.noBias(fc.tuple(question.programs(), draws)), { seed, numRuns: WALKS })) {
    const program = Array.from({ length: graph.network.clients }, (_, thread) => some[thread] ?? []);
    const { system } = question.fix(program, false);
    const run = execute(system, scheduler(schedule));
    eventsOf(run).reduce((memory, event) => meter.record(memory, event), meter.start);
    const trail = new Lockstep(extraction, graph.machine, system, run).follow();
    const lost = distinct ? trail.findIndex((states) => !states.some((state) => isReached(graph, state))) : -1;
    if (lost >= 0 || trail.length < run.steps.length) {
      const { action } = run.steps[lost >= 0 ? lost : trail.length];
      throw new Unprovable(
        `the proof and plain execution disagree at '${action}' in the program '${question.printProgram(program)}'`,
      );
    }
    yield;
  }
}
