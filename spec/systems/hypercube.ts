// Paths in a hypercube with faulty nodes. A node is a number, and two are neighbours if they differ in one bit.

export interface Cube {
  readonly dimension: number;
  readonly faults: readonly number[];
}

/** From one source to several destinations. */
export interface Problem extends Cube {
  readonly source: number;
  readonly destinations: readonly number[];
}

/** Its nodes, from the source on. */
export type Path = readonly number[];

export const showNode = ({ dimension }: Cube, node: number): string => node.toString(2).padStart(dimension, '0');

export const bitsOf = ({ dimension }: Cube): number[] => Array.from({ length: dimension }, (_, i) => 1 << i);

export const hamming = (a: number, b: number): number => (a ^ b).toString(2).replaceAll('0', '').length;

/** The least hops to each node that can be reached without a fault, by changing only these bits. */
export function distancesFrom(cube: Cube, start: number, bits = bitsOf(cube)): Map<number, number> {
  const distances = new Map([[start, 0]]);
  for (const [node, distance] of distances)
    for (const bit of bits)
      if (!distances.has(node ^ bit) && !cube.faults.includes(node ^ bit)) distances.set(node ^ bit, distance + 1);
  return distances;
}

/** Each destination has a path from the source, no path has a fault, and they share no node but the source. */
export function disjointPaths(problem: Problem, paths: readonly Path[]): string | undefined {
  const { source, destinations, faults } = problem;
  const show = (node: number): string => showNode(problem, node);
  const joins = (path: Path, end: number): boolean =>
    path[0] === source && path.at(-1) === end && path.every((node, i) => i === 0 || hamming(node, path[i - 1]) === 1);
  const unreached = destinations.find((end) => !paths.some((path) => joins(path, end)));
  if (unreached !== undefined) return `Required: each destination has a path. But ${show(unreached)} has none.`;
  const nodes = [source, ...paths.flatMap((path) => path.slice(1))];
  const faulty = nodes.find((node) => faults.includes(node));
  if (faulty !== undefined) return `Required: no path has a faulty node. But one has ${show(faulty)}.`;
  const shared = nodes.find((node, i) => nodes.indexOf(node) < i);
  return shared === undefined ? undefined : `Required: the paths are disjoint. But ${show(shared)} is used twice.`;
}

export function withinLength(cube: Cube, paths: readonly Path[], bound: (end: number) => number): string | undefined {
  const long = paths.find((path) => path.length - 1 > bound(path[path.length - 1]));
  if (!long) return undefined;
  const nodes = long.map((node) => showNode(cube, node)).join(' ');
  return `Required: at most ${bound(long[long.length - 1])} hops. But this path has ${long.length - 1}: ${nodes}.`;
}
