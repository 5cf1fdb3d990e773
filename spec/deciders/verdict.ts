import type { Criterion } from '../criteria/definitions.js';
import type { Key, TxId } from '../history/history.js';

/**
 * `before` must come earlier than `after` in the serial order. Under snapshot isolation it must commit before the snapshot
 * of `after`; but for `rw`, only its own snapshot comes before that commit, and for `rr`, which two reads of a list show, before that snapshot.
 */
export interface Constraint {
  readonly before: TxId;
  readonly after: TxId;
  readonly kind: 'real-time' | 'session' | 'wr' | 'rw' | 'ww' | 'rr';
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
  | {
      readonly kind: 'cycle';
      readonly cycle: readonly TxId[];
      readonly constraints: readonly Constraint[];
      readonly anomaly?: string;
    }
  | { readonly kind: 'cases'; readonly cases: readonly Case[] }
  /** The search ruled out every possibility, and we have no shorter argument. */
  | { readonly kind: 'search'; readonly reason: string; readonly details?: readonly string[] };

/** A workload of Jepsen's that has a checker of its own. */
export type Checker = 'bank' | 'set' | 'counter';

interface Judged {
  /** Where none was named, and the workload has a checker of its own, this is that `Checker`. */
  readonly criterion: Criterion;
  /** For a Jepsen log: its workload, and what was inferred in reading it. */
  readonly workload?: string;
  readonly notes?: readonly string[];
}

export interface Holds extends Judged {
  readonly verdict: 'holds';
  /** The serial order, which a validator has replayed. */
  readonly order: readonly TxId[];
  /** Those in it that commit, the commit-pending ones that are taken to commit included. */
  readonly committed: readonly TxId[];
  /** Under snapshot isolation, for each in the order, how many of the order its snapshot has. */
  readonly snapshots?: readonly number[];
  /** Where a transaction sees no prefix, for each in the order, the places in it of those that it reads from. */
  readonly sees?: readonly (readonly number[])[];
  /** What a checker found. It gives no order. */
  readonly summary?: string;
  /** Whether the commit order that was given turned out to be part of a witness. */
  readonly hint?: 'confirmed' | 'rejected';
}

export interface Violated extends Judged {
  readonly verdict: 'violated';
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

export interface Unknown extends Judged {
  readonly verdict: 'unknown';
  /** What ran out: `steps`, `memory`, or whatever `stop` named. It is `evidence` if the log itself says too little. */
  readonly budget: string;
  /** What it does not say. */
  readonly reason?: string;
}

export type Verdict = Holds | Violated | Unknown;
