// What the checker of a workload says of one history.
import type { Violation } from '../deciders/violation.js';
import type { OperationLog } from '../history/formats/workloads.js';
import type { Operation } from '../linearizability/operation.js';
import { idsOf, some } from '../linearizability/violation.js';

/** It holds, with a `summary`; or the log lacks something, so nobody can tell; or it is violated. */
export type Finding = { readonly summary: string } | { readonly lacks: string } | Violation;

export type WorkloadChecker = (log: OperationLog) => Finding;

/** The reads that succeeded, in the order of their returns. */
export const readsOf = ({ operations }: OperationLog): Operation[] =>
  operations
    .filter(({ f, returned }) => f === 'read' && returned !== undefined)
    .sort((a, b) => (a.returned as number) - (b.returned as number));

export const cite = ({ id, line }: Operation): string => `T${id} (line ${line})`;

export interface Fault {
  readonly anomaly: string;
  readonly reason: string;
  readonly operations: readonly Operation[];
}

/** The first fault names the violation, and a few of the others are listed. */
export const violated = (clause: string, [first, ...others]: readonly Fault[]): Violation => ({
  clause,
  anomaly: first.anomaly,
  core: idsOf(first.operations),
  refutation: {
    kind: 'search',
    reason: first.reason,
    details: some(others.map(({ reason }) => reason)).map((reason) => `Also: ${reason}.`),
  },
});
