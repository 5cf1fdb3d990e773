import { type History, precedesInSession } from '../history/history.js';
import { readCommitted, readUncommitted } from './adya.js';
import {
  conflictOpaque,
  finalStateOpaque,
  opaque,
  prefixConsistent,
  serializable,
  snapshotIsolated,
  strictSerializable,
  strongSessionSerializable,
  strongSessionSnapshotIsolated,
  strongSnapshotIsolated,
  unordered,
} from './serial.js';
import { tms2 } from './tms2.js';
import { causal, parallelSnapshotIsolated, readAtomic } from './visibility.js';

/** What each criterion means. These enumerate, so they suit a handful of transactions; `check` decides the same. */
export const definitions = {
  opacity: opaque,
  'final-state-opacity': finalStateOpaque,
  'strict-serializable': strictSerializable,
  'strong-session-serializable': strongSessionSerializable,
  serializable,
  'strong-session-snapshot-isolation': strongSessionSnapshotIsolated,
  'snapshot-isolation': snapshotIsolated,
  'conflict-opacity': conflictOpaque,
  tms2,
  // Of transactions, each taken as one operation. For other operations see linearizability/definition.ts.
  linearizable: strictSerializable,
  sequential: strongSessionSerializable,
  'strong-snapshot-isolation': strongSnapshotIsolated,
  // Adya's PL-2.99 differs from serializability only in reads of predicates, which histories do not have.
  'repeatable-read': serializable,
  'strong-session-parallel-snapshot-isolation': parallelSnapshotIsolated(precedesInSession),
  'parallel-snapshot-isolation': parallelSnapshotIsolated(unordered),
  'strong-session-prefix': prefixConsistent(precedesInSession),
  prefix: prefixConsistent(unordered),
  'strong-session-causal': causal(precedesInSession),
  causal: causal(unordered),
  'strong-session-read-atomic': readAtomic(precedesInSession),
  'read-atomic': readAtomic(unordered),
  'read-committed': readCommitted,
  'read-uncommitted': readUncommitted,
} as const satisfies Record<string, (history: History) => boolean>;

export type Criterion = keyof typeof definitions;

export const criteria = Object.keys(definitions) as readonly Criterion[];
