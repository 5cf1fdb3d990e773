// The core of DSTM (Herlihy, Luchangco, Moir and Scherer, 2003): obstruction-free, with a locator for each variable.
// Validation that aborts the owner of a variable that we have read is our repair.
import { cas, cells, load, type Steps, store } from '../../hw/machine/instructions.js';
import { abort, type Context, type TmModel, type Transaction } from '../../hw/machine/tm.js';
import type { Key, TxId, Value } from '../../spec/history/history.js';

type Status = 'active' | 'committed' | 'aborted';

/** A copy of an object. DSTM compares copies by address; the writer tells equal values apart here. */
export type Version = readonly [value: Value, writer: TxId];

export interface Locator {
  readonly old: Version;
  readonly new: Version;
}

const NOBODY = 0;
const INITIAL: Version = [0, NOBODY];

const status = cells<Status>('status', 'active');
const locator = cells<Locator>('locator', { old: INITIAL, new: INITIAL });

const ownerOf = ({ new: [, writer] }: Locator): TxId => writer;

export class Dstm implements Transaction {
  readonly id: TxId;
  reads: [Key, Version][] = [];

  constructor({ id }: Context) {
    this.id = id;
  }

  *read(key: Key): Steps<Value> {
    const found = yield* load(locator(key));
    const version = ownerOf(found) === this.id ? found.new : yield* this.settle(found);
    if (ownerOf(found) !== this.id) this.reads.push([key, version]);
    yield* this.validateRead();
    return version[0];
  }

  *write(key: Key, value: Value): Steps {
    const found = yield* load(locator(key));
    const old = yield* this.settle(found);
    if (!(yield* cas(locator(key), found, { old, new: [value, this.id] }))) abort();
  }

  *commit(): Steps {
    yield* this.validate();
    if (!(yield* cas(status(this.id), 'active', 'committed'))) abort();
  }

  *rollback(): Steps {
    yield* store(status(this.id), 'aborted');
  }

  /** The committed version, once any other active owner has been aborted. */
  *settle(found: Locator): Steps<Version> {
    const owner = ownerOf(found);
    if (owner !== NOBODY && owner !== this.id) yield* cas(status(owner), 'active', 'aborted');
    return yield* this.committed(found);
  }

  *committed(found: Locator): Steps<Version> {
    const owner = ownerOf(found);
    return owner === NOBODY || (yield* load(status(owner))) === 'committed' ? found.new : found.old;
  }

  *validate(): Steps {
    for (const [key, seen] of this.reads) {
      const now = yield* this.versionToValidate(yield* load(locator(key)));
      if (now.some((part, i) => part !== seen[i])) abort();
    }
    if ((yield* load(status(this.id))) !== 'active') abort();
  }

  *versionToValidate(found: Locator): Steps<Version> {
    return yield* this.settle(found);
  }

  *validateRead(): Steps {
    yield* this.validate();
  }
}

export const dstm: TmModel = {
  id: 'dstm',
  indirect: true,
  transaction: (context) => new Dstm(context),
};
