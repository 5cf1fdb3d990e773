// The competitive ratios: timed runs on small networks, beside the best schedule that a clairvoyant could make.
// `4:20:ux uy` is a transaction at place 4 on a line, each of whose accesses takes 20.
import type { Checks, Listing, Protocol, Size } from '../../hw/machine/protocol.js';
import { type Instance, optimalMakespan, shortestPath, usersOf } from '../../spec/systems/makespan.js';
import type { Greedy } from './greedy.js';
import { malformed as malformedAccesses, operationsOf } from './protocol.js';
import { type Clocked, type Costs, dueFirst, started } from './timed.js';

/** Ours. The objects start at place 2, with nodes on both sides of them, near and far. */
const [ORIGIN, PLACES, WORK] = [2, [0, 3, 12], [1, 20]];

const HEAD = /^(\d{1,6}):(\d{1,6}):/;

export const accessesOf = (program: Listing): Listing =>
  program.map((words) => words.map((word) => word.replace(HEAD, '')));

/** Homes and the elements of a grid are all at the place `directory`. */
export function instanceOf(program: Listing, directory: number): Instance & Costs {
  const heads = program.map(([first]) => (HEAD.exec(first) as RegExpExecArray).slice(1).map(Number));
  const place = (node: number): number => (node === 0 ? ORIGIN : (heads[node - 1]?.[0] ?? directory));
  return {
    uses: accessesOf(program).map((words) => words.map((word) => word.slice(1))),
    distance: (from, to) => (from === to ? 0 : 1 + Math.abs(place(from) - place(to))),
    work: (node) => heads[node - 1][1],
  };
}

export function operations(program: Listing, size: Size): string[] {
  const accesses = operationsOf(['u'])(accessesOf(program), size);
  if (program[program.length - 1].length > 0) return accesses;
  return PLACES.flatMap((place) => WORK.flatMap((work) => accesses.map((access) => `${place}:${work}:${access}`)));
}

/** The optimum tries every order. */
const MAX_TRANSACTIONS = 8;

function malformed(program: Listing): string | undefined {
  if (program.length > MAX_TRANSACTIONS) return `the optimum is found for at most ${MAX_TRANSACTIONS} transactions`;
  const headed = program.every((words) => words.length > 0 && words.every((word, i) => HEAD.test(word) === (i === 0)));
  return headed
    ? malformedAccesses(accessesOf(program))
    : 'a transaction is like 4:20:ux uy, with its place and its work first';
}

/** What a theorem allows, as multiples of the optimum, when at most `n` transactions share one of `s` objects. */
export interface Ratios {
  travel(n: number): number;
  makespan(n: number, s: number): number;
}

const logFactorial = (n: number): number => (n < 2 ? 0 : Math.log2(n) + logFactorial(n - 1));

/** Theorem 7, and Theorem 8 with a stretch of 2. Its hidden constant is taken as 1. */
export const LAC: Ratios = {
  travel: (n) => logFactorial(n) + n,
  makespan: (n, s) => Math.max(2 * n, n * Math.log2(n) * s),
};

/** Theorems 12 and 13. The hidden constant is taken as 3: a request goes to the home, then to the holder, and the object comes back. */
export const DHTC: Ratios = { travel: (n) => 2 * n, makespan: (n, s) => 3 * n * s };

const within = (what: string, measured: number, ratio: number, best: number): string | undefined =>
  measured <= ratio * best
    ? undefined
    : `Required: ${what} is at most ${Number(ratio.toFixed(2))} times the optimum of ${best}. It has reached ${measured}.`;

export function timedProtocol(
  name: string,
  Variant: new (program: Listing) => Greedy,
  ratios: Ratios,
  directory = ORIGIN,
): Protocol<Clocked> {
  function travelRatio(program: Listing): Checks<Clocked> {
    const instance = instanceOf(program, directory);
    const users = [...usersOf(instance).values()];
    const best = users.reduce((sum, nodes) => sum + shortestPath(instance, nodes), 0);
    const ratio = ratios.travel(Math.max(...users.map(({ length }) => length)));
    return { invariant: ({ travel }) => within('the travel of objects', travel, ratio, best) };
  }
  function makespanRatio(program: Listing): Checks<Clocked> {
    const instance = instanceOf(program, directory);
    const users = [...usersOf(instance).values()];
    const [best, ratio] = [
      optimalMakespan(instance),
      ratios.makespan(Math.max(...users.map(({ length }) => length)), users.length),
    ];
    return { invariant: ({ time }) => within('the makespan', time, ratio, best) };
  }
  return {
    id: `distributed-tm/${name}`,
    operations,
    malformed,
    rules(program) {
      const [rules, costs] = [new Variant(accessesOf(program)), instanceOf(program, directory)];
      return {
        actors: rules.actors,
        initial: started(rules),
        transitions: (now) =>
          dueFirst(rules, costs, now).map(({ step: { actor, action }, next }) => ({
            actor,
            action: `${action}, at time ${next.time}`,
            next,
          })),
        waiting: ({ world }) => rules.waiting(world),
        inspect: ({ world, time, travel }) => ({ ...rules.inspect(world), time, travel }),
      };
    },
    properties: {
      competitive(program) {
        const both = [travelRatio(program), makespanRatio(program)];
        return { invariant: (now) => both.map((check) => check.invariant?.(now)).find(Boolean) };
      },
      'travel-ratio': travelRatio,
      'makespan-ratio': makespanRatio,
    },
    exercises: ['abort'],
  };
}
