// What the searches need to know of a model and a property. They know nothing of transactions.
import type fc from 'fast-check';
import type { State, Stepper, Symmetry, System } from '../../hw/machine/system.js';
import type { ProgressCondition } from '../../spec/properties/progress.js';
import type { Reduction } from './options.js';

export const DEADLOCK_FREEDOM = 'deadlock-freedom';

export const VIOLATED = -1;

/** An automaton over events, with numbered states and 0 the first. It is part of the state that is searched. */
export interface Monitor<E> {
  /** The state after the events of one step, or `VIOLATED`. */
  next(state: number, events: readonly E[]): number;
  /** May a run end in this state? */
  accepts?(state: number): boolean;
  /** Do all events that lead from `weak` to a violation also lead to one from `strict`? It may say no when in doubt. */
  covers?(strict: number, weak: number): boolean;
}

export interface Violation {
  /** How many events it takes to show, unless it takes the whole run. */
  readonly events?: number;
  readonly explanation: readonly string[];
}

/** A property of runs. The monitor is what the exhaustive search uses; `judge` decides the same from a whole run. */
export interface Oracle<E> {
  monitor?(): Monitor<E>;
  judge?(events: readonly E[], ended: boolean): Violation | undefined;
  /** What is wrong with a state, if anything. */
  invariant?(state: State): string | undefined;
  /** The same, of a state in which nothing can move. */
  final?(state: State): string | undefined;
  readonly liveness?: Liveness<E>;
}

/** A progress property, which only an endless run can violate. Workers are known by their numbers as actors. */
export interface Liveness<E> {
  readonly condition: ProgressCondition;
  unfinished(state: State): number[];
  /** Does this event complete a piece of work, or throw one away? */
  commits(event: E): boolean;
  aborts(event: E): boolean;
  /** Actors that go on even while one worker runs alone, such as store buffers. */
  ambient(actor: number): boolean;
  /** How many aborts may come before a worker starts to run alone. */
  readonly stemAborts: number;
  /** States count as the same when they differ only in clocks that the model has rewound. */
  readonly rewinds: boolean;
}

interface Reduced<E> {
  readonly stepper: Stepper<E>;
  readonly symmetry?: Symmetry<E>;
  /** A state of the monitor may stand for those that it covers. */
  readonly subsumption: boolean;
}

/** The runs of one program, or of many. */
export interface Space<P, E> extends Oracle<E> {
  readonly system: System<E>;
  /** A way to reach every violation and every deadlock through fewer states, without the reductions named. */
  reduced?(without: readonly Reduction[]): Reduced<E>;
  /** The program that a run with these events was running. */
  programOf(events: readonly E[]): P;
}

export type Coverage = Readonly<Record<string, number>>;

/** What must have happened for the runs to have been able to show a fault, and whether it has. */
export type Evidence = Readonly<Record<string, boolean>>;

/** Counts what a search has met. `M` is what it remembers along one path, which does not tell states apart. */
export interface Meter<E, M = unknown> {
  readonly start: M;
  readonly coverage: Coverage;
  record(memory: M, event: E): M;
  evidence(): Evidence;
}

/** Does this model have this property, on the programs `P` within some bounds? */
export interface Question<P = unknown, E = unknown> {
  readonly property: string;
  /** It is about endless runs, which no sample can show. */
  readonly liveness?: boolean;
  /** The programs that it is about, in words. */
  readonly scope: string;
  /** Shards of it have little work in common. */
  readonly divisible: boolean;
  /** Together, every run of every program of the shard. */
  spaces(): Iterable<Space<P, E>>;
  /** The runs of one program. Unless the caller `revisits` states, it gets plain execution without any caching. */
  fix(program: P, revisits: boolean): Space<P, E>;
  programs(): fc.Arbitrary<P>;
  meter(): Meter<E>;

  /** Programs a little simpler than this one. */
  shrink(program: P): Iterable<P>;
  /** The same question on only smaller programs than this one, smallest first. */
  narrow?(program: P): Iterable<Question<P, E>>;

  printProgram(program: P): string;
  parseProgram(text: string): P;
  /** A label for each event, where it needs one. */
  printEvents(events: readonly E[]): (string | undefined)[];
  /** For a TM, the history in the text notation. */
  printHistory?(events: readonly E[]): string;
}
