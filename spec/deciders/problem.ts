import { type Conflict, conflict } from '../criteria/conflict.js';
import type { Criterion } from '../criteria/definitions.js';
import {
  type History,
  type Key,
  type Status,
  type Transaction,
  type TxId,
  transactions,
  type Value,
} from '../history.js';

export interface Binding {
  readonly key: Key;
  readonly value: Value;
}

/** All that a serial order needs to know of a transaction. */
export interface Footprint {
  readonly id: TxId;
  readonly status: Status;
  readonly start: number;
  readonly end: number;
  /** The distinct results of reads that no own write answers. */
  readonly reads: readonly Binding[];
  /** The last write to each key. */
  readonly writes: readonly Binding[];
  /** A read that should have returned the transaction's own write, and did not. */
  readonly misread?: Binding & { readonly own: Value };
}

export type OrderCriterion = Exclude<Criterion, 'tms2'>;

export interface Rules {
  /** Must live and aborted transactions have a place in the order too? */
  readonly everyone: boolean;
  readonly realTime: boolean;
  readonly conflicts: boolean;
}

/** What each criterion asks of one history. Opacity asks it of every prefix. */
export const RULES: Readonly<Record<OrderCriterion, Rules>> = {
  opacity: { everyone: true, realTime: true, conflicts: false },
  'final-state-opacity': { everyone: true, realTime: true, conflicts: false },
  'conflict-opacity': { everyone: true, realTime: true, conflicts: true },
  'strict-serializable': { everyone: false, realTime: true, conflicts: false },
  serializable: { everyone: false, realTime: false, conflicts: false },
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
}

export const mayCommit = ({ status }: { readonly status: Status }): boolean =>
  status === 'committed' || status === 'commit-pending';

function footprint({ id, status, start, end, accesses }: Transaction): Footprint {
  const reads: Binding[] = [];
  const seen = new Map<Key, Value>();
  const written = new Map<Key, Value>();
  let misread: Footprint['misread'];
  for (const { type, key, value } of accesses) {
    const own = written.get(key);
    if (type === 'write') written.set(key, value);
    else if (own !== undefined) misread ??= own === value ? undefined : { key, value, own };
    else if (seen.get(key) !== value) {
      seen.set(key, value);
      reads.push({ key, value });
    }
  }
  return { id, status, start, end, reads, writes: [...written].map(([key, value]) => ({ key, value })), misread };
}

export function problemOf(history: History, rules: Rules): Problem {
  const all = transactions(history);
  const problem = { rules, init: history.init, footprints: all.map(footprint) };
  if (!rules.conflicts) return problem;
  const byId = new Map(all.map((t) => [t.id, t]));
  const find = (id: TxId): Transaction => byId.get(id) as Transaction;
  return { ...problem, conflict: (t, u, uCommits) => conflict(find(t), find(u), uCommits) };
}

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
