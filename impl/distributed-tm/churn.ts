// The grid under DHBC by itself, while its elements crash, leave and join (section 6.4.2). Each operation is one step.

import { anyOf, misfit, spelledOut } from '../../hw/machine/listings.js';
import { alternatives, type Listing, type Protocol, type Rules, type Transition } from '../../hw/machine/protocol.js';
import { disjoint } from '../../spec/systems/quorums.js';
import { listed } from '../../spec/text.js';
import { type Grid, gridOf, Probing, type Shape } from './grid.js';

const WORDS = ['publish', 'crash', 'leave', 'join'];

export interface Element {
  readonly alive: boolean;
  /** It has the record that was published last. */
  readonly current: boolean;
}

export interface State {
  readonly grid: Grid<Element>;
  readonly published: boolean;
  readonly done: readonly number[];
}

type Change = [action: string, grid: Grid<Element>];

export class Churn implements Rules<State> {
  readonly actors: readonly string[];
  readonly initial: State;
  private readonly known = new Map<string, number[][]>();

  constructor(
    private readonly program: Listing,
    private readonly shape: Shape,
    private readonly probing: Probing,
  ) {
    this.actors = program.map((_, i) => `agent ${i + 1}`);
    const grid = mapped(gridOf(shape), () => ({ alive: true, current: false }));
    this.initial = { grid, published: false, done: program.map(() => 0) };
  }

  /** The live ones, as places in the grid. */
  quorums(grid: Grid<Element>): number[][] {
    const key = JSON.stringify(mapped(grid, ({ alive }) => alive));
    const elements = grid.flat(2);
    const quorums =
      this.known.get(key) ??
      this.probing.quorums(
        mapped(grid, (_, at) => at),
        (at) => elements[at].alive,
      );
    this.known.set(key, quorums);
    return quorums;
  }

  *transitions({ grid, published, done }: State): Iterable<Transition<State>> {
    for (const [agent, words] of this.program.entries()) {
      for (const word of done[agent] < words.length ? alternatives(words[done[agent]]) : []) {
        const rest = { published: published || word === 'publish', done: done.with(agent, done[agent] + 1) };
        for (const [action, next] of this.changes(grid, word))
          yield { actor: this.actors[agent], action, next: { grid: next, ...rest } };
      }
    }
  }

  /** An operation that cannot be done is refused. */
  waiting(): string[] {
    return [];
  }

  private *changes(grid: Grid<Element>, word: string): Iterable<Change> {
    if (word === 'publish')
      for (const quorum of this.quorums(grid))
        yield [
          `publish to ${quorum.join(' ')}`,
          mapped(grid, ({ alive }, at) => ({ alive, current: quorum.includes(at) })),
        ];
    for (const [b, band] of grid.entries()) {
      const gap = band.findIndex((column) => column.length < this.shape.rows);
      for (const joiner of word === 'join' ? this.joiners(grid) : []) {
        const grown = gap < 0 ? [...band, [joiner]] : band.with(gap, [...band[gap], joiner]);
        yield [`join band ${b + 1}`, grid.with(b, grown)];
      }
      for (const [c, column] of band.entries()) {
        for (const [r, element] of column.entries()) {
          const change = (to: readonly Element[]): Change => [
            `${word} at band ${b + 1}, column ${c + 1}, row ${r + 1}`,
            grid.with(b, band.with(c, to)),
          ];
          if (element.alive && word === 'crash') yield change(column.with(r, { alive: false, current: false }));
          // Ours: the last of a mini-column stays, since the paper has no rule for an empty one.
          if (element.alive && word === 'leave' && column.length > 1)
            yield change(this.bequeath(element, column.toSpliced(r, 1)));
        }
      }
    }
  }

  /** Ours: a joiner first looks the record up. */
  protected joiners(grid: Grid<Element>): Element[] {
    const elements = grid.flat(2);
    const found = new Set(this.quorums(grid).map((quorum) => quorum.some((at) => elements[at].current)));
    return [...found].map((current) => ({ alive: true, current }));
  }

  /** Ours: a leaver hands its record to the rest of its mini-column. */
  protected bequeath(leaver: Element, rest: readonly Element[]): readonly Element[] {
    return rest.map(({ alive, current }) => ({ alive, current: alive && (current || leaver.current) }));
  }
}

function mapped<A, B>(grid: Grid<A>, change: (element: A, at: number) => B): Grid<B> {
  let at = 0;
  return grid.map((band) => band.map((column) => column.map((element) => change(element, at++))));
}

export function gridProtocol(name: string, shape: Shape, Variant = Churn, probing = new Probing()): Protocol<State> {
  const rules = (program: Listing): Churn => new Variant(program, shape, probing);
  const ofQuorums = (fault: (quorums: number[][], state: State) => string | undefined) => (program: Listing) => {
    const churn = rules(program);
    return { invariant: (state: State) => fault(churn.quorums(state.grid), state) };
  };
  return {
    id: `distributed-tm/${name}`,
    operations: () => WORDS,
    universal: (size) => anyOf(size, WORDS),
    malformed: (program) => misfit(spelledOut(program), new RegExp(`^(${WORDS.join('|')})$`), listed(WORDS, 'or')),
    rules,
    properties: {
      'finds-latest': ofQuorums((quorums, { grid, published }) => {
        const elements = grid.flat(2);
        const blind = published && quorums.find((quorum) => !quorum.some((at) => elements[at].current));
        return blind
          ? `Required: every live quorum has the latest record. The quorum ${blind.join(' ')} has not.`
          : undefined;
      }),
      'quorum-intersection': ofQuorums(disjoint),
      availability: ofQuorums(({ length }) => (length > 0 ? undefined : 'Required: some quorum is live. None is.')),
    },
    exercises: ['publish', 'crash', 'leave', 'join'],
  };
}
