// The STM that drives the core (Table 2), repaired: it is two-phase locking in which nobody waits for a lock.
// An Open for writing overlaps with the transaction, which learns of a clash only when it validates.

import type { Key, Value } from '../../../spec/history/history.js';
import { load, rmw, type Steps, store } from '../../machine/instructions.js';
import { inOrder } from '../../machine/sorted.js';
import { abort, type Context, data, type Transaction } from '../../machine/tm.js';
import {
  type Address,
  type Answer,
  clashing,
  including,
  type Mode,
  type Open,
  overflows,
  software,
  useBy,
  without,
} from './core.js';
import { type Port, put } from './port.js';

const addressOf = (key: Key): Address => `&${key}`;

export const opening = (key: Key, mode: Mode): Open => ({
  op: mode === 'read' ? 'OpenObjectForRead' : 'OpenObjectForWrite',
  key,
  address: addressOf(key),
});

export class Library implements Transaction {
  readonly local: Context['local'];
  /** Private memory, which starts as zeros. */
  copies: Readonly<Record<Address, Value>> = {};
  log: Readonly<Record<Key, Mode>> = {};
  spilled: readonly Key[] = [];

  constructor(
    readonly port: Port,
    { local }: Context,
  ) {
    this.local = local;
  }

  /** A transaction that gets no column goes on without one. */
  *begin(): Steps {
    const op = this.local.retrying ? 'OnRetry' : 'OnStart';
    delete this.local.retrying;
    yield* this.port.call({ op });
  }

  *read(key: Key): Steps<Value> {
    const address = yield* this.access(key, 'read');
    return this.copies[address] ?? 0;
  }

  *write(key: Key, value: Value): Steps {
    const address = yield* this.access(key, 'write');
    this.copies = put(this.copies, address, value);
  }

  *commit(): Steps {
    yield* this.validate();
    yield* this.writeBack();
    yield* this.release('OnCommit');
  }

  *rollback(): Steps {
    this.local.retrying = true;
    yield* this.release('OnAbort');
  }

  *access(key: Key, mode: Mode): Steps<Address> {
    const resolved = yield* this.port.call({ op: mode === 'read' ? 'OnRead' : 'OnWrite', key });
    if (resolved === 'FAIL' && !this.logged(key, mode)) yield* this.acquire(key, mode);
    if (this.log[key] !== 'write') this.log = put(this.log, key, mode);
    return resolved === 'FAIL' ? addressOf(key) : (resolved as Address);
  }

  /** A copy that was made for reading does not do for writing. */
  logged(key: Key, mode: Mode): boolean {
    return this.log[key] === 'write' || this.log[key] === mode;
  }

  /** Ours: the Open goes before the copy. */
  *acquire(key: Key, mode: Mode): Steps {
    yield* this.open(key, mode);
    yield* this.copy(key);
  }

  /** Ours: a reader waits for the answer, so that it never sees what a rival is writing. */
  *open(key: Key, mode: Mode): Steps {
    if (mode === 'write') yield* this.port.send(opening(key, mode));
    else yield* this.opened(key, mode, yield* this.port.call(opening(key, mode)));
  }

  *opened(key: Key, mode: Mode, answer: Answer): Steps {
    if (answer === 'CONFLICT' || (answer === 'SPILLED' && !(yield* this.openInSoftware(key, mode)))) abort();
  }

  *copy(key: Key): Steps {
    if (!Object.hasOwn(this.log, key)) yield* this.fetch(key);
  }

  *fetch(key: Key): Steps {
    const value = yield* load(data(key));
    this.copies = put(this.copies, addressOf(key), value);
  }

  /** Ours, since the paper does not describe the software path: it keeps the same bits as a row. */
  *openInSoftware(key: Key, mode: Mode): Steps<boolean> {
    const { tx } = this.port;
    this.spilled = inOrder([...this.spilled, key]);
    const before = yield* rmw(software(key), (uses) =>
      including(uses, { tx, [mode]: true, ...(clashing(uses, tx, mode).length > 0 && { conflict: true }) }),
    );
    return clashing(before, tx, mode).length === 0;
  }

  /** OnValidate queues behind the Opens, so its answer covers them all. */
  *validate(): Steps {
    const answer = yield* this.port.call({ op: 'OnValidate' });
    if (answer === 'CONFLICT') abort();
    if (answer !== 'SUCCESS') yield* this.validateInSoftware();
  }

  /** The writes that overflowed are only now heard of. */
  *validateInSoftware(): Steps {
    for (const key of useBy(yield* load(overflows), this.port.tx)?.keys ?? [])
      if (this.log[key] === 'write') yield* this.opened(key, 'write', 'SPILLED');
  }

  *writeBack(): Steps {
    for (const [key, mode] of Object.entries(this.log))
      if (mode === 'write') yield* store(data(key), this.copies[addressOf(key)]);
  }

  *release(op: 'OnCommit' | 'OnAbort'): Steps {
    const { tx } = this.port;
    for (const key of this.spilled) yield* rmw(software(key), (uses) => without(uses, tx));
    yield* this.port.send({ op });
  }
}
