// A model that reads better as guarded rules over an immutable state than as threads.
import { show } from './data.js';
import { ModelError, modelCode } from './errors.js';
import { Numbering } from './numbering.js';
import { type Actor, MAX_CHOICES, type Move, moveOf, type State, type System } from './system.js';

/** A rule whose guard is true, and what it does. */
export interface Transition<S> {
  readonly actor: string;
  /** In words. The first word is its kind, by which coverage is counted. */
  readonly action: string;
  readonly next: S;
}

/** A protocol running one program. Its states are plain data. */
export interface Rules<S> {
  /** The columns of a trace. */
  readonly actors: readonly string[];
  readonly initial: S;
  transitions(state: S): Iterable<Transition<S>>;
  /** What is left undone in a state without transitions, a line for each actor. Anything at all is a deadlock. */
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

export interface Size {
  readonly threads: number;
  readonly ops: number;
  readonly vars: number;
}

export interface Protocol<S = unknown> {
  readonly id: string;
  /** The words that may come next for the last agent of `program`, within `size`. It defines the programs searched. */
  operations(program: Listing, size: Size): readonly string[];
  /**
   * One program, with `alternatives` for words, whose runs include those of every program within `size`. The exhaustive
   * search takes it in their place, and so meets only once a state that many programs reach.
   */
  universal?(size: Size): Listing;
  /** Why this is not one of its programs, if it is not. Programs that are typed, generated or shrunk all pass through it. */
  malformed(program: Listing): string | undefined;
  rules(program: Listing): Rules<S>;
  /** The first is the default. Every search also looks for a deadlock, to which `deadlock-freedom` here can add. */
  readonly properties: Readonly<Record<string, (program: Listing) => Checks<S>>>;
  /** Kinds of action without which a search has shown nothing. */
  readonly exercises: readonly string[];
}

/** Makes the other models of a family: each is the reference with other rules. */
export const variantsOf =
  <S>(reference: Protocol<S>, separator = '/') =>
  (name: string, Variant: new (program: Listing) => Rules<S>): Protocol<S> => ({
    ...reference,
    id: reference.id + separator + name,
    rules: (program) => new Variant(program),
  });

/** Rules as a transition system. A state is one number, and an event is the kind of an action. */
export class RuleSystem<S> implements System<string> {
  readonly actors: readonly Actor[];
  readonly initial: State;
  private readonly states = new Numbering();
  /** The transitions of the state that was last asked about. */
  private current = { id: -1, transitions: new Map<Move, Transition<S>>() };

  constructor(private readonly rules: Rules<S>) {
    this.actors = rules.actors.map((name) => ({ name, lane: name }));
    this.initial = Int32Array.of(this.states.of(rules.initial));
  }

  /** The state as the rules see it. */
  view(state: State): S {
    return this.states.values[state[0]] as S;
  }

  moves(state: State): Move[] {
    return [...this.transitions(state).keys()];
  }

  step(state: State, move: Move, next: State): readonly string[] {
    const transition = this.transitions(state).get(move) as Transition<S>;
    next[0] = this.states.of(transition.next);
    return [transition.action.split(/[ :]/, 1)[0]];
  }

  describe(state: State, move: Move): string {
    return (this.transitions(state).get(move) as Transition<S>).action;
  }

  waiting(state: State): string[] {
    return modelCode('a rule', () => this.rules.waiting(this.view(state)));
  }

  inspect(state: State): Map<string, string> {
    const parts = modelCode('a rule', () => this.rules.inspect?.(this.view(state))) ?? (this.view(state) as object);
    return new Map(Object.entries(parts).map(([name, part]) => [name, typeof part === 'string' ? part : show(part)]));
  }

  private transitions(state: State): Map<Move, Transition<S>> {
    if (this.current.id === state[0]) return this.current.transitions;
    const transitions = new Map<Move, Transition<S>>();
    const counts = this.actors.map(() => 0);
    for (const transition of modelCode('a rule', () => [...this.rules.transitions(this.view(state))])) {
      const actor = this.rules.actors.indexOf(transition.actor);
      if (actor < 0) throw new ModelError(`'${transition.actor}' is not one of the actors`);
      if (counts[actor] === MAX_CHOICES)
        throw new ModelError(`${transition.actor} has more than ${MAX_CHOICES} transitions in one state`);
      transitions.set(moveOf(actor, counts[actor]++), transition);
    }
    this.current = { id: state[0], transitions };
    return transitions;
  }
}
