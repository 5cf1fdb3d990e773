// Progress properties: a search for a fair cycle in which someone never commits.
import { actorOf } from '../../../hw/machine/system.js';
import { OutOfBudget } from '../../../spec/deciders/budget.js';
import { counted } from '../../../spec/text.js';
import { DEADLOCK_FREEDOM, type Liveness, type Meter, type Question, type Space } from '../../questions/question.js';
import { audit } from '../audit.js';
import type { Search } from '../control.js';
import type { Failure, Tally } from '../run.js';
import { type Edge, Graph } from './graph.js';

/** A clock that grows makes a graph endless, so every program gets a short look before any gets a long one. */
const STATE_LIMITS = [2_000, 100_000];

/** A shortest path of at least one edge, to an edge that is `wanted`. */
function pathWithin(outgoing: ReadonlyMap<number, Edge[]>, from: number, wanted: (edge: Edge) => boolean): Edge[] {
  const paths = new Map<number, Edge[]>([[from, []]]);
  for (const [at, path] of paths) {
    for (const edge of outgoing.get(at) ?? []) {
      if (wanted(edge)) return [...path, edge];
      if (!paths.has(edge.to)) paths.set(edge.to, [...path, edge]);
    }
  }
  return [];
}

/** A cycle through a component in which every actor moves, or at some point cannot. */
function fairCycle<E>({ vertices }: Graph<E>, edges: readonly Edge[], actors: readonly number[]): Edge[] | undefined {
  const serves = (actor: number, edge: Edge): boolean =>
    actorOf(edge.move) === actor || !vertices[edge.to].enabled?.includes(actor);
  if (!actors.every((actor) => edges.some((edge) => serves(actor, edge)))) return undefined;
  const outgoing = new Map<number, Edge[]>();
  for (const edge of edges) if (!outgoing.get(edge.from)?.push(edge)) outgoing.set(edge.from, [edge]);
  const start = edges[0].from;
  const cycle: Edge[] = [];
  const here = (): number => cycle.at(-1)?.to ?? start;
  for (const actor of actors) {
    if (!cycle.some((edge) => serves(actor, edge)))
      cycle.push(...pathWithin(outgoing, here(), (edge) => serves(actor, edge)));
  }
  return cycle.length > 0 && here() === start
    ? cycle
    : [...cycle, ...pathWithin(outgoing, here(), ({ to }) => to === start)];
}

type Lasso = Omit<Failure<unknown>, 'program'>;

function findLasso<E>(
  graph: Graph<E>,
  { condition, ambient }: Liveness<E>,
  actors: readonly number[],
): Lasso | undefined {
  const { vertices } = graph;
  const movesTo = (id: number): number[] => graph.pathTo(id).map(({ move }) => move);
  const alone = condition === 'obstruction-freedom';
  const stuck = vertices.findIndex(({ unfinished, enabled, alone: lone }) =>
    unfinished.some(
      (worker) =>
        (lone ?? worker) === worker && enabled?.every((actor) => alone && actor !== worker && !ambient(actor)),
    ),
  );
  if (stuck >= 0 && alone) return { property: condition, schedule: movesTo(stuck), loop: movesTo(stuck).length };

  const victims = condition === 'starvation-freedom' ? vertices[0].unfinished : [undefined];
  for (const victim of victims) {
    const fruitless = ({ from, move, commits }: Edge): boolean => {
      const { unfinished, alone: lone } = vertices[from];
      if (victim !== undefined) return unfinished.includes(victim) && !(commits && actorOf(move) === victim);
      return unfinished.length > 0 && !commits && (!alone || lone !== undefined);
    };
    for (const edges of graph.components(fruitless)) {
      const cycle = fairCycle(graph, edges, actors);
      if (!cycle) continue;
      const stem = movesTo(cycle[0].from);
      return { property: condition, schedule: [...stem, ...cycle.map(({ move }) => move)], loop: stem.length };
    }
  }
  return stuck < 0 ? undefined : { property: DEADLOCK_FREEDOM, schedule: movesTo(stuck) };
}

/** Returns whether the whole graph was seen. */
function* search<P, E>(space: Space<P, E>, limit: number, tally: Tally<P>, meter: Meter<E>): Search<boolean> {
  const { system, liveness } = space;
  if (!liveness) throw new Error('a search for cycles needs a progress property');
  const graph = new Graph(system, liveness, meter);
  const before = tally.count;
  while (!graph.complete && graph.vertices.length < limit) {
    for (let i = 0; i < 1000 && !graph.complete; i++) graph.expandNext();
    tally.count = before + graph.vertices.length;
    yield { done: before + graph.expanded, total: tally.count };
  }
  const lasso = findLasso(graph, liveness, [...system.actors.keys()]);
  if (lasso && (lasso.loop !== undefined || !tally.failure)) tally.failure = { ...lasso, program: space.programOf([]) };
  return graph.complete;
}

export function* findCycles<P, E>(question: Question<P, E>, tally: Tally<P>, meter: Meter<E>): Search {
  const [short, long] = STATE_LIMITS;
  const found = (): boolean => tally.failure?.property === question.property;
  const cut: P[] = [];
  for (const space of question.spaces()) {
    if (!(yield* search(space, short, tally, meter))) cut.push(space.programOf([]));
    yield* audit(question, space, 1, 60);
    if (found()) return;
  }
  for (const program of cut) {
    const complete = yield* search(question.fix(program, true), long, tally, meter);
    if (found()) return;
    if (complete) continue;
    const growing = `the program '${question.printProgram(program)}' has more than ${counted(long, 'state')}`;
    throw new OutOfBudget('states', `${growing}; a clock or an id may grow without end`);
  }
}
