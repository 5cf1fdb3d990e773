// What it means for transactions to wait for one another correctly.
import type { Event, Key, Value } from '../history/history.js';

/** What a transaction needs of the committed state before it can go on: `key`, less `minus`, is at least `atLeast`. */
export interface Condition {
  readonly key: Key;
  readonly minus?: Key;
  readonly atLeast: number;
  /** The condition variable by which those who make it true say so, where the TM has such things. */
  readonly variable: string;
}

export const keysIn = ({ key, minus }: Condition): Key[] => (minus === undefined ? [key] : [key, minus]);

export const satisfied = ({ key, minus, atLeast }: Condition, get: (key: Key) => Value): boolean =>
  Number(get(key)) - (minus === undefined ? 0 : Number(get(minus))) >= atLeast;

export interface Sleeper {
  readonly thread: number;
  readonly condition: Condition;
}

/** No lost wake-up: when nothing can move any more, nobody is waiting for a condition that holds. These are. */
export const lostWakeUps = (sleepers: readonly Sleeper[], get: (key: Key) => Value): Sleeper[] =>
  sleepers.filter(({ condition }) => satisfied(condition, get));

/** The request to commit, and its answer, are marked when the attempt ends only in order to wait. */
export type Marked = Event & { readonly waits?: boolean };

/** Waiting leaves no effect: the history is opaque with each event seen so, as if every attempt that waits had aborted. */
export function withoutEffect(event: Marked): Event {
  if (!event.waits) return event;
  return { type: event.type === 'tryCommit' ? 'tryAbort' : 'aborted', tx: event.tx };
}
