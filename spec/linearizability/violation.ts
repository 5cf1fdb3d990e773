// What to tell the user when operations have no linearization.
import type { Violation } from '../deciders/violation.js';
import { showKey } from '../history/formats/value.js';
import { listed, printable } from '../text.js';
import { canonical, type Operation, type SequentialObject } from './operation.js';
import type { Impasse } from './search.js';

const SHOWN = 8;

export function shown(data: unknown): string {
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

export const showOperation = (operation: Operation): string =>
  `T${operation.id}, ${showCall(operation)}${operation.line ? ` (line ${operation.line})` : ''}`;

const LINEARIZABLE = 'some order of the operations respects real time, and the object returns in it what was observed';

export const some = (items: readonly string[]): string[] =>
  items.length > SHOWN ? [...items.slice(0, SHOWN), `${items.length - SHOWN} more`] : [...items];

export function impasseViolation<State>(
  { operation, concurrent, before, states }: Impasse<State>,
  object: SequentialObject<State>,
): Violation {
  const details = [
    `The object can then only be ${listed(some(states.map((state) => shown(object.key?.(state) ?? state))), 'or')}.`,
    ...(before ? [`The return before it is of ${showOperation(before)}.`] : []),
    ...some(concurrent.map(showOperation)).map((each) => `Still under way: ${each}.`),
  ];
  return violationAt(operation, [before ?? [], concurrent].flat(), details);
}

/** `operation` is the first to return that no linearization gets past. */
export const violationAt = (
  operation: Operation,
  others: readonly Operation[],
  details: readonly string[],
): Violation => ({
  clause: LINEARIZABLE,
  event: { index: operation.returned as number, token: showCall(operation), line: operation.line },
  core: idsOf([operation, ...others]),
  refutation: {
    kind: 'search',
    reason: `no order explains the return of ${showOperation(operation)} together with the returns before it`,
    details,
  },
});

export const idsOf = (operations: readonly Operation[]): number[] =>
  [...new Set(operations.map(({ id }) => id as number))].sort((a, b) => a - b);
