import type { Conflict } from '../criteria/conflict.js';
import type { Criterion } from '../criteria/definitions.js';
import type { History, Key, Status, TxId, Value } from '../history/history.js';

export interface Binding {
  readonly key: Key;
  readonly value: Value;
  /** For a list, whose value here stands for its last appender: what was seen, in words. */
  readonly seen?: string;
  /** The transaction whose read of a list showed this, if it is another. */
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
  /** Reads of lists that lists.ts could not turn into `reads`. */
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
};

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
}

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
