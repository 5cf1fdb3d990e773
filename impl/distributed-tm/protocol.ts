// The programs and properties of the distributed protocols. An agent is one transaction, and the first is the oldest.

import type { Checks, Listing, Protocol, Size } from '../../hw/machine/protocol.js';
import { keysOf } from '../../hw/machine/tm.js';
import { check } from '../../spec/check.js';
import { explain } from '../../spec/deciders/explain.js';
import type { Greedy } from './greedy.js';
import type { World } from './state.js';

type Maker = new (program: Listing) => Greedy;

export interface Distributed extends Protocol<World> {
  readonly distributed: true;
  rules(program: Listing): Greedy;
}

type Invariant = NonNullable<Checks<World>['invariant']>;
type Property = (rules: Greedy) => Invariant;

const singleCopy: Property =
  ({ objects }) =>
  ({ sites, network }) => {
    for (const [object, name] of objects.entries()) {
      const held = sites.filter(({ slots }) => slots[object].value !== null).length;
      const copies = held + network.filter((message) => message.kind === 'object' && message.object === object).length;
      if (copies !== 1)
        return `Required: each object is at one node or in one message. There are ${copies} of ${name}.`;
    }
    return undefined;
  };

const opacity: Property = () => {
  const opaque = new Set(['']);
  return ({ history }) => {
    if (opaque.has(history)) return undefined;
    const verdict = check(history, 'opacity');
    if (verdict.verdict === 'unknown') throw new Error(`the opacity of${history} was not decided`);
    if (verdict.verdict === 'violated') return `The history is${history}.\n${explain(verdict)}`;
    opaque.add(history);
    return undefined;
  };
};

const oldestWins: Property =
  () =>
  ({ oldestAborted }) =>
    oldestAborted ? 'Required: the oldest transaction is never aborted. T1 was.' : undefined;

const moveBound: Property = ({ objects, accesses }) => {
  const bound = 2 * (accesses.length - 1) - 1;
  return ({ moves: [count] }) =>
    objects.length === 1 && count > bound
      ? `Required: a lone object moves at most 2N - 1 = ${bound} times. It has moved ${count} times.`
      : undefined;
};

const priorityOrder: Property =
  () =>
  ({ sites }) => {
    const early = sites.findIndex(({ committed }, k) => k > 0 && committed && !sites[k - 1].committed);
    return early < 0 ? undefined : `Required: transactions commit oldest first. T${early} came before T${early - 1}.`;
  };

const every =
  (...properties: Property[]): Property =>
  (rules) => {
    const invariants = properties.map((property) => property(rules));
    return (world) => invariants.map((invariant) => invariant(world)).find(Boolean);
  };

/** That all commit is `deadlock-freedom`, which every search looks for. */
const PROPERTIES: Record<string, Property> = {
  'greedy-tm': every(singleCopy, opacity, oldestWins),
  'queued-tm': every(singleCopy, opacity, oldestWins, moveBound),
  'single-copy': singleCopy,
  'opaque-history': opacity,
  'oldest-wins': oldestWins,
  'move-bound': moveBound,
  'priority-order': priorityOrder,
};

export function malformed(program: Listing): string | undefined {
  if (program.flat().some((word) => !/^[ru][a-z]\d*$/.test(word)))
    return 'an operation is a read such as rx, or an update such as ux';
  const once = (words: readonly string[]): boolean => new Set(words.map((word) => word.slice(1))).size === words.length;
  return program.every((words) => words.length > 0 && once(words))
    ? undefined
    : 'a transaction uses one or more objects, each of them once';
}

export const operationsOf =
  (kinds: readonly string[]) =>
  (program: Listing, { vars }: Size): string[] =>
    keysOf(vars)
      .filter((key) => !program.at(-1)?.some((word) => word.slice(1) === key))
      .flatMap((key) => kinds.map((kind) => kind + key));

const findsLatest: Property =
  () =>
  ({ missed }) =>
    missed && `Required: a probe finds each record that had reached a whole quorum when it set out. ${missed}`;

/** For the protocols that keep records in a grid. */
export const OF_QUORUMS: Record<string, Property> = {
  'finds-latest': findsLatest,
  'quorum-tm': every(singleCopy, opacity, oldestWins, findsLatest),
};

/** Reads move an object as updates do, and show less, so only a protocol with copies is asked about them. */
export function protocolOf(
  name: string,
  Variant: Maker,
  kinds = ['u'],
  more: Record<string, Property> = {},
  exercises = ['commit', 'abort'],
): Distributed {
  const properties = Object.entries({ ...PROPERTIES, ...more }).map(([key, property]) => [
    key,
    (program: Listing) => ({ invariant: property(new Variant(program)) }),
  ]);
  return {
    id: name ? `distributed-tm/${name}` : 'distributed-tm',
    distributed: true,
    operations: operationsOf(kinds),
    malformed,
    rules: (program) => new Variant(program),
    properties: Object.fromEntries(properties),
    exercises,
  };
}
