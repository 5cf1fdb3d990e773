// What running a model has shown about it. The automata are built on these facts, so each new one starts them afresh.
import { NOUNS, refuse, type Symbolic } from '../interpreter/state.js';

/** Thrown where a fact has been added. */
export class Learned {}

export type Precision = 'coarse' | 'fine';

/**
 * The model reads `context.thread`; it moves a timestamp down, or starts one below zero; it moves a timestamp towards
 * another, so that it matters how far apart they are.
 */
type Trait = 'knows its thread' | 'descends' | 'needs its gaps';

export type Kind = 'timestamp' | 'value';

export const kindOf = (sort: string): Kind => (sort.startsWith('value ') ? 'value' : 'timestamp');

export class Facts {
  /** Sorts that have met, each with the one that it has become part of. */
  private readonly joined = new Map<string, string>();
  /** The sort of the numbers at each place in a cell, such as `lock[x].v`. */
  readonly places = new Map<string, string>();
  /** The fields that hold logs, and the end at which each grows. */
  readonly logs = new Map<string, 'back' | 'front'>();
  readonly traits = new Set<Trait>();

  sort(name: string): string {
    const whole = this.joined.get(name);
    return whole === undefined ? name : this.sort(whole);
  }

  /** `symbol` is compared with numbers of that sort, or takes the place of one. */
  join({ kind, sort }: Symbolic, other: string): void {
    if (kind !== kindOf(other)) refuse(`mixes ${NOUNS[kind]} with ${NOUNS[kindOf(other)]}`);
    if (sort !== this.sort(other)) this.learn(this.joined.set(sort, this.sort(other)));
  }

  require(trait: Trait): void {
    if (!this.traits.has(trait)) this.learn(this.traits.add(trait));
  }

  learn(_added: unknown): never {
    throw new Learned();
  }
}
