import * as E from 'fp-ts/lib/Either.js';
import type { Budget } from '../deciders/budget.js';
import { insist } from '../deciders/validate.js';
import type { Violation } from '../deciders/violation.js';
import { type Checked, refuse } from '../errors.js';
import { showKey } from '../history/formats/value.js';
import { listed, printable } from '../text.js';
import { isLinearization } from './definition.js';
import { canonical, type Operation, type SequentialObject } from './operation.js';
import { type Impasse, KeySearch } from './search.js';

const SHOWN = 8;

function shown(data: unknown): string {
  const text = printable(canonical(data));
  return text.length > 60 ? `...${text.slice(-57)}` : text;
}

export const showCall = ({ f, key, input, output, returned }: Operation): string =>
  [
    printable(f),
    key !== undefined && showKey(key),
    input !== undefined && shown(input),
    output !== undefined && `-> ${shown(output)}`,
    returned === undefined && '-> unknown',
  ]
    .filter(Boolean)
    .join(' ');

const showOperation = (operation: Operation): string =>
  `T${operation.id}, ${showCall(operation)}${operation.line ? ` (line ${operation.line})` : ''}`;

function violation<State>(
  { operation, concurrent, before, states }: Impasse<State>,
  object: SequentialObject<State>,
): Violation {
  const some = (items: readonly string[]): string[] =>
    items.length > SHOWN ? [...items.slice(0, SHOWN), `${items.length - SHOWN} more`] : [...items];
  const details = [
    `The object can then only be ${listed(some(states.map((state) => shown(object.key?.(state) ?? state))), 'or')}.`,
    ...(before ? [`The return before it is of ${showOperation(before)}.`] : []),
    ...some(concurrent.map(showOperation)).map((each) => `Still under way: ${each}.`),
  ];
  return {
    clause: 'some order of the operations respects real time, and the object returns in it what was observed',
    event: { index: operation.returned as number, token: showCall(operation), line: operation.line },
    core: [before ?? [], operation, concurrent]
      .flat()
      .map(({ id }) => id as number)
      .sort((a, b) => a - b),
    refutation: {
      kind: 'search',
      reason: `no order explains the return of ${showOperation(operation)} together with the returns before it`,
      details,
    },
  };
}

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
  const byKey = new Map<string | undefined, Operation[]>();
  for (const [at, each] of given.entries()) {
    const operation = { ...each, id: each.id ?? at };
    if (!byKey.get(each.key)?.push(operation)) byKey.set(each.key, [operation]);
  }
  const searches = [...byKey.values()].map((operations) => new KeySearch(operations, object, budget));

  // The keys take turns, so that a hard one does not hide a plain failure of another.
  let failed: KeySearch<State> | undefined;
  let extra = 0;
  for (let open = searches; open.length > 0 && extra < SECOND_OPINION; ) {
    for (const search of open) {
      search.advance(TURN, failed?.reached ?? Infinity);
      if (search.exhausted && search.reached < (failed?.reached ?? Infinity)) failed = search;
    }
    open = open.filter((search) => !search.exhausted && search.reached < (failed?.reached ?? Infinity));
    if (failed) extra += TURN * open.length;
  }
  if (failed) return violation(failed.impasse(), object);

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
    placed.size === order.length &&
    [...byKey.values()].flat().every((each) => each.returned === undefined || placed.has(each));
  insist(whole && isLinearization(order, object), 'a linearization');
  const ids = order.map(({ id }) => id as number);
  return { order: ids, committed: ids };
}
