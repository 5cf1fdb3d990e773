// A queue is hard for the general search, which tries every order of the items in it. But items leave in the order in which
// they came, so it is enough to order the items, with each enqueue and dequeue as early as it can be. What is in the queue
// is then no part of the state, and where no item is enqueued twice, there is never a wrong move to take back.
import { Bits, backtrack } from '../deciders/backtrack.js';
import type { Budget } from '../deciders/budget.js';
import { minimize } from '../deciders/core.js';
import type { Violation } from '../deciders/violation.js';
import { fifo } from './objects.js';
import { canonical, type Operation, type SequentialObject } from './operation.js';
import { showOperation, some, violationAt } from './violation.js';

const end = ({ returned }: Operation): number => returned ?? Infinity;
const itemOf = ({ f, input, output }: Operation): string => canonical(f === 'enqueue' ? input : output);

/** It starts empty, and what a dequeue returns says whether it was. */
export const isPlainQueue = <State>(operations: readonly Operation[], object: SequentialObject<State>): boolean =>
  object.apply === (fifo as unknown) &&
  (object.initial as unknown[]).length === 0 &&
  operations.every(({ f, input, output, returned }) =>
    f === 'enqueue'
      ? (input ?? null) !== null && output === undefined
      : f === 'dequeue' && (returned === undefined || output !== undefined),
  );

/** Enqueues or dequeues, in the order of their invocations. */
class Side {
  readonly items: string[];
  readonly placed: Bits;
  private first = 0;

  constructor(readonly all: readonly Operation[]) {
    this.items = all.map(itemOf);
    this.placed = new Bits(all.length);
  }

  /** The earliest return of those that are left, and those that are invoked by then. */
  open(): { deadline: number; open: number[] } {
    const { all, placed } = this;
    while (this.first < all.length && placed.has(this.first)) this.first++;
    const open: number[] = [];
    let deadline = Infinity;
    for (let i = this.first; i < all.length && all[i].invoked <= deadline; i++) {
      if (placed.has(i)) continue;
      open.push(i);
      deadline = Math.min(deadline, end(all[i]));
    }
    return { deadline, open };
  }

  flip(i: number | undefined): void {
    if (i === undefined) return;
    this.placed.flip(i);
    this.first = Math.min(this.first, i);
  }
}

/** The next item, or a dequeue that finds none. Without `dequeue`, one of unknown outcome takes the item. */
interface Move {
  readonly enqueue?: number;
  readonly dequeue?: number;
  readonly enters: number;
  readonly leaves: number;
}

export function linearizeQueue(operations: readonly Operation[], budget: Budget): Operation[] | undefined {
  const sorted = operations.toSorted((a, b) => a.invoked - b.invoked);
  const dequeues = new Side(sorted.filter((each) => each.f === 'dequeue' && end(each) < Infinity));
  const taken = new Set(dequeues.items);
  const enqueues = new Side(
    sorted.filter((each) => each.f === 'enqueue' && (end(each) < Infinity || taken.has(itemOf(each)))),
  );
  const crashed = sorted.filter((each) => each.f === 'dequeue' && end(each) === Infinity);
  const distinct = new Set(enqueues.items).size === enqueues.all.length;
  /** Of the items that nobody is seen to take, the first to be in the way is the first to have been enqueued for sure. */
  const unseen = [...enqueues.all.keys()]
    .filter((i) => !taken.has(enqueues.items[i]))
    .sort((a, b) => end(enqueues.all[a]) - end(enqueues.all[b]));
  const timeline: { operation: Operation; time: number }[] = [];
  let [entered, left, lost, missing] = [-Infinity, -Infinity, 0, dequeues.all.length];

  function possible(): Move[] {
    const [ins, outs] = [enqueues.open(), dequeues.open()];
    budget.spend(ins.open.length * outs.open.length);
    const found: Move[] = [];
    for (const dequeue of outs.open) {
      const time = Math.max(left, dequeues.all[dequeue].invoked);
      if (dequeues.all[dequeue].output === null && time <= ins.deadline)
        found.push({ dequeue, enters: time, leaves: time });
    }
    // Finding the queue empty as soon as that can be takes nothing from the others.
    if (found.length > 0) return found.slice(0, 1);
    for (const enqueue of ins.open) {
      const enters = Math.max(entered, enqueues.all[enqueue].invoked);
      const by = ({ invoked }: Operation, dequeue?: number): void =>
        void found.push({ enqueue, dequeue, enters, leaves: Math.max(left, enters, invoked) });
      for (const dequeue of outs.open)
        if (dequeues.items[dequeue] === enqueues.items[enqueue]) by(dequeues.all[dequeue], dequeue);
      if (lost < crashed.length && (distinct ? enqueue === unseen[lost] : end(enqueues.all[enqueue]) < Infinity))
        by(crashed[lost]);
    }
    const timely = found.filter(({ leaves }) => leaves <= outs.deadline);
    if (distinct) return timely.sort((a, b) => a.leaves - b.leaves).slice(0, 1);
    const due = (side: Side, i?: number): number => (i === undefined ? Infinity : end(side.all[i]));
    return timely.sort(
      (a, b) =>
        due(dequeues, a.dequeue) - due(dequeues, b.dequeue) || due(enqueues, a.enqueue) - due(enqueues, b.enqueue) || 0,
    );
  }

  function* moves(): Generator<void> {
    const [before, { length }] = [[entered, left, lost, missing], timeline];
    for (const { enqueue, dequeue, enters, leaves } of possible()) {
      if (enqueue !== undefined) timeline.push({ operation: enqueues.all[enqueue], time: enters });
      timeline.push({ operation: dequeue === undefined ? crashed[lost++] : dequeues.all[dequeue], time: leaves });
      if (dequeue !== undefined) missing--;
      [entered, left] = [enters, leaves];
      enqueues.flip(enqueue);
      dequeues.flip(dequeue);
      yield;
      enqueues.flip(enqueue);
      dequeues.flip(dequeue);
      [entered, left, lost, missing] = before;
      timeline.length = length;
    }
  }

  const key = (): string =>
    distinct ? String(timeline.length) : `${enqueues.placed} ${dequeues.placed} ${entered} ${left}`;
  if (!backtrack({ solved: () => missing === 0, key, moves }, budget)) return undefined;
  for (const [i, operation] of enqueues.all.entries())
    if (!enqueues.placed.has(i) && end(operation) < Infinity)
      timeline.push({ operation, time: Math.max(entered, operation.invoked) });
  return timeline.sort((a, b) => a.time - b.time).map(({ operation }) => operation);
}

/** The operations as they stood at a time. */
const asOf = (operations: readonly Operation[], time: number): Operation[] =>
  operations
    .filter(({ invoked }) => invoked <= time)
    .map((each) => (end(each) > time ? { ...each, returned: undefined } : each));

const STEPS_TO_EXPLAIN = 300_000;

/** For operations without a linearization: the first return that goes wrong, and the few items that show it. */
export function queueViolation(operations: readonly Operation[], budget: Budget): Violation {
  const returns = operations.filter((each) => end(each) < Infinity).sort((a, b) => end(a) - end(b));
  const fails = (part: readonly Operation[]): boolean =>
    budget.optional(STEPS_TO_EXPLAIN + 100 * part.length, (steps) => !linearizeQueue(part, steps)) === true;
  let [good, bad] = [-1, returns.length - 1];
  while (good + 1 < bad) {
    const middle = (good + bad) >> 1;
    if (fails(asOf(operations, end(returns[middle])))) bad = middle;
    else good = middle;
  }
  // Taking away an item, with all its operations, leaves a queue a queue.
  const [groups, crashed] = [new Map<unknown, Operation[]>(), [] as Operation[]];
  for (const each of asOf(operations, end(returns[bad]))) {
    const group = each.output === null ? each : itemOf(each);
    if (each.f === 'dequeue' && end(each) === Infinity) crashed.push(each);
    else if (!groups.get(group)?.push(each)) groups.set(group, [each]);
  }
  const core = minimize([...groups.values()], (kept) => fails([...kept.flat(), ...crashed]))
    .flat()
    .sort((a, b) => a.invoked - b.invoked);
  const when = (each: Operation): string =>
    `${showOperation(each)}, from ${each.invoked}${end(each) < Infinity ? ` to ${each.returned}` : ' on'}.`;
  // A dequeue that was under way may have turned out to take another item, and then it went wrong sooner.
  const last = core.filter((each) => end(each) < Infinity).reduce((a, b) => (end(b) > end(a) ? b : a));
  return violationAt(last, core, ['No queue could do just these, at these times:', ...some(core.map(when))]);
}
