// The one interface between everything that runs and everything that searches.

import type { Fault } from './errors.js';
import type { Site } from './tracer.js';

/** A small vector of integers. Two states of one system are the same when their vectors are. */
export type State = Int32Array;

/**
 * Who moves (8 bits), which of its nondeterministic choices it takes (8 bits), and which way the program branches. The
 * first two make a schedule; a system that runs one given program has no branches.
 */
export type Move = number;

export const MAX_CHOICES = 256;
export const MAX_BRANCHES = 1 << 14;

export const moveOf = (actor: number, choice = 0, branch = 0): Move => actor | (choice << 8) | (branch << 16);
export const actorOf = (move: Move): number => move & 0xff;
export const choiceOf = (move: Move): number => (move >> 8) & 0xff;
export const branchOf = (move: Move): number => move >> 16;

export const joined = <E>(a: readonly E[], b: readonly E[]): readonly E[] =>
  a.length === 0 ? b : b.length === 0 ? a : a.concat(b);

export interface Actor {
  readonly name: string;
  /** The column that shows its steps. A store buffer shares that of its thread. */
  readonly lane: string;
}

/** A transition system whose steps give off events of type `E`. */
export interface System<E> {
  readonly actors: readonly Actor[];
  readonly initial: State;
  /** How much of the model's own code it has run, in units that cost about as much as a state of a search. */
  readonly work?: number;
  moves(state: State): Move[];
  /** Writes the successor to `next`, and returns what the step made visible. */
  step(state: State, move: Move, next: State): readonly E[];
  /** The step in words. Ask before taking it. */
  describe(state: State, move: Move): string;
  /** What is left undone in a state without moves, a line for each actor. Anything at all is a deadlock. */
  waiting(state: State): string[];
  /** The run may end though this actor can move, as when a client need not start another transaction. */
  optional?(state: State, actor: number): boolean;
  /** What has gone wrong in the model itself, on the way to this state. */
  fault?(state: State): Fault | undefined;
  /** Where a step is written, if that is being traced. Ask before taking it. */
  site?(state: State, move: Move): Site | undefined;
  /** The named parts of a state, for people. */
  inspect(state: State): Map<string, string>;
}

/** May a run stop here? `moves` are those of the state. */
export const mayEnd = <E>(system: System<E>, state: State, moves: readonly Move[]): boolean =>
  moves.every((move) => system.optional?.(state, actorOf(move)));
