// The verdict on one key. The general search goes first; where that is slow, what is known of the object takes turns with it.
import type { Budget } from '../deciders/budget.js';
import type { Violation } from '../deciders/violation.js';
import type { Operation, SequentialObject } from './operation.js';
import { isPlainQueue, linearizeQueue, queueViolation } from './queue.js';
import { callOf, KeySearch } from './search.js';
import { impasseViolation } from './violation.js';

/** Once the relaxed search has failed, the exact one gets this many turns to show that it fails sooner. */
const TURNS_OF_GRACE = 10;

/**
 * Gives each use of a call of unknown outcome an operation of its own, invoked in time. Returns the calls of which there are
 * too few for that.
 */
function allot(order: Operation[], operations: readonly Operation[]): Set<string> {
  const spare = new Map<string, Operation[]>();
  for (const each of operations.filter(({ returned }) => returned === undefined).sort((a, b) => b.invoked - a.invoked))
    if (!spare.get(callOf(each))?.push(each)) spare.set(callOf(each), [each]);
  const deadlines = order.map(({ returned }) => returned ?? Infinity);
  for (let at = order.length - 2; at >= 0; at--) deadlines[at] = Math.min(deadlines[at], deadlines[at + 1]);
  const scarce = new Set<string>();
  for (const [at, use] of order.entries()) {
    const own = use.returned === undefined ? spare.get(callOf(use))?.pop() : use;
    if (own && own.invoked <= deadlines[at]) order[at] = own;
    else scarce.add(callOf(use));
  }
  return scarce;
}

export class KeyJudge<State> {
  private readonly exact: KeySearch<State>;
  /**
   * Which of many crashed operations are used up is what makes a register hard. This search lets each take effect any
   * number of times, but for the `counted` calls. If it fails, so would the exact one. If it overdraws, it counts more.
   */
  private relaxed?: KeySearch<State>;
  private readonly counted = new Set<string>();
  private grace = TURNS_OF_GRACE;
  private outcome?: Operation[] | Violation;

  constructor(
    private readonly operations: readonly Operation[],
    private readonly object: SequentialObject<State>,
    private readonly budget: Budget,
  ) {
    this.exact = new KeySearch(operations, object, budget);
  }

  /** The time of the first return that has not been explained yet. */
  get reached(): number {
    const { outcome } = this;
    return !outcome ? this.exact.reached : Array.isArray(outcome) ? Infinity : (outcome.event?.index as number);
  }

  /** There is no linearization. */
  get exhausted(): boolean {
    return this.outcome !== undefined && !Array.isArray(this.outcome);
  }

  linearization(): Operation[] {
    return this.outcome as Operation[];
  }

  violation(): Violation {
    return this.outcome as Violation;
  }

  /** Searches on for a while, or until every return before `horizon` is explained. */
  advance(steps: number, horizon: number): void {
    const { exact, operations, object, budget } = this;
    exact.advance(steps, horizon);
    if (exact.reached === Infinity) this.outcome = exact.linearization();
    else if (exact.exhausted) this.outcome = impasseViolation(exact.impasse(), object);
    else if (exact.reached >= horizon) return;
    else if (isPlainQueue(operations, object))
      this.outcome = linearizeQueue(operations, budget) ?? queueViolation(operations, budget);
    else if (object.finite && operations.some(({ returned }) => returned === undefined)) this.relax(steps);
  }

  private relax(steps: number): void {
    const { operations, object, counted } = this;
    this.relaxed ??= new KeySearch(operations, object, this.budget, (call) => counted.has(call));
    const { relaxed } = this;
    relaxed.advance(steps, Infinity);
    if (relaxed.reached === Infinity) {
      const order = relaxed.linearization();
      const scarce = allot(order, operations);
      if (scarce.size === 0) this.outcome = order;
      for (const call of scarce) counted.add(call);
      this.relaxed = undefined;
    } else if (relaxed.exhausted && this.grace-- === 0) this.outcome = impasseViolation(relaxed.impasse(), object);
  }
}
