// The workloads of Jepsen that we know, and what a log of each is read as.
import type { Operation, SequentialObject } from '../../linearizability/operation.js';
import { excerpt, listed } from '../../text.js';

/** The names of each workload's operations. Those of the first three are the parts of a transaction. */
export const WORKLOADS = {
  'rw-register': ['r', 'w'],
  'list-append': ['r', 'append'],
  'multi-register': ['read', 'write'],
  'cas-register': ['read', 'write', 'cas'],
  kv: ['get', 'put', 'append'],
  mutex: ['acquire', 'release'],
  queue: ['enqueue', 'dequeue'],
  bank: ['read', 'transfer'],
  set: ['read', 'add'],
  counter: ['read', 'add'],
} as const;

export type Workload = keyof typeof WORKLOADS;
export type TransactionWorkload = 'rw-register' | 'list-append' | 'multi-register';
export type ObjectWorkload = Exclude<Workload, TransactionWorkload>;

export const workloads = Object.keys(WORKLOADS) as readonly Workload[];
export const isTransactional = (workload: Workload): workload is TransactionWorkload => workloads.indexOf(workload) < 3;

export const unknownOperation = (f: unknown, workload: Workload): string =>
  `unknown operation '${excerpt(String(f))}'; the workload ${workload} has ${listed(WORKLOADS[workload])}`;

export interface BankOptions {
  /** What the accounts of a bank add up to. By default the test map says, or else most reads. */
  readonly total?: number;
  /** Whether an account may be overdrawn. By default the test map says, or else it may not. */
  readonly negativeBalances?: boolean;
}

export interface OperationLog extends BankOptions {
  readonly workload: ObjectWorkload;
  /** Those that took effect, or may have. */
  readonly operations: readonly Operation[];
  readonly failed: readonly Operation[];
  /** Each key is a history of its own, and not one part of a store. */
  readonly independent: boolean;
  /** The accounts of a bank, if the test map names them. */
  readonly accounts?: readonly string[];
  /** A bank has none, since its log does not say how it starts. */
  readonly object?: SequentialObject;
}
