// NNFR (Wang et al., section 2.2). The cube is halved again and again. One destination of the far half gets its path, and
// the others are mapped back to stand-ins in the source's half. Every choice that is left open is tried.
import { bitsOf, hamming, type Path, type Problem, showNode } from '../../../spec/systems/hypercube.js';
import type { Listing, Rules, Transition } from '../../machine/protocol.js';
import { Exchange, type Row } from './lengths.js';
import { problemOf } from './program.js';

export interface Routing {
  /** The dimensions of the source's subcube. */
  readonly bits: readonly number[];
  /** The one along which it was last halved, or 0. */
  readonly split: number;
  /** For each destination without a path, the way to it from its stand-in. At first that is the destination itself. */
  readonly tails: readonly Path[];
  /** The path that is being made, and the tail that it will end in. */
  readonly walk: { readonly path: Path; readonly tail: Path } | null;
  readonly paths: readonly Path[];
}

type Step = [action: string, next: Routing];

/** Those of `items` with the least `cost`. */
export function cheapest<T>(items: readonly T[], cost: (item: T) => number): T[] {
  const least = Math.min(...items.map(cost));
  return items.filter((item) => cost(item) === least);
}

const byEnd = (a: Path, b: Path): number => a[a.length - 1] - b[b.length - 1];

export class Nnfr implements Rules<Routing> {
  readonly actors = ['router'];
  readonly initial: Routing;
  protected readonly problem: Problem;
  private readonly rows = new Map<number, Row>();

  constructor(program: Listing) {
    this.problem = problemOf(program);
    const tails = this.problem.destinations.map((node) => [node]);
    this.initial = { bits: bitsOf(this.problem), split: 0, tails, walk: null, paths: [] };
  }

  /** From the matrix of the whole cube, which by Property 2 does for every subcube that arises. */
  protected length(from: number, to: number): number {
    const row = this.rows.get(to) ?? new Exchange(this.problem, to).settled();
    this.rows.set(to, row);
    return row[from];
  }

  transitions(state: Routing): Transition<Routing>[] {
    return this.steps(state).map(([action, next]) => ({ actor: 'router', action, next }));
  }

  private steps(state: Routing): Step[] {
    const { walk, tails, split } = state;
    if (walk) return this.hops(state, walk.path, walk.tail);
    const far = this.beyond(tails, split);
    if (far.length > 0) return far.flatMap((tail) => this.mappings(state, tail));
    if (tails.length === 1) return this.hops({ ...state, tails: [] }, [this.problem.source], tails[0]);
    return tails.length === 0 ? [] : this.dimensions(state).flatMap((bit) => this.halvings(state, bit));
  }

  protected beyond(tails: readonly Path[], bit: number): Path[] {
    return tails.filter(([head]) => (head ^ this.problem.source) & bit);
  }

  /** Ours: of the dimensions with a destination beyond them, one with the fewest, so that few are mapped back. */
  protected dimensions({ bits, tails }: Routing): readonly number[] {
    return cheapest(bits, (bit) => this.beyond(tails, bit).length || Infinity);
  }

  /** Steps 2 and 3. If the source's neighbour in the far half works, a path sets out through it. */
  private halvings(state: Routing, bit: number): Step[] {
    const { source, faults } = this.problem;
    const halved = { ...state, bits: state.bits.filter((each) => each !== bit), split: bit };
    const [action, far] = [`split along ${this.show(bit)}`, this.beyond(state.tails, bit)];
    if (faults.includes(source ^ bit) || far.length === 0) return [[action, halved]];
    return this.targets(far, source ^ bit).map((tail) => [
      `${action}, and head for ${this.show(tail[0])}`,
      this.advanced({ ...halved, tails: state.tails.filter((each) => each !== tail) }, [source, source ^ bit], tail),
    ]);
  }

  /** The nearest, since then no other lies on the way to it. */
  protected targets(far: readonly Path[], from: number): readonly Path[] {
    return cheapest(far, ([head]) => this.length(head, from));
  }

  /** The unicast of section 2.1. */
  private hops(state: Routing, path: Path, tail: Path): Step[] {
    const here = path[path.length - 1];
    return this.directions(state)
      .map((bit) => here ^ bit)
      .filter((node) => this.length(node, tail[0]) === this.length(here, tail[0]) - 1)
      .map((node) => [`hop to ${this.show(node)}`, this.advanced(state, [...path, node], tail)]);
  }

  protected directions({ bits }: Routing): readonly number[] {
    return bits;
  }

  private advanced(state: Routing, path: Path, tail: Path): Routing {
    if (path[path.length - 1] !== tail[0]) return { ...state, walk: { path, tail } };
    return { ...state, walk: null, paths: [...state.paths, [...path, ...tail.slice(1)]].sort(byEnd) };
  }

  /** Straight across, or else by way of a neighbour. Of these n ways each other destination or fault can block only one. */
  private mappings(state: Routing, tail: Path): Step[] {
    const [[head], { split, bits, tails }] = [tail, state];
    const taken = this.taken(state);
    const ways = [[head ^ split], ...bits.map((bit) => [head ^ bit ^ split, head ^ bit])];
    const free = ways.filter((way) => way.every((node) => !taken.includes(node)));
    return cheapest(free, (way) => this.cost(way, head)).map((way) => [
      `map ${this.show(head)} back to ${this.show(way[0])}`,
      { ...state, tails: tails.with(tails.indexOf(tail), [...way, ...tail]) },
    ]);
  }

  /** Ours: a way that also comes nearer to the source is no detour. */
  private cost([standIn]: Path, head: number): number {
    return hamming(standIn, head) + hamming(standIn, this.problem.source) / this.problem.dimension;
  }

  protected taken({ tails, paths }: Routing): readonly number[] {
    return [this.problem.source, ...this.problem.faults, ...tails.flat(), ...paths.flat()];
  }

  waiting({ tails, walk }: Routing): string[] {
    return [...tails, ...(walk ? [walk.tail] : [])].map((tail) => `${this.show(tail[tail.length - 1])} has no path`);
  }

  inspect({ tails, walk, paths }: Routing): Record<string, unknown> {
    const shown = (all: readonly Path[]): string =>
      all.map((path) => path.map((node) => this.show(node)).join(' ')).join(', ');
    return { paths: shown(paths), walk: shown(walk ? [walk.path] : []), tails: shown(tails) };
  }

  private show(node: number): string {
    return showNode(this.problem, node);
  }
}
