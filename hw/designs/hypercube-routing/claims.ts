import { asPublished, fails, holds, mutant, reference } from '../../claims/claim.js';
import { lengths } from './lengths.js';
import { hypercubeRouting } from './protocol.js';
import * as variants from './variants.js';

const DETOURS = 'Wang et al., Property 1: two nodes have n disjoint paths, none of them more than 2 too long';
const SUBCUBES = 'Wang et al., Property 2: a way outside a subcube is at least 2 too long, and one inside at most 2';
const ROUTES =
  'Wang et al., section 3; each halving uses up a destination or a fault, and leaves a way back for the rest';

/** The source, and as many nodes again as there are dimensions. */
const cube = (dimension: number) => ({ threads: 1, ops: dimension + 1, vars: dimension });
const sampled = (dimension: number, runs = 100) => ({ ...cube(dimension), exhaustive: false, runs });

const SMALL = [cube(2), cube(3), cube(4)];

export default [
  reference(
    hypercubeRouting,
    [...SMALL, sampled(6, 500), { ...sampled(10, 500), deep: true }].map((bounds) =>
      holds('node-to-set', ROUTES, bounds),
    ),
    holds('each-path', 'Wang et al., Equation 7', cube(3)),
    fails('each-path', 'against Equation 7: each faulty neighbour of the source can also cost a detour', {
      program: 's000000 d001000 d001010 f000001 f000010 f000100 f100000',
    }),
  ),
  reference(
    lengths,
    [...SMALL, cube(5), sampled(7), { ...sampled(10), deep: true }].flatMap((bounds) => [
      holds('short-detours', DETOURS, bounds),
      holds('subcube-lengths', SUBCUBES, bounds),
    ]),
  ),
  asPublished(
    variants.anyDimension,
    holds('disjoint-paths', ROUTES, { ...cube(4), deep: true }),
    ['longest-path', 'node-to-set'].map((property) =>
      fails(property, 'against Equation 6: destinations are mapped back even without a fault', {
        program: 's00000 d00001 d00010 d00100 d01010 d11000',
      }),
    ),
  ),
  asPublished(variants.emptyHalf, fails('deadlock-freedom', 'the source has too few neighbours left', cube(3))),
  asPublished(
    variants.fullSubcube,
    fails('subcube-lengths', 'two faults cut a square, and the cube has a way round', cube(3)),
  ),
  mutant(variants.noDetours, fails('short-detours', 'two faults block both direct ways', cube(3))),
  mutant(variants.faultsRelay, fails('subcube-lengths', 'a length passes through a fault', cube(2))),
  mutant(variants.hammingOnly, fails('disjoint-paths', 'a shortest way has a fault', cube(2))),
  mutant(variants.anyTarget, fails('disjoint-paths', 'the way to one destination passes another', cube(3))),
  mutant(variants.leavesSubcube, fails('disjoint-paths', 'a detour enters the half of another path', cube(4))),
  mutant(variants.mapsAcrossPaths, fails('disjoint-paths', 'a way back takes a node of the path just made', cube(4))),
];
