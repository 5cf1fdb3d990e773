// What a user writes to put a real store under test. Every method may be sync or async.
import type { Key, Value } from '../../spec/history/history.js';

type Awaitable<T> = T | PromiseLike<T>;

type Rows = Iterable<readonly [Key, Value]> | Readonly<Record<Key, Value>>;

export interface Accesses {
  /** For a key that was deleted, `null` or `undefined`. */
  read(key: Key): Awaitable<Value | undefined>;
  /** Inserts the key, if it was deleted. */
  write(key: Key, value: number): unknown;
  delete?(key: Key): unknown;
  /** The keys that are present from `from` to `to`, both included, with their values. */
  scan?(from: Key, to: Key): Awaitable<Rows> | AsyncIterable<readonly [Key, Value]>;
}

/** One transaction at a time, which the client begins and ends. */
export interface ExplicitConnection extends Accesses {
  begin(): unknown;
  commit(): unknown;
  /** Called after every abort, and when the client asks to abort. */
  rollback(): unknown;
  close?(): unknown;
}

/** The store calls `body`, perhaps several times, and commits when it returns. If it throws, the store rolls back. */
export interface CallbackConnection {
  transaction(body: (tx: Accesses) => Promise<void>): unknown;
  close?(): unknown;
}

export interface StoreAdapter {
  readonly name?: string;
  /** Before each run: sets each of these keys to 0. */
  reset(keys: readonly Key[]): unknown;
  /** Called for each client of each run. */
  connect(): Awaitable<ExplicitConnection | CallbackConnection>;
  /** Does this error mean that the transaction has been rolled back, or must be? */
  isAbort?(error: unknown): boolean;
  /** Does it mean that nobody knows? Any error that is neither is a violation. */
  isUnknown?(error: unknown): boolean;
}
