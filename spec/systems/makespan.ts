// The best that an offline scheduler can do, when transactions stay on their nodes and objects travel to them.

/** Node 0 has every object at time 0, and node k runs transaction k, which keeps what it has used until it commits. */
export interface Instance {
  /** For each transaction, the objects that it updates, in order. */
  readonly uses: readonly (readonly string[])[];
  distance(from: number, to: number): number;
  /** The time of each access. */
  work(node: number): number;
}

const orders = (nodes: readonly number[]): number[][] =>
  nodes.length === 0 ? [[]] : nodes.flatMap((node, i) => orders(nodes.toSpliced(i, 1)).map((rest) => [node, ...rest]));

const least = (nodes: readonly number[], cost: (order: number[]) => number): number =>
  orders(nodes).reduce((best, order) => Math.min(best, cost(order)), Infinity);

/** The nodes that use each object. */
export function usersOf({ uses }: Instance): Map<string, number[]> {
  const users = new Map<string, number[]>();
  for (const [i, objects] of uses.entries())
    for (const object of objects) users.set(object, [...(users.get(object) ?? []), i + 1]);
  return users;
}

/** The least that an object can travel: the shortest path from node 0 through all these nodes. */
export const shortestPath = ({ distance }: Instance, nodes: readonly number[]): number =>
  least(nodes, (order) => order.reduce((sum, node, i) => sum + distance(order[i - 1] ?? 0, node), 0));

/**
 * An abort only wastes time, and without one each object visits its users in the order of their commits. So it is enough
 * to try each such order, with everything done as early as it can be.
 */
export function optimalMakespan({ uses, distance, work }: Instance): number {
  return least(
    uses.map((_, i) => i + 1),
    (order) => {
      const released = new Map<string, { node: number; time: number }>();
      const commits = order.map((node) => {
        const time = uses[node - 1].reduce((now, object) => {
          const last = released.get(object) ?? { node: 0, time: 0 };
          return Math.max(now, last.time + distance(last.node, node)) + work(node);
        }, 0);
        for (const object of uses[node - 1]) released.set(object, { node, time });
        return time;
      });
      return Math.max(...commits);
    },
  );
}
