// What an actor can do depends only on the memory and on its own node. There are far fewer such pairs than states.

import type { Machine } from '../../hw/machine/machine.js';
import { actorOf, type Move, type State } from '../../hw/machine/system.js';
import type { Stepper } from '../questions/question.js';

/** A move, with the memory and the node of its actor after it. */
export interface Successor<E> {
  readonly move: Move;
  readonly events: readonly E[];
  readonly memory: number;
  readonly node: number;
}

/** A store buffer has no node, and passes 0. */
export type ByPair<A> = (actor: number, memory: number, node: number) => A;

/** Computes the answer for each pair once. */
export function byPair<A>(compute: ByPair<A>): ByPair<A> {
  const byMemory: Map<number, A>[] = [];
  return (actor, memory, node) => {
    while (byMemory.length <= memory) byMemory.push(new Map());
    const key = (node << 8) | actor;
    let known = byMemory[memory].get(key);
    if (known === undefined) {
      known = compute(actor, memory, node);
      byMemory[memory].set(key, known);
    }
    return known;
  };
}

export function successorsOf<E>(machine: Machine<E>): Successors<E> {
  const [state, next]: State[] = [machine.initial.slice(), machine.initial.slice()];
  return byPair((actor, memory, node) => {
    const buffer = machine.isBuffer(actor);
    state[0] = memory;
    if (!buffer) state[actor + 1] = node;
    return machine.movesOf(state, actor).map((move) => {
      const events = machine.step(state, move, next);
      return { move, events, memory: next[0], node: buffer ? 0 : next[actor + 1] };
    });
  });
}

export const sameItems = <E>(a: readonly E[], b: readonly E[]): boolean =>
  a === b || (a.length === b.length && a.every((event, i) => event === b[i]));

export type Successors<E> = ByPair<readonly Successor<E>[]>;

/** Writes the effect of one successor into `next`. */
export function apply<E>(machine: Machine<E>, { move, memory, node }: Successor<E>, next: State): void {
  next[0] = memory;
  if (!machine.isBuffer(actorOf(move))) next[actorOf(move) + 1] = node;
}

/** The machine, move by move. */
export const stepperOf = <E>(machine: Machine<E>, successors: Successors<E>): Stepper<E, Successor<E>> => ({
  initial: machine.initial,
  moves(state) {
    const all: Successor<E>[] = [];
    for (let i = 0; i < machine.actors.length; i++)
      all.push(...successors(i, state[0], machine.isBuffer(i) ? 0 : state[i + 1]));
    return all;
  },
  step(state, successor, next) {
    for (let slot = 1; slot < machine.initial.length; slot++) next[slot] = state[slot];
    apply(machine, successor, next);
    return successor.events;
  },
  unfold: ({ move }) => [move],
});
