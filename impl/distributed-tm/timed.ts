// Runs of a protocol in which steps take time. Of those that are possible, the one that is due first is taken.
import { ModelError } from '../../hw/machine/errors.js';
import type { Greedy } from './greedy.js';
import type { Step, World } from './state.js';

/** Nodes after the last transaction's are homes, or elements of the grid. */
export interface Costs {
  distance(from: number, to: number): number;
  /** The time that a request takes, where it is not the distance. */
  locate?(from: number, to: number): number;
  /** The time of each access of a transaction. A commit takes none. */
  work(node: number): number;
}

export interface Moment {
  readonly step: Step;
  readonly time: number;
  /** The distance that objects have covered so far. */
  readonly travel: number;
}

/** A state of a timed run. */
export interface Clocked {
  readonly world: World;
  readonly time: number;
  readonly travel: number;
  /** When each step that is under way will be done, by its cause. */
  readonly due: readonly (readonly [cause: string, time: number])[];
}

export const started = ({ initial }: Greedy): Clocked => ({ world: initial, time: 0, travel: 0, due: [] });

/** The steps that are due first. There are none once all have committed. */
export function dueFirst(rules: Greedy, costs: Costs, now: Clocked): { step: Step; next: Clocked }[] {
  const { distance, locate = distance, work } = costs;
  const duration = ({ action, node, message }: Step): number => {
    if (message) return (message.kind === 'request' ? locate : distance)(message.from, message.to);
    return action === 'commit' ? 0 : work(node);
  };
  const steps = rules.waiting(now.world).length > 0 ? [...rules.transitions(now.world)] : [];
  const known = new Map(now.due);
  const due = steps.map((step) => [step.cause, known.get(step.cause) ?? now.time + duration(step)] as const);
  const time = Math.min(...due.map(([, at]) => at));
  return steps
    .filter((_, i) => due[i][1] === time)
    .map((step) => {
      const travel = now.travel + (step.message?.kind === 'object' ? duration(step) : 0);
      return { step, next: { world: step.next, time, travel, due: due.filter(([cause]) => cause !== step.cause) } };
    });
}

/** It takes the first of the steps that are due together. */
export function* timedRun(rules: Greedy, costs: Costs): Generator<Moment> {
  for (let now = started(rules); rules.waiting(now.world).length > 0; ) {
    const [first] = dueFirst(rules, costs, now);
    if (!first) throw new ModelError(`deadlock: ${rules.waiting(now.world).slice(0, 4).join('; ')}`);
    now = first.next;
    yield { step: first.step, time: now.time, travel: now.travel };
  }
}
