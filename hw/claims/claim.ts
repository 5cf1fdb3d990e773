// A claim is data. The CLI, the test suites and the manual all read the same ones.

import type { Protocol } from '../machine/protocol.js';
import type { TmModel } from '../machine/tm.js';
import type { Bounds, Query } from './query.js';

export type Model = TmModel | Protocol;

type Kind = 'reference' | 'as-published' | 'mutant';

export interface Claim extends Query {
  readonly model: string;
  readonly property: string;
  readonly expected: 'holds' | 'violated';
  /** Where the expectation comes from: a paper or an argument, never the checker's own output. */
  readonly source: string;
  /** Beyond these it is known to be false, so a deep run goes no further. */
  readonly atMost?: Partial<Pick<Bounds, 'threads' | 'ops'>>;
  /** For a fault of a variant: the reference that is free of it, where that is not the one with the most code in common. */
  readonly against?: string;
  /** It takes long, so only the deep profile asks it, and as it stands. */
  readonly deep?: boolean;
}

export const familyOf = (id: string): string => id.split('/')[0];

type Expectation = Omit<Claim, 'model'>;

export interface Entry {
  readonly model: Model;
  readonly kind: Kind;
  readonly claims: readonly Claim[];
  readonly deepClaims: readonly Claim[];
}

const entry =
  (kind: Kind) =>
  (model: Model, ...expectations: (Expectation | Expectation[])[]): Entry => {
    const all = expectations.flat().map((expectation) => ({ model: model.id, ...expectation }));
    return { model, kind, claims: all.filter(({ deep }) => !deep), deepClaims: all.filter(({ deep }) => deep) };
  };

export const reference = entry('reference');
export const asPublished = entry('as-published');
export const mutant = entry('mutant');

const expecting =
  (expected: Claim['expected']) =>
  (
    property: string,
    source: string,
    options: Query & Pick<Claim, 'atMost' | 'deep' | 'against'> = {},
  ): Expectation => ({
    exhaustive: true,
    ...options,
    property,
    expected,
    source,
  });

/** By default at 2 threads x 2 operations, under SC, exhaustively. */
export const holds = expecting('holds');
/** Give the smallest bounds at which it fails, and no schedule: the search must find that. */
export const fails = expecting('violated');

export const SAMPLED: Query = { exhaustive: false, threads: 3, txns: 2, ops: 3, retries: 1, runs: 500 };

/** The producer/consumer queue, whose transactions depend on what they read, abort when they cannot go on, and retry. */
export const queue = [
  holds('fifo', 'strict serializability implies it', { retries: 1 }),
  holds('fifo', 'strict serializability implies it', { ...SAMPLED, runs: 100 }),
];

/** What is asked of every reference TM: proofs at small bounds under both memory models, and samples at larger ones. */
export const everywhere = (property: string, source: string, options: Query = {}): Expectation[] => [
  holds(property, source, options),
  holds(property, source, { ...options, memory: 'tso' }),
  holds(property, source, { ...options, ...SAMPLED }),
  holds(property, source, { ...options, ...SAMPLED, memory: 'tso', threads: 4, txns: 1, values: 3 }),
];

/** What is asked of a family's main reference besides: proofs with a second transaction on a thread, and with a third thread. */
export const further = (property: string, source: string, options: Query & Pick<Claim, 'deep'> = {}): Expectation[] => [
  holds(property, source, { ops: 1, ...options, txns: 2 }),
  holds(property, source, { ops: 1, ...options, threads: 3 }),
];
