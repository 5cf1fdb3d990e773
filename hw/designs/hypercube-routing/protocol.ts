// The router, joined to the definition of disjoint paths and to the bounds of section 3.
import { disjointPaths, hamming, type Path, type Problem, withinLength } from '../../../spec/systems/hypercube.js';
import type { Checks, Listing, Protocol } from '../../machine/protocol.js';
import { malformedOf, operationsOf, problemOf } from './program.js';
import { Nnfr, type Routing } from './reference.js';

type Property = (problem: Problem, paths: readonly Path[]) => string | undefined;

/** Equation 6. */
const longestPath: Property = (problem, paths) =>
  withinLength(problem, paths, () => problem.dimension + problem.faults.length + 2);

/** Equation 7. */
const eachPath: Property = (problem, paths) =>
  withinLength(problem, paths, (end) => hamming(problem.source, end) + 2 + 2 * problem.destinations.length);

const atTheEnd =
  (...properties: Property[]) =>
  (program: Listing): Checks<Routing> => {
    const problem = problemOf(program);
    return { final: ({ paths }) => properties.map((property) => property(problem, paths)).find(Boolean) };
  };

/** The source has a neighbour for each dimension, and each destination or fault may use one up. */
const most = (dimension: number): number => dimension;

export const hypercubeRouting: Protocol<Routing> = {
  id: 'hypercube-routing',
  operations: operationsOf(['d', 'f'], most),
  malformed: malformedOf(['d', 'f'], most),
  rules: (program) => new Nnfr(program),
  properties: {
    'node-to-set': atTheEnd(disjointPaths, longestPath),
    'disjoint-paths': atTheEnd(disjointPaths),
    'longest-path': atTheEnd(longestPath),
    'each-path': atTheEnd(eachPath),
  },
  exercises: ['hop/split'],
};
