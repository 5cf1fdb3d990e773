// The ownership tables of Zilles and Rajwar, "Transactional Memory and the Birthday Paradox". The paper has the tables
// and no protocol. Ours is the least that fits its Figure 1: strict two-phase locking, and the requester aborts.

import { cas, cells, load, repeat, rmw, type Steps, store } from '../../hw/machine/instructions.js';
import { withEntry } from '../../hw/machine/sorted.js';
import { abort, type Context, data } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { addressOf, NO_FALSE_CONFLICTS } from '../parts/aliasing.js';
import { tunableFamily } from '../parts/tunable.js';
import { WriteBuffered } from '../parts/write-buffer.js';

export interface Rights {
  readonly readers: number;
  /** The thread that may write, or 0. */
  readonly owner: number;
}

export type Mode = 'read' | 'write';

const FREE: Rights = { readers: 0, owner: 0 };
export const entry = cells('entry', FREE);

/** Section 2.1: an entry stands for every block that hashes to it. */
export class Tagless extends WriteBuffered {
  /** By unit, not by block: a count does not say who reads, so each reader must be counted once. */
  held = new Map<number, Mode>();
  readonly thread: number;

  constructor(
    readonly table: { readonly entries: number; readonly words: number },
    { thread }: Context,
  ) {
    super();
    this.thread = thread;
  }

  blockOf(key: Key): number {
    return Math.floor(addressOf(key) / this.table.words);
  }

  hash(block: number): number {
    return block % this.table.entries;
  }

  /** What a permission is for. */
  unitOf(key: Key): number {
    return this.hash(this.blockOf(key));
  }

  *readShared(key: Key): Steps<Value> {
    if (!this.held.has(this.unitOf(key))) yield* this.acquire(this.unitOf(key), 'read');
    return yield* load(data(key));
  }

  override *write(key: Key, value: Value): Steps {
    if (this.held.get(this.unitOf(key)) !== 'write') yield* this.acquire(this.unitOf(key), 'write');
    yield* super.write(key, value);
  }

  *acquire(unit: number, mode: Mode): Steps {
    yield* repeat(this, () => this.tryAcquire(unit, mode));
    this.held = withEntry(this.held, unit, mode);
  }

  /** A swap that fails is no conflict: another reader may have come or gone. */
  *tryAcquire(unit: number, mode: Mode): Steps<boolean> {
    const old = yield* this.lookUp(unit);
    if (this.conflicts(unit, mode, old)) return yield* this.refused(unit, mode);
    const rights = mode === 'read' ? { readers: old.readers + 1, owner: 0 } : { readers: 0, owner: this.thread };
    return yield* this.swap(unit, old, rights);
  }

  conflicts(unit: number, mode: Mode, { readers, owner }: Rights): boolean {
    return owner !== 0 || (mode === 'write' && readers > (this.held.has(unit) ? 1 : 0));
  }

  *refused(_unit: number, _mode: Mode): Steps<boolean> {
    return abort();
  }

  *commit(): Steps {
    yield* this.writeBack();
    yield* this.releaseAll();
  }

  *rollback(): Steps {
    yield* this.releaseAll();
  }

  *releaseAll(): Steps {
    for (const [unit, mode] of this.held) yield* this.release(unit, mode);
  }

  *lookUp(unit: number): Steps<Rights> {
    return yield* load(entry(unit));
  }

  *swap(unit: number, old: Rights, rights: Rights): Steps<boolean> {
    return yield* cas(entry(unit), old, rights);
  }

  *release(unit: number, mode: Mode): Steps {
    if (mode === 'write') yield* store(entry(unit), FREE);
    else yield* rmw(entry(unit), (rights) => ({ ...rights, readers: rights.readers - 1 }));
  }
}

/** The record of each block in use, by its tag. */
type Chain = Readonly<Record<number, Rights>>;

const chain = cells<Chain>('chain', {});

/** Section 5: an entry is a chain of tagged records. That a change to a chain is one step is ours. */
export class Tagged extends Tagless {
  override unitOf(key: Key): number {
    return this.blockOf(key);
  }

  override *lookUp(block: number): Steps<Rights> {
    return (yield* load(chain(this.hash(block))))[block] ?? FREE;
  }

  override *swap(block: number, old: Rights, rights: Rights): Steps<boolean> {
    const unchanged = ({ readers, owner }: Rights): boolean => readers === old.readers && owner === old.owner;
    return unchanged(yield* this.change(block, (now) => (unchanged(now) ? rights : now)));
  }

  override *release(block: number, mode: Mode): Steps {
    yield* this.change(block, ({ readers }) => (mode === 'write' ? FREE : { readers: readers - 1, owner: 0 }));
  }

  /** Looks up, and inserts, updates or unlinks. Returns what was there. */
  *change(block: number, update: (now: Rights) => Rights): Steps<Rights> {
    const before = yield* rmw(chain(this.hash(block)), ({ [block]: now = FREE, ...others }) => {
      const rights = update(now);
      return rights.readers > 0 || rights.owner !== 0 ? { ...others, [block]: rights } : others;
    });
    return before[block] ?? FREE;
  }
}

export const table = tunableFamily(
  { id: 'ownership-table', formulas: { 'no-false-conflicts': NO_FALSE_CONFLICTS } },
  { entries: [4096, 1, 2 ** 30], words: [1, 1, 2 ** 20] },
);

export const ownershipTable = table('', Tagless);
