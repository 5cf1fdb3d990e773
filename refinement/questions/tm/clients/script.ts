// What a client asks of a TM in one transaction.
import type { Event, Key, Value } from '../../../../spec/history/history.js';
import type { Condition } from '../../../../spec/properties/waiting.js';
import type { Op, Txn } from './program.js';

export interface Signal {
  readonly variable: string;
  readonly all: boolean;
}

/** A wait or a signal is part of the request that ends the attempt, so a history has no events for them. */
export interface Ending {
  readonly type: 'tryCommit' | 'tryAbort';
  readonly waits?: boolean;
  readonly signal?: Signal;
}

export type Request = Op | Ending;

/** The harness notes in a begin what it is about to run, so that a run tells its program. */
export type Begin = Extract<Event, { type: 'begin' }> &
  Pick<Script, 'plan'> & { readonly plain?: boolean; readonly resumed?: boolean };

export type Answered = Op & { readonly result?: Value };

/** One transaction of a client, as a function of what it has done so far. */
export interface Script {
  readonly readOnly: boolean;
  /** The transaction, where it is settled before it begins. Otherwise its calls tell. */
  readonly plan?: Txn;
  /** Its reads and writes, where they do not depend on what it reads. */
  readonly ops?: readonly Op[];
  /** All the keys, from which a scan takes its range. */
  readonly keys?: readonly Key[];
  /** Plain accesses, outside any transaction, that follow its commit. */
  after?(done: readonly Answered[]): readonly Op[];
  /** It ends by asking to abort, so retrying it until it commits would never end. */
  readonly aborts?: boolean;
  /** What it may wait for. */
  readonly condition?: Condition;
  /** It is only those accesses. */
  readonly plain?: boolean;
  /** What it may ask for next. */
  next(done: readonly Answered[]): readonly Request[];
  /**
   * All that `next` will still need to know of `done`, and that tells this script from the others on offer. Once it is
   * `ending`, `next` is asked again only after a partial rollback.
   */
  recall(done: readonly Answered[], ending: boolean): unknown;
}

export const COMMIT = { type: 'tryCommit' } as const;

export const ABORT = { type: 'tryAbort' } as const;

export const scriptOf = ({ ops, readOnly, aborts, plain }: Txn): Script => ({
  readOnly,
  ops,
  ...(plain && { plain, after: () => ops }),
  next: (done) => [ops[done.length] ?? (aborts ? ABORT : COMMIT)],
  recall: (done) => [ops.slice(done.length), aborts],
});
