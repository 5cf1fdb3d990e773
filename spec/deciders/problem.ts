import type { Conflict } from '../criteria/conflict.js';
import type { Criterion } from '../criteria/definitions.js';
import type { History, Key, Status, TxId, Value } from '../history/history.js';

export interface Binding {
  readonly key: Key;
  readonly value: Value;
  /** For a list, whose value here stands for its last appender: what was seen, in words. */
  readonly seen?: string;
  /** Set if this is no read, but the version that an append follows: the transaction whose read of the list showed that. */
  readonly witness?: TxId;
}

/** A read that no order could explain. */
export interface Flaw {
  readonly key: Key;
  readonly anomaly: string;
  readonly reason: string;
  readonly writers: readonly TxId[];
}

export interface List {
  readonly key: Key;
  readonly elements: readonly Value[];
  /** For a read: `reads` say all that it does. */
  readonly parsed?: boolean;
  /** For a read: some appenders are not in the problem, so only its length says anything. */
  readonly partial?: boolean;
}

/** All that a serial order needs to know of a transaction. */
export interface Footprint {
  readonly id: TxId;
  readonly process?: number;
  readonly status: Status;
  readonly start: number;
  readonly end: number;
  /** The reads that no own write answers. */
  readonly reads: readonly Binding[];
  /** The last write to each key. */
  readonly writes: readonly Binding[];
  readonly flaw?: Flaw;
  readonly appends?: readonly List[];
  /** Its reads of lists, if lists.ts could not turn all those of the history into `reads`. */
  readonly lists?: readonly List[];
}

type OrderCriterion = Exclude<Criterion, 'tms2'>;

export interface Rules {
  /** Must live and aborted transactions have a place in the order too? */
  readonly everyone?: boolean;
  readonly realTime?: boolean;
  readonly sessions?: boolean;
  readonly conflicts?: boolean;
  /** A transaction reads at a snapshot and writes at its commit, and the two may be apart. */
  readonly snapshots?: boolean;
  /** With snapshots: two writers of a key need not see each other. */
  readonly lostUpdates?: boolean;
  /**
   * In place of a prefix of the order, a transaction sees: any writes; committed ones; whole transactions; also what those
   * saw; also the earlier writers of its keys.
   */
  readonly visibility?: 'uncommitted' | 'committed' | 'atomic' | 'causal' | 'parallel';
}

/** What each criterion asks of one history. Opacity asks it of every prefix. */
export const RULES: Readonly<Record<OrderCriterion, Rules>> = {
  opacity: { everyone: true, realTime: true },
  'final-state-opacity': { everyone: true, realTime: true },
  'conflict-opacity': { everyone: true, realTime: true, conflicts: true },
  'strict-serializable': { realTime: true },
  linearizable: { realTime: true },
  'strong-session-serializable': { sessions: true },
  serializable: {},
  'strong-session-snapshot-isolation': { snapshots: true, sessions: true },
  'snapshot-isolation': { snapshots: true },
  sequential: { sessions: true },
  'strong-snapshot-isolation': { snapshots: true, realTime: true },
  'repeatable-read': {},
  'strong-session-parallel-snapshot-isolation': { visibility: 'parallel', sessions: true },
  'parallel-snapshot-isolation': { visibility: 'parallel' },
  'strong-session-prefix': { snapshots: true, lostUpdates: true, sessions: true },
  prefix: { snapshots: true, lostUpdates: true },
  'strong-session-causal': { visibility: 'causal', sessions: true },
  causal: { visibility: 'causal' },
  'strong-session-read-atomic': { visibility: 'atomic', sessions: true },
  'read-atomic': { visibility: 'atomic' },
  'read-committed': { visibility: 'committed' },
  'read-uncommitted': { visibility: 'uncommitted' },
};

/** Whoever sees one write of a transaction sees them all, and need not see a prefix. */
export const seesSets = ({ visibility }: Rules): boolean =>
  visibility === 'atomic' || visibility === 'causal' || visibility === 'parallel';

/** Is there a legal serial order of these transactions? They are listed in the order of their starts. */
export interface Problem {
  readonly rules: Rules;
  readonly init?: History['init'];
  readonly footprints: readonly Footprint[];
  /** Conflict order, where the rules ask for it: whether `t` must come before `u`, or better, why. */
  readonly conflict?: (t: TxId, u: TxId, uCommits: boolean) => Conflict | boolean | undefined;
}

export interface Witness {
  /** The serial order. */
  readonly order: readonly TxId[];
  /** Those in it that commit, the commit-pending ones that are taken to commit included. */
  readonly committed: readonly TxId[];
  /** Under snapshot isolation, for each in the order, how many of the order its snapshot has. */
  readonly snapshots?: readonly number[];
  /** Where a transaction sees no prefix, for each in the order, the places of those that it reads from. */
  readonly sees?: readonly (readonly number[])[];
}

/** These transactions probably have no solution among themselves. */
export interface Suspects {
  readonly suspects: readonly TxId[];
}

export type Solution = Witness | Suspects;

export const mayCommit = ({ status }: { readonly status: Status }): boolean =>
  status === 'committed' || status === 'commit-pending';

/** Numbers keys, and key-value pairs, from 0, so that searches can use arrays. */
export class Versions {
  /** The key of each version. */
  readonly keyOf: number[] = [];
  readonly keys = new Map<Key, { readonly id: number; readonly versions: Map<Value, number> }>();

  readonly of = ({ key, value }: Binding): number => {
    let entry = this.keys.get(key);
    if (!entry) {
      entry = { id: this.keys.size, versions: new Map() };
      this.keys.set(key, entry);
    }
    let version = entry.versions.get(value);
    if (version === undefined) {
      version = this.keyOf.push(entry.id) - 1;
      entry.versions.set(value, version);
    }
    return version;
  };
}
