// Finds a cycle that treats every actor as fairly as it is owed.
import type { Fairness } from '../../../hw/machine/protocol.js';
import { actorOf } from '../../../hw/machine/system.js';
import type { Edge, Graph } from './graph.js';

/** A shortest path of at least one edge, to an edge that is `wanted`. */
function pathWithin(outgoing: ReadonlyMap<number, Edge[]>, from: number, wanted: (edge: Edge) => boolean): Edge[] {
  const arrivals = new Map<number, Edge | undefined>([[from, undefined]]);
  for (const at of arrivals.keys()) {
    for (const edge of outgoing.get(at) ?? []) {
      if (!wanted(edge)) {
        if (!arrivals.has(edge.to)) arrivals.set(edge.to, edge);
        continue;
      }
      const path: Edge[] = [];
      for (let back: Edge | undefined = edge; back; back = arrivals.get(back.from)) path.push(back);
      return path.reverse();
    }
  }
  return [];
}

/** A cycle through a component with an edge for each duty, if it has such edges. */
function cycleThrough(edges: readonly Edge[], duties: readonly ((edge: Edge) => boolean)[]): Edge[] | undefined {
  if (!duties.every((duty) => edges.some(duty))) return undefined;
  const outgoing = new Map<number, Edge[]>();
  for (const edge of edges) if (!outgoing.get(edge.from)?.push(edge)) outgoing.set(edge.from, [edge]);
  const start = edges[0].from;
  const cycle: Edge[] = [];
  const here = (): number => cycle.at(-1)?.to ?? start;
  for (const duty of duties) if (!cycle.some(duty)) cycle.push(...pathWithin(outgoing, here(), duty));
  return cycle.length > 0 && here() === start
    ? cycle
    : [...cycle, ...pathWithin(outgoing, here(), ({ to }) => to === start)];
}

/** A fair cycle of edges that `keep` accepts. `owed` has an entry for each actor. */
export function fairCycle<E, G>(
  graph: Graph<E, G>,
  keep: (edge: Edge) => boolean,
  owed: readonly Fairness[],
): Edge[] | undefined {
  const enables = (vertex: number, actor: number): boolean => graph.vertices[vertex].enabled?.includes(actor) === true;
  const [weak, strong] = ['weak', 'strong'].map((kind) => [...owed.keys()].filter((actor) => owed[actor] === kind));
  // A cycle on which a strongly fair actor never moves must keep away from wherever it could. What is left of the
  // component may fall apart, so it is searched again.
  const shunned = new Set<number>();
  for (let known = -1; known < shunned.size; ) {
    known = shunned.size;
    for (const edges of graph.components((edge) => keep(edge) && !shunned.has(edge.from))) {
      const moving = new Set(edges.map(({ move }) => actorOf(move)));
      const unfair = edges.filter(({ from }) => strong.some((actor) => !moving.has(actor) && enables(from, actor)));
      for (const { from } of unfair) shunned.add(from);
      if (unfair.length > 0) continue;
      const cycle = cycleThrough(edges, [
        ...weak.map((actor) => (edge: Edge) => actorOf(edge.move) === actor || !enables(edge.to, actor)),
        ...strong.filter((actor) => moving.has(actor)).map((actor) => (edge: Edge) => actorOf(edge.move) === actor),
      ]);
      if (cycle) return cycle;
    }
  }
  return undefined;
}
