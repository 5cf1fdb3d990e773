// Writes down what the clients of a real store see. Where it cannot know, it records what the criteria forgive most.
import { InputError } from '../../spec/errors.js';
import { isValue, normalized } from '../../spec/history/formats/value.js';
import type { Event, History, Invocation, Key, Response, TxId, Value } from '../../spec/history/history.js';
import type { Scanned } from '../questions/tm/clients/ranges.js';

interface RecorderOptions {
  /** Initial values. Any other key starts at 0. */
  readonly init?: Readonly<Record<Key, Value>>;
  /** Does this error mean that the store has rolled the transaction back? After any other, the outcome is unknown. */
  readonly isAbort?: (error: unknown) => boolean;
}

type Rows = readonly (readonly [Key, Value])[] | ReadonlyMap<Key, Value>;

/** Each method calls `action`, which may be sync or async, and gives back its result or its error unchanged. */
export interface RecordedAttempt {
  readonly id: TxId;
  read<T extends Value | PromiseLike<Value>>(key: Key, action: () => T): T;
  write<T>(key: Key, value: Value, action: () => T): T;
  /** A read of each of `keys`, which are all that could be in the range. The action gives the rows, and the rest are null. */
  scan<T extends Rows | PromiseLike<Rows>>(keys: readonly Key[], action: () => T): T;
  commit<T>(action: () => T): T;
  /** Once an attempt has ended, this only runs the action. */
  rollback<T>(action: () => T): T;
}

export type RecordedAccesses = Pick<RecordedAttempt, 'id' | 'read' | 'write' | 'scan'>;

const isThenable = (result: unknown): result is PromiseLike<unknown> =>
  typeof (result as PromiseLike<unknown>)?.then === 'function';

/** Sees how an action ends, at once or later, and changes nothing about it. */
function watch<T>(action: () => T, succeeded: (result: unknown) => void, failed: (error: unknown) => void): T {
  const rethrow = (error: unknown): never => {
    failed(error);
    throw error;
  };
  const pass = <R>(result: R): R => {
    succeeded(result);
    return result;
  };
  let result: T;
  try {
    result = action();
  } catch (error) {
    return rethrow(error);
  }
  return isThenable(result) ? (result.then(pass, rethrow) as T) : pass(result);
}

class Attempt implements RecordedAttempt {
  pending?: Invocation;
  ended = false;

  constructor(
    readonly id: TxId,
    private readonly record: (event: Event) => void,
    private readonly isAbort: (error: unknown) => boolean,
  ) {}

  read<T>(key: Key, action: () => T): T {
    return this.call({ type: 'read', tx: this.id, key }, action, (value) => this.answer(key, value));
  }

  scan<T>(keys: readonly Key[], action: () => T): T {
    if (keys.length === 0) return action();
    const read = (key: Key): Invocation & Scanned => ({ type: 'read', tx: this.id, key, scanned: true });
    return this.call(read(keys[0]), action, (rows) => {
      const found = new Map(rows as Rows);
      const answers = keys.map((key) => this.answer(key, found.get(key) ?? null));
      // A transaction has one call at a time, so the other reads are made where the first returns.
      for (let i = 1; i < keys.length && !this.ended; i++) {
        this.respond(answers[i - 1]);
        this.invoke(read(keys[i]));
      }
      return answers[keys.length - 1];
    });
  }

  write<T>(key: Key, value: Value, action: () => T): T {
    return this.call({ type: 'write', tx: this.id, key, value }, action, () => ({ type: 'ok', tx: this.id }));
  }

  commit<T>(action: () => T): T {
    return this.call({ type: 'tryCommit', tx: this.id }, action, () => ({ type: 'committed', tx: this.id }));
  }

  rollback<T>(action: () => T): T {
    // A commit whose outcome is unknown may have gone through, whatever a rollback says afterward.
    return watch(
      action,
      () => this.pending?.type !== 'tryCommit' && this.aborted(),
      () => {},
    );
  }

  invoke(invocation: Invocation): void {
    if (this.ended || this.pending) {
      throw new InputError(
        `transaction ${this.id} ${this.ended ? 'has ended' : `has no answer to its ${this.pending?.type} yet`}`,
      );
    }
    this.pending = invocation;
    this.record(invocation);
  }

  respond(response: Response): void {
    if (this.ended) return;
    this.ended = response.type === 'committed' || response.type === 'aborted';
    this.pending = undefined;
    this.record(response);
  }

  aborted(): void {
    if (!this.ended && !this.pending) this.invoke({ type: 'tryAbort', tx: this.id });
    this.respond({ type: 'aborted', tx: this.id });
  }

  private answer(key: Key, value: unknown): Response {
    if (isValue(value)) return { type: 'value', tx: this.id, value: normalized(value) };
    const what = typeof value === 'number' ? value : typeof value;
    throw new InputError(`a read of ${key} returned ${what}; a value is a finite number, a string, a boolean or null`);
  }

  private call<T>(invocation: Invocation, action: () => T, response: (result: unknown) => Response): T {
    this.invoke(invocation);
    return watch(
      action,
      (result) => this.respond(response(result)),
      (error) => this.isAbort(error) && this.aborted(),
    );
  }
}

export class Recorder {
  /** A slot is a moment, which can be filled later. */
  private readonly slots: Event[][] = [];
  private count = 0;
  private readonly isAbort: (error: unknown) => boolean;

  constructor(private readonly options: RecorderOptions = {}) {
    this.isAbort = options.isAbort ?? (() => false);
  }

  /** Call it before the store's own begin, which may take a snapshot. */
  begin(process?: number): RecordedAttempt {
    return this.start(this.moment(), process);
  }

  /**
   * For a store that calls back, and retries by itself. `run` makes the store's call; inside its callback, it passes the
   * work to `attempt`. Each time that happens, the attempt before has aborted.
   */
  transaction<T>(run: (attempt: <R>(body: (tx: RecordedAccesses) => R) => R) => T, process?: number): T {
    let current: Attempt | undefined;
    // The store may take its snapshot before it calls back, so an attempt begins as soon as the last one is over.
    let earliest = this.moment();
    const attempt = <R>(body: (tx: Attempt) => R): R => {
      current?.aborted();
      const own = this.start(earliest, process);
      const over = (succeeded: boolean): void => {
        if (own !== current) return;
        if (succeeded && !own.ended) own.invoke({ type: 'tryCommit', tx: own.id });
        earliest = this.moment();
      };
      current = own;
      return watch(
        () => body(own),
        () => over(true),
        () => over(false),
      );
    };
    const finished = (committed: boolean): void => {
      if (committed && current?.pending?.type === 'tryCommit') current.respond({ type: 'committed', tx: current.id });
      else current?.aborted();
    };
    return watch(
      () => run(attempt),
      () => finished(true),
      (error) => this.isAbort(error) && finished(false),
    );
  }

  /** All that has happened so far. */
  history(): History {
    const events: Event[] = [];
    for (const slot of this.slots) events.push(...slot);
    return { init: new Map(Object.entries(this.options.init ?? {})), events };
  }

  private moment(): Event[] {
    return this.slots[this.slots.push([]) - 1];
  }

  private start(moment: Event[], process?: number): Attempt {
    const tx = ++this.count;
    moment.push({ type: 'begin', tx, ...(process !== undefined && { process }) }, { type: 'ok', tx });
    return new Attempt(tx, (event) => this.slots.push([event]), this.isAbort);
  }
}
