// The stored lengths (Wang et al., section 2.1): each node learns its distance from the source, in rounds of exchange with
// its neighbours. Faults range over every set, so this one row of the matrix stands for all.
import { bitsOf, type Cube, distancesFrom, hamming, type Problem, showNode } from '../../../spec/systems/hypercube.js';
import type { Checks, Listing, Protocol, Rules, Transition } from '../../machine/protocol.js';
import { malformedOf, operationsOf, problemOf } from './program.js';

/** By node. */
export type Row = readonly number[];

/** The paper's mark for a length that is not known. */
const unknown = ({ dimension }: Cube): number => 2 ** dimension;

export class Exchange implements Rules<Row> {
  readonly actors = ['nodes'];
  readonly initial: Row;
  private readonly bits: readonly number[];

  constructor(
    protected readonly cube: Cube,
    protected readonly start: number,
  ) {
    this.bits = bitsOf(cube);
    this.initial = Array<number>(2 ** cube.dimension)
      .fill(unknown(cube))
      .with(start, 0);
  }

  /** Equation 1, at every working node at once. */
  round(row: Row): Row {
    return row.map((own, node) =>
      this.works(node) ? Math.min(own, ...this.heard(node).map((other) => row[other] + 1)) : own,
    );
  }

  protected heard(node: number): readonly number[] {
    return this.bits.map((bit) => node ^ bit);
  }

  protected works(node: number): boolean {
    return !this.cube.faults.includes(node);
  }

  transitions(row: Row): Transition<Row>[] {
    const next = this.round(row);
    const learners = next.filter((length, node) => length !== row[node]).length;
    return learners > 0 ? [{ actor: 'nodes', action: `exchange lengths: ${learners} learn theirs`, next }] : [];
  }

  /** The row that the rounds end in. */
  settled(): Row {
    let row = this.initial;
    for (let [step] = this.transitions(row); step; [step] = this.transitions(row)) row = step.next;
    return row;
  }

  waiting(): string[] {
    return [];
  }

  inspect(row: Row): Record<string, unknown> {
    return Object.fromEntries(row.map((length, node) => [`at ${showNode(this.cube, node)}`, length]));
  }
}

type Property = (problem: Problem, row: Row) => string | undefined;

/** Property 1. */
const shortDetours: Property = (problem, row) => {
  const { faults, source } = problem;
  const far = row.findIndex(
    (length, node) => !faults.includes(node) && (length === unknown(problem) || length > hamming(source, node) + 2),
  );
  if (far < 0) return undefined;
  const length = row[far] === unknown(problem) ? 'no path' : `a length of ${row[far]}`;
  return `Required: a length is at most the Hamming distance and 2. But ${showNode(problem, far)} has ${length}.`;
};

/** Property 2, for the subcubes through the source that `qualify`. The whole cube is one, so it also asks for the shortest paths. */
const subcubeLengths =
  (qualifies: (faults: number, dimension: number) => boolean): Property =>
  (problem, row) => {
    const { faults, source } = problem;
    for (const mask of row.keys()) {
      const bits = bitsOf(problem).filter((bit) => mask & bit);
      const inside = (node: number): boolean => ((node ^ source) & ~mask) === 0;
      if (!qualifies(faults.filter(inside).length, bits.length)) continue;
      const own = distancesFrom(problem, source, bits);
      const odd = row.findIndex((length, node) => inside(node) && length !== (own.get(node) ?? unknown(problem)));
      if (odd < 0) continue;
      const subcube = [...showNode(problem, source)]
        .map((bit, i) => (showNode(problem, mask)[i] === '1' ? '*' : bit))
        .join('');
      return `Required: the subcube ${subcube} has the lengths of the whole. But ${showNode(problem, odd)} has ${row[odd]} in the whole, and ${own.get(odd) ?? 'no path'} in it.`;
    }
    return undefined;
  };

const most = (dimension: number): number => dimension - 1;

interface Premises {
  readonly Variant?: typeof Exchange;
  /** Which subcubes Property 2 speaks of. */
  qualifies?(faults: number, dimension: number): boolean;
}

export function lengthsOf(
  name: string,
  { Variant = Exchange, qualifies = (f, k) => f < k }: Premises = {},
): Protocol<Row> {
  const atTheEnd =
    (property: Property) =>
    (program: Listing): Checks<Row> => ({ final: (row) => property(problemOf(program), row) });
  return {
    id: `hypercube-routing/${name}`,
    operations: operationsOf(['f'], most),
    malformed: malformedOf(['f'], most),
    rules: (program) => new Variant(problemOf(program), problemOf(program).source),
    properties: { 'short-detours': atTheEnd(shortDetours), 'subcube-lengths': atTheEnd(subcubeLengths(qualifies)) },
    exercises: ['exchange'],
  };
}

export const lengths = lengthsOf('lengths');
