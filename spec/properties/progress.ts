// Progress. Only a run that never ends can fail to make it, and in a finite state space such a run is a stem and a loop.
import type { History } from '../history/history.js';

/** No transaction aborts unless its client asks it to. */
export const neverAborts = ({ events }: History): boolean =>
  events.every(
    ({ type, tx }) => type !== 'aborted' || events.some((event) => event.type === 'tryAbort' && event.tx === tx),
  );

/** What happens in the part of a run that repeats for ever. A loop without steps stands for a run that is stuck. */
interface Loop<Process> {
  /** Those that have a transaction to commit. */
  readonly unfinished: readonly Process[];
  readonly stepping: readonly Process[];
  /** Those that cannot take a step at some point of it. */
  readonly blocked: readonly Process[];
  readonly committing: readonly Process[];
}

/** Weak fairness: whoever can always take a step does. */
const fair = <P>({ unfinished, stepping, blocked }: Loop<P>): boolean =>
  unfinished.every((p) => stepping.includes(p) || blocked.includes(p));

const failing = <P>({ unfinished, committing }: Loop<P>): P[] => unfinished.filter((p) => !committing.includes(p));

/** For each condition: what it asks, and the processes that a loop lets down. */
export const progressConditions = {
  'obstruction-freedom': {
    clause: 'a thread that runs alone, and retries, commits',
    victims: <P>(loop: Loop<P>): P[] =>
      failing(loop).filter(
        (p) => loop.stepping.every((q) => q === p) && (loop.stepping.includes(p) || loop.blocked.includes(p)),
      ),
  },
  'livelock-freedom': {
    clause: 'in every fair run, some thread commits',
    victims: <P>(loop: Loop<P>): P[] => (fair(loop) && loop.committing.length === 0 ? failing(loop) : []),
  },
  'starvation-freedom': {
    clause: 'in every fair run, every thread commits',
    victims: <P>(loop: Loop<P>): P[] => (fair(loop) ? failing(loop) : []),
  },
};

export type ProgressCondition = keyof typeof progressConditions;
