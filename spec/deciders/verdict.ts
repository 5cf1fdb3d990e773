import type { Criterion } from '../criteria/definitions.js';
import type { Key, TxId } from '../history/history.js';

/**
 * `before` must come earlier than `after` in the serial order. Under snapshot isolation it must commit before the snapshot
 * of `after`; but for `rw`, only its own snapshot comes before that commit.
 */
export interface Constraint {
  readonly before: TxId;
  readonly after: TxId;
  readonly kind: 'real-time' | 'session' | 'wr' | 'rw' | 'ww';
  readonly key?: Key;
  readonly reason: string;
  /** Where the two sides are in the file. */
  readonly lines?: readonly number[];
}

export interface Case {
  readonly assumption: string;
  readonly refutation: Refutation;
}

/** Why no serial order exists. */
export type Refutation =
  /** No order could explain this read. `writers` wrote the value, but not so that others may see it. */
  | {
      readonly kind: 'read';
      readonly tx: TxId;
      readonly key: Key;
      readonly writers: readonly TxId[];
      readonly anomaly: string;
      readonly lines?: readonly number[];
      readonly reason: string;
    }
  /** `constraints` are the edges of the cycle, each after any that it rests on. */
  | { readonly kind: 'cycle'; readonly cycle: readonly TxId[]; readonly constraints: readonly Constraint[] }
  | { readonly kind: 'cases'; readonly cases: readonly Case[] }
  /** The search ruled out every possibility, and we have no shorter argument. */
  | { readonly kind: 'search'; readonly reason: string; readonly details?: readonly string[] };

export interface Holds {
  readonly verdict: 'holds';
  readonly criterion: Criterion;
  /** The serial order, which a validator has replayed. */
  readonly order: readonly TxId[];
  /** Those in it that commit, the commit-pending ones that are taken to commit included. */
  readonly committed: readonly TxId[];
  /** Under snapshot isolation, for each in the order, how many of the order its snapshot has. */
  readonly snapshots?: readonly number[];
  /** Whether the commit order that was given turned out to be part of a witness. */
  readonly hint?: 'confirmed' | 'rejected';
}

export interface Violated {
  readonly verdict: 'violated';
  readonly criterion: Criterion;
  /** The part of the definition that the history does not meet. */
  readonly clause: string;
  /** Its usual name, if it has one. */
  readonly anomaly?: string;
  /** For opacity, TMS2 and linearizability, the first event at which the history goes wrong. */
  readonly event?: { readonly index: number; readonly token: string; readonly line?: number };
  /** The transactions that the refutation needs. */
  readonly core: readonly TxId[];
  readonly refutation: Refutation;
}

interface Unknown {
  readonly verdict: 'unknown';
  readonly criterion: Criterion;
  /** What ran out: `steps`, `memory`, or whatever `stop` named. */
  readonly budget: string;
}

export type Verdict = Holds | Violated | Unknown;
