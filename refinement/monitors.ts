import { type Monitor, VIOLATED } from './question.js';

export interface Automaton<S, E> {
  readonly start: S;
  /** `undefined` when the event violates the property. */
  step(state: S, event: E): S | undefined;
  /** States with equal keys accept the same continuations. Without a key, no two are merged. */
  key?(state: S): string;
}

/** Numbers the states of a pure automaton, and remembers its transitions. A system gives equal events as one object. */
export function memoized<S, E>({ start, step, key }: Automaton<S, E>): Monitor<E> {
  const states: S[] = [];
  const ids = new Map<string, number>();
  const transitions: Map<E, number>[] = [];
  const number = (state: S): number => {
    const name = key?.(state);
    const known = name === undefined ? undefined : ids.get(name);
    if (known !== undefined) return known;
    if (name !== undefined) ids.set(name, states.length);
    transitions.push(new Map());
    return states.push(state) - 1;
  };
  const follow = (state: number, event: E): number => {
    if (state === VIOLATED) return VIOLATED;
    let target = transitions[state].get(event);
    if (target === undefined) {
      const next = step(states[state], event);
      target = next === undefined ? VIOLATED : number(next);
      transitions[state].set(event, target);
    }
    return target;
  };
  number(start);
  return { next: (state, events) => events.reduce(follow, state) };
}

/** Keeps every event, so it is exact for any property, and merges no two histories. */
export const wholeHistory = <E>(accepts: (events: readonly E[]) => boolean): Monitor<E> =>
  memoized<readonly E[], E>({
    start: [],
    step: (events, event) => (accepts([...events, event]) ? [...events, event] : undefined),
  });
