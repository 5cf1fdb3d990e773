import { type Monitor, VIOLATED } from './question.js';

interface Automaton<S, E> {
  readonly start: S;
  /** `undefined` when the event violates the property. */
  step(state: S, event: E): S | undefined;
  /** May a run end here? By default it may. */
  accepts?(state: S): boolean;
  /** States with equal keys accept the same continuations. Without a key, no two are merged. */
  key?(state: S): string;
}

/** Numbers the states of a pure automaton, and remembers its transitions. A system gives equal events as one object. */
export function memoized<S, E>({ start, step, key, accepts }: Automaton<S, E>): Monitor<E> {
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
  return {
    next: (state, events) => events.reduce(follow, state),
    accepts: accepts && ((state) => accepts(states[state])),
  };
}

interface OnHistories<E> {
  /** Asked after each event. */
  holds?(events: readonly E[]): boolean;
  /** Asked at the end of each run. */
  accepts?(events: readonly E[]): boolean;
  /** All that those will ever depend on. Without it no two histories merge, which is exact for any property. */
  key?(events: readonly E[]): string;
}

/** A monitor that keeps the events themselves. */
export const keepingHistory = <E>({ holds, accepts, key }: OnHistories<E>): Monitor<E> =>
  memoized<readonly E[], E>({
    start: [],
    step: (events, event) => (holds?.([...events, event]) === false ? undefined : [...events, event]),
    accepts,
    key,
  });
