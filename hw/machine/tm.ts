// What a transactional memory, in software or in hardware, presents to its clients.
import type { Key, TxId, Value } from '../../spec/history/history.js';
import type { Condition } from '../../spec/properties/waiting.js';
import { type Cell, cell, type Shared, type Steps } from './instructions.js';

/** The keys that a transaction will read and write, each in key order. */
export interface Declared {
  readonly reads: readonly Key[];
  readonly writes: readonly Key[];
}

export interface Context {
  /** This attempt's id: positive, and never used again. A model that reads it has no cycles for a progress search to find. */
  readonly id: TxId;
  /** From 1 to `threads`. */
  readonly thread: number;
  readonly threads: number;
  /** The client's promise not to write. Always false unless the model sets `declaresReadOnly`. */
  readonly readOnly: boolean;
  /** Empty unless the model sets `declaresKeys`. */
  readonly declared: Declared;
  /** What the client will test, and wait for if it is false. */
  readonly condition?: Condition;
  /** Plain data that the thread keeps from one transaction to the next. */
  readonly local: Record<string, unknown>;
}

/** One attempt at a transaction. Its fields are its descriptor; all that threads share is in cells. */
export interface Transaction {
  begin?(): Steps;
  read(key: Key): Steps<Value>;
  write(key: Key, value: Value): Steps;
  /** A deleted key reads as null, until it is written again. */
  delete?(key: Key): Steps;
  /** The keys that are present from `from` to `to`, both included, with their values. `keys` are all that could be. */
  scan?(from: Key, to: Key, keys: readonly Key[]): Steps<Iterable<readonly [Key, Value]>>;
  commit(): Steps;
  /** Runs after `abort()`, or when the client asks to abort, before the client is answered. */
  rollback?(): Steps;
  /** Runs after `resumeAt()`, when the new incarnation has repeated what it keeps, and before the client goes on. */
  resumed?(): Steps;
  /** The client found its condition false. The attempt then ends as `waitsBy` says, and blocks in `afterwards`. */
  prepareWait?(): Steps;
  /** The client has made a condition true, for one waiter or for all, and is about to commit. */
  signalWaiters?(variable: string, all: boolean): Steps;
  /** In a model that sets `waitsBy`, runs outside the transaction when the client has been answered. */
  afterwards?(committed: boolean): Steps;
}

export interface TmModel {
  readonly id: string;
  transaction(context: Context): Transaction;
  /** @deprecated Ignored: the search finds out for itself whether threads are interchangeable. */
  readonly symmetric?: boolean;
  /** Clients must say at begin whether they may write. */
  readonly declaresReadOnly?: boolean;
  /** Clients must say at begin which keys they will read and write. */
  readonly declaresKeys?: boolean;
  /** Operations may call `resumeAt()`: in each thread, at most once for each transaction of the other threads. */
  readonly partialRollback?: boolean;
  /** A transaction cannot be undone, so clients never ask to abort. */
  readonly irrevocable?: boolean;
  /** Clients may wait for a condition. This is how such an attempt ends, before it is run again. */
  readonly waitsBy?: 'aborting' | 'committing';
  /** Each invocation and response is one with a step of the model, so nothing can come between the two. */
  readonly eventsAreSteps?: boolean;
  /** Committed values do not live in the cells `data(key)`, so plain accesses have nothing to work on. */
  readonly indirect?: boolean;
  /** Named threads that serve the clients, such as a server. Write their loops with `repeat`. */
  readonly daemons?: Readonly<Record<string, (scope: Scope) => Steps>>;
  /**
   * Called, in a search for progress, when no transaction is under way. It may set clocks and versions back to any state
   * that behaves the same from there on, so that runs which differ only in how late it is become one.
   */
  rewind?(shared: Shared, scope: Scope): void;
  /** The cells, or arrays of cells, that make timestamps. Only a proof without bounds needs to know them. */
  readonly clocks?: readonly (Cell<unknown> | ((...index: never[]) => Cell<unknown>))[];
  /** Named ITL formulas, to hold on the history of every complete run. */
  readonly formulas?: Readonly<Record<string, string>>;
  /** Named properties of shared memory, to hold in every state. */
  readonly invariants?: Readonly<Record<string, Invariant>>;
}

export interface Scope {
  readonly keys: readonly Key[];
  readonly threads: number;
}

export type Invariant = (peek: <T>(cell: Cell<T>) => T, scope: Scope) => boolean;

/** The variables of a program within bounds: x, y, z, x4, x5 and so on. */
export const keysOf = (vars: number): Key[] => Array.from({ length: vars }, (_, i) => 'xyz'[i] ?? `x${i + 1}`);

export const threadsUpTo = (threads: number): number[] => Array.from({ length: threads }, (_, i) => i + 1);

/** The word that holds a transactional variable. */
export const data = (key: Key): Cell<Value> => cell(key, 0);

// A registered symbol is the same in every copy of this package that a model's loader may bring in.
export const ABORT = Symbol.for('tmspec.abort');

/** Ends the current operation, and with it the attempt. */
export function abort(): never {
  throw ABORT;
}

export const RESUME = Symbol.for('tmspec.resume');

/**
 * Ends the current operation with a partial rollback: the client goes on from just after its first `kept` reads and
 * writes. In the history the transaction aborts, and an incarnation with a fresh id repeats those with the same results.
 * Other threads may run meanwhile, so release whatever keeps the results valid only in `resumed`.
 */
export function resumeAt(kept: number): never {
  throw { [RESUME]: kept };
}

export const CRASH = Symbol.for('tmspec.crash');

/** The thread stops for good, in the middle of its operation and without an answer. */
export function crash(): never {
  throw CRASH;
}
