import { excerpt } from '../../spec/text.js';
import { show } from './data.js';
import { ModelError, modelCode } from './errors.js';
import { isPrimitive, Numbering } from './numbering.js';
import type { Rules, Transition } from './protocol.js';
import { type Actor, MAX_CHOICES, type Move, moveOf, type State, type System } from './system.js';

/** Rules as a transition system. A state is one number, and an event is the kind of an action. */
export class RuleSystem<S> implements System<string> {
  readonly actors: readonly Actor[];
  readonly initial: State;
  private readonly states = new Numbering();
  /** The transitions of the state that was last asked about. */
  private current = { id: -1, transitions: new Map<Move, Transition<S>>() };

  /** The kind of each step is added to `taken`. */
  constructor(
    private readonly rules: Rules<S>,
    private readonly taken: Set<string>,
  ) {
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
    const [kind] = transition.action.split(/[ :]/, 1);
    this.taken.add(kind);
    return [kind];
  }

  describe(state: State, move: Move): string {
    return (this.transitions(state).get(move) as Transition<S>).action;
  }

  waiting(state: State): string[] {
    return modelCode('a rule', () => this.rules.waiting(this.view(state)));
  }

  inspect(state: State): Map<string, string> {
    const shown = modelCode('a rule', () => this.rules.inspect?.(this.view(state))) ?? this.view(state);
    const parts = isPrimitive(shown) ? { state: shown } : (shown as object);
    return new Map(Object.entries(parts).map(([name, part]) => [name, typeof part === 'string' ? part : show(part)]));
  }

  private transitions(state: State): Map<Move, Transition<S>> {
    if (this.current.id === state[0]) return this.current.transitions;
    const transitions = new Map<Move, Transition<S>>();
    const counts = this.actors.map(() => 0);
    for (const transition of modelCode('a rule', () => [...this.rules.transitions(this.view(state))])) {
      const actor = this.rules.actors.indexOf(transition.actor);
      if (actor < 0) throw new ModelError(`'${excerpt(transition.actor)}' is not one of the actors`);
      if (counts[actor] === MAX_CHOICES)
        throw new ModelError(`${transition.actor} has more than ${MAX_CHOICES} transitions in one state`);
      transitions.set(moveOf(actor, counts[actor]++), transition);
    }
    this.current = { id: state[0], transitions };
    return transitions;
  }
}
