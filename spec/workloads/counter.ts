// A read of a counter lies between what had surely been added when it began, and what may have been when it returned
// (jepsen.checker/counter). Jepsen has no decrements; here one lowers each bound when an increment would raise the other.
import type { Operation } from '../linearizability/operation.js';
import { counted } from '../text.js';
import { cite, readsOf, violated, type WorkloadChecker } from './finding.js';

/** The sum of the amounts that happen by a time. */
function sums(adds: readonly Operation[], when: (add: Operation) => number): (time: number) => number {
  const sorted = adds.filter((add) => when(add) < Infinity).sort((a, b) => when(a) - when(b));
  const totals = [0];
  for (const { input } of sorted) totals.push(totals[totals.length - 1] + Number(input));
  return (time) => {
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (when(sorted[middle]) <= time) low = middle + 1;
      else high = middle;
    }
    return totals[low];
  };
}

export const counter: WorkloadChecker = (log) => {
  const reads = readsOf(log);
  if (reads.length === 0) return { lacks: 'no read of the counter succeeded' };
  const [up, down] = [1, -1].map((sign) => {
    const adds = log.operations.filter(({ f, input }) => f === 'add' && Math.sign(Number(input)) === sign);
    return {
      acknowledged: sums(adds, ({ returned }) => returned ?? Infinity),
      attempted: sums(adds, ({ invoked }) => invoked),
    };
  });
  const initial = Number(log.object?.initial);
  const faults = reads.flatMap((read) => {
    const [value, began, returned] = [Number(read.output), read.invoked, read.returned as number];
    const lower = initial + up.acknowledged(began) + down.attempted(returned);
    const upper = initial + up.attempted(returned) + down.acknowledged(began);
    const reason = `${cite(read)} read ${value}, which is not from ${lower} to ${upper}`;
    return value < lower || value > upper
      ? [{ anomaly: `read too ${value < lower ? 'low' : 'high'}`, reason, operations: [read] }]
      : [];
  });
  return faults.length > 0
    ? violated(
        'each read is at least what was acknowledged before it began, and at most what was attempted before it returned',
        faults,
      )
    : { summary: `Each of ${counted(reads.length, 'read')} lies within its bounds.` };
};
