import * as E from 'fp-ts/lib/Either.js';
import type { Budget } from '../deciders/budget.js';
import { insist } from '../deciders/validate-order.js';
import type { Violation } from '../deciders/violation.js';
import { type Checked, refuse } from '../errors.js';
import { isLinearization } from './definition.js';
import { KeyJudge } from './judge.js';
import { byKey, type Operation, type SequentialObject } from './operation.js';

export function wellTimed(operations: readonly Operation[]): Checked<readonly Operation[]> {
  const at = operations.findIndex(
    ({ invoked, returned }) =>
      !Number.isFinite(invoked) || (returned !== undefined && !(returned >= invoked && returned < Infinity)),
  );
  return at < 0
    ? E.right(operations)
    : refuse(`operation ${at} needs a time 'invoked', and if it returned, a time 'returned' that is no earlier`);
}

const TURN = 2000;
/** Once one key has failed, the others get this many steps to show that they failed sooner. */
const SECOND_OPINION = 500_000;

/** A linearization, or the first return that none explains. */
export function linearize<State>(
  given: readonly Operation[],
  object: SequentialObject<State>,
  budget: Budget,
): { order: number[]; committed: number[] } | Violation {
  const operations = given.map((each, at) => (each.id === undefined ? { ...each, id: at } : each));
  const searches = byKey(operations).map((own) => new KeyJudge(own, object, budget));

  // The keys take turns, so that a hard one does not hide a plain failure of another.
  let failed: KeyJudge<State> | undefined;
  let extra = 0;
  for (let open = searches; open.length > 0 && extra < SECOND_OPINION; ) {
    for (const search of open) {
      search.advance(TURN, failed?.reached ?? Infinity);
      if (search.exhausted && search.reached < (failed?.reached ?? Infinity)) failed = search;
    }
    open = open.filter((search) => !search.exhausted && search.reached < (failed?.reached ?? Infinity));
    if (failed) extra += TURN * open.length;
  }
  if (failed) return failed.violation();

  // Each operation takes effect as early as its own key allows, which merges the keys in real time.
  const timed = searches.flatMap((search) => {
    let time = -Infinity;
    return search.linearization().map((operation) => {
      time = Math.max(time, operation.invoked);
      return { operation, time };
    });
  });
  const order = timed.sort((a, b) => a.time - b.time).map(({ operation }) => operation);
  const placed = new Set(order);
  const whole =
    placed.size === order.length && operations.every((each) => each.returned === undefined || placed.has(each));
  insist(whole && isLinearization(order, object), 'a linearization');
  const ids = order.map(({ id }) => id as number);
  return { order: ids, committed: ids };
}
