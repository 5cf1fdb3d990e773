// One run of a protocol in which steps take time. Of those that are possible, the one that is due first is taken.
import { ModelError } from '../../hw/machine/errors.js';
import type { Greedy } from './greedy.js';
import type { Step } from './state.js';

/** Nodes after the last transaction's are homes, or elements of the grid. */
interface Costs {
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

/** Ends when all have committed. */
export function* timedRun(rules: Greedy, costs: Costs): Generator<Moment> {
  const { distance, locate = distance, work } = costs;
  let [world, time, travel, due] = [rules.initial, 0, 0, new Map<string, number>()];
  const duration = ({ action, node, message }: Step): number => {
    if (message) return (message.kind === 'request' ? locate : distance)(message.from, message.to);
    return action === 'commit' ? 0 : work(node);
  };
  while (rules.waiting(world).length > 0) {
    const steps = [...rules.transitions(world)];
    if (steps.length === 0) throw new ModelError(`deadlock: ${rules.waiting(world).slice(0, 4).join('; ')}`);
    const times = steps.map((step) => due.get(step.cause) ?? time + duration(step));
    time = Math.min(...times);
    const step = steps[times.indexOf(time)];
    due = new Map(steps.map(({ cause }, i) => [cause, times[i]]));
    due.delete(step.cause);
    if (step.message?.kind === 'object') travel += duration(step);
    world = step.next;
    yield { step, time, travel };
  }
}
