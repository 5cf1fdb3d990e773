// What a file is read as.
import type { OperationLog, Workload } from './formats/workloads.js';
import type { History, Value } from './history.js';
import type { Table } from './jepsen/table.js';

export type Subject = History | Table | OperationLog;

export interface Log {
  readonly subject: Subject;
  /** The rest is for Jepsen's logs. */
  readonly workload?: Workload;
  /** What was inferred in reading it, in sentences. */
  readonly notes?: readonly string[];
  /** No operation succeeded. */
  readonly vacuous?: boolean;
  /** Some completions have no invocation, and stand for operations that took no time. */
  readonly untimed?: boolean;
  /** The same log, if its keys start with another value than the one that was assumed, as the read at `line` suggests. */
  readonly rival?: { readonly assumed: Value; readonly initial: Value; readonly line: number; subject(): Subject };
}
