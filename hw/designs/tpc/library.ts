// The STM that drives the core (Table 2), repaired: it is two-phase locking in which nobody waits.

import type { Key, Value } from '../../../spec/history/history.js';
import { load, rmw, type Steps, store } from '../../machine/instructions.js';
import { inOrder, withEntry } from '../../machine/sorted.js';
import { abort, type Context, data, type Transaction } from '../../machine/tm.js';
import {
  type Address,
  type Answer,
  clashing,
  including,
  type Mode,
  type Open,
  software,
  useBy,
  without,
} from './core.js';
import type { Port } from './port.js';

const addressOf = (key: Key): Address => `&${key}`;

export const opening = (key: Key, mode: Mode): Open => ({
  op: mode === 'read' ? 'OpenObjectForRead' : 'OpenObjectForWrite',
  key,
  address: addressOf(key),
});

const put = <T>(record: Readonly<Record<string, T>>, key: string, value: T): Record<string, T> =>
  Object.fromEntries(withEntry(new Map(Object.entries(record)), key, value));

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

  /** Ours: a copy that was made for reading does not do for writing. */
  logged(key: Key, mode: Mode): boolean {
    return this.log[key] === 'write' || this.log[key] === mode;
  }

  /** Ours: the object is copied only when the Open has been answered. */
  *acquire(key: Key, mode: Mode): Steps {
    yield* this.open(key, mode);
    yield* this.copy(key);
  }

  *open(key: Key, mode: Mode): Steps {
    yield* this.opened(key, mode, yield* this.port.call(opening(key, mode)));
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

  *validate(): Steps {
    const answer = yield* this.port.call({ op: 'OnValidate' });
    if (answer === 'CONFLICT') abort();
    if (answer !== 'SUCCESS') yield* this.validateInSoftware();
  }

  *validateInSoftware(): Steps {
    for (const key of this.spilled) if (useBy(yield* load(software(key)), this.port.tx)?.conflict) abort();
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
