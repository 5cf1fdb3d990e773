// A model that reads better as guarded rules over an immutable state than as threads.

/** A rule whose guard is true, and what it does. */
export interface Transition<S> {
  readonly actor: string;
  /** In words. The first word is its kind, by which coverage is counted. */
  readonly action: string;
  readonly next: S;
}

/** A protocol running one program. Its states are plain data. */
export interface Rules<S> {
  /** The columns of a trace, and those to whom a run is fair. */
  readonly actors: readonly string[];
  readonly initial: S;
  transitions(state: S): Iterable<Transition<S>>;
  /** What is left undone in a state, a line for each actor. In a state without transitions, anything at all is a deadlock. */
  waiting(state: S): string[];
  /** The named parts of a state, for people. By default, its fields. */
  inspect?(state: S): Readonly<Record<string, unknown>>;
}

/** For each agent, its operations, as words. */
export type Listing = readonly (readonly string[])[];

/** In a protocol with a `universal` program, the word `a/b` leaves the agent to choose `a` or `b` when it gets there. */
export const alternatives = (word: string): string[] => word.split('/');

/** What is wrong with a state, in a sentence or two, if anything. */
export interface Checks<S> {
  invariant?(state: S): string | undefined;
  /** Asked where nothing can move and nothing is waiting. */
  final?(state: S): string | undefined;
  /** The property is about the runs that finish, and a deadlock is no finding against it. */
  readonly mayDeadlock?: boolean;
}

/**
 * What a run owes an actor. `weak`: it moves in the end if it always can. `strong`: it moves in the end if it can again
 * and again. `none`: it may never move, as a fault may never happen.
 */
export type Fairness = 'weak' | 'strong' | 'none';

/** In every fair run, each goal that is ever pending is later met. */
export interface Goals<S> {
  /** The goals that are still to be met, such as `client 1 commits`. A goal is known by its words. */
  pending(state: S): readonly string[];
  /** By default, `weak` for all. */
  fairness?(actor: string): Fairness;
}

export interface Size {
  readonly threads: number;
  readonly ops: number;
  readonly vars: number;
}

export interface Protocol<S = unknown> {
  readonly id: string;
  /**
   * The words that may come next for the last agent of `program`, within `size`. It defines the programs searched.
   * Without it, agents have no words, and a program only says how many there are.
   */
  operations?(program: Listing, size: Size): readonly string[];
  /**
   * One program, with `alternatives` for words, whose runs include those of every program within `size`. The exhaustive
   * search takes it in their place, and so meets only once a state that many programs reach.
   */
  universal?(size: Size): Listing;
  /**
   * Why this is not one of its programs, if it is not. Programs that are typed, generated or shrunk all pass through it.
   * By default, its programs are those that `operations` can spell.
   */
  malformed?(program: Listing): string | undefined;
  rules(program: Listing): Rules<S>;
  /** The first is the default. Every search also looks for a deadlock, to which `deadlock-freedom` here can add. */
  readonly properties?: Readonly<Record<string, (program: Listing) => Checks<S>>>;
  /** Properties of endless runs. Unless it is defined here, `livelock-freedom` asks that in the end nothing is `waiting`. */
  readonly progress?: Readonly<Record<string, (program: Listing) => Goals<S>>>;
  /** Its runs never end. No sample could pass, so it is always searched exhaustively. */
  readonly endless?: boolean;
  /** Kinds of action without which a search has shown nothing. `a/b` asks for either. */
  readonly exercises?: readonly string[];
}

/** Makes the other models of a family: each is the reference with other rules. */
export const variantsOf =
  <S>(reference: Protocol<S>, separator = '/') =>
  (name: string, Variant: new (program: Listing) => Rules<S>): Protocol<S> => ({
    ...reference,
    id: reference.id + separator + name,
    rules: (program) => new Variant(program),
  });
