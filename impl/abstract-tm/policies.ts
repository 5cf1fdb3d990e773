// Conflict detection and arbitration (section V-A), on what each transaction has invoked so far.
import type { Key, TxId } from '../../spec/history/history.js';

export interface Log {
  readonly reads: readonly Key[];
  readonly writes: readonly Key[];
}

export type Invocation = { readonly tx: TxId } & (
  | { readonly op: 'read' | 'write'; readonly key: Key }
  | { readonly op: 'try' }
);

/** Does this invocation, already in the log `own`, conflict with the transaction whose log is `other`? */
type Detection = (invocation: Invocation, own: Log, other: Log) => boolean;

const lazy: Detection = ({ op }, own, other) => op === 'try' && own.writes.some((key) => other.reads.includes(key));

const eager: Detection = (call, own, other) =>
  call.op === 'try' ? lazy(call, own, other) : (call.op === 'read' ? other.writes : other.reads).includes(call.key);

const mixed: Detection = (call, own, other) =>
  call.op === 'write'
    ? other.writes.includes(call.key) && [...own.reads, ...other.reads].includes(call.key)
    : lazy(call, own, other);

export const detections = { lazy, eager, mixed };

/** The place of a transaction's first event among all first events, and of its try among all tries. */
export interface Ranks {
  readonly start: number;
  readonly tried: number;
}

/** Does `t` lose a conflict to `s`? */
type Arbitration = (t: Ranks, s: Ranks) => boolean;

export const arbitrations: Readonly<Record<'re' | 'rl', Arbitration>> = {
  /** Eagerly aggressive: whoever started first loses. */
  re: (t, s) => t.start < s.start,
  /** Lazily aggressive: whoever tries first wins. */
  rl: (t, s) => s.tried < t.tried,
};
