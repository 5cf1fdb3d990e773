import type { History } from '../history/history.js';
import {
  conflictOpaque,
  finalStateOpaque,
  opaque,
  serializable,
  snapshotIsolated,
  strictSerializable,
  strongSessionSerializable,
  strongSessionSnapshotIsolated,
} from './serial.js';
import { tms2 } from './tms2.js';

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
} as const satisfies Record<string, (history: History) => boolean>;

export type Criterion = keyof typeof definitions;

export const criteria = Object.keys(definitions) as readonly Criterion[];
