// CaPR+ (Anand, Shyamasundar and Peri, Algorithm 1): readers are visible, a committer flags those of what it writes, and
// a flagged transaction resumes just before its earliest invalid read.

import { type Cell, cells, load, rmw, type Steps, store, when } from '../../hw/machine/instructions.js';
import { release } from '../../hw/machine/locks.js';
import { inOrder } from '../../hw/machine/sorted.js';
import { type Context, data, resumeAt, type TmModel } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { WriteBuffered } from '../parts/write-buffer.js';

export const objectLock = cells('lock', false);
export const readers = cells<readonly number[]>('readers', []);

// Ours: a thread's transactions share one entry, so one of them may find conflicts that were meant for an earlier one.
export const threadLock = cells('thread-lock', false);
/** The paper's flag is RED when this is not empty. */
export const conflicts = cells<readonly Key[]>('conflicts', []);

/** A first read, and the transaction as it was just before. */
export interface Checkpoint {
  readonly key: Key;
  readonly value: Value;
  readonly position: number;
  readonly writes: readonly (readonly [Key, Value])[];
}

export class Capr extends WriteBuffered {
  readonly self: number;
  /** How many reads and writes have been answered. */
  position = 0;
  log: Checkpoint[] = [];
  held: Cell<boolean>[] = [];

  constructor({ thread }: Context) {
    super();
    this.self = thread;
  }

  override *read(key: Key): Steps<Value> {
    const value = yield* super.read(key);
    this.position++;
    return value;
  }

  override *write(key: Key, value: Value): Steps {
    yield* super.write(key, value);
    this.position++;
  }

  *readShared(key: Key): Steps<Value> {
    const logged = this.log.find((checkpoint) => checkpoint.key === key);
    if (logged) return yield* this.reread(logged);
    yield* this.lockForRead(key);
    yield* this.checkRead();
    const value = yield* load(data(key));
    this.log.push({ key, value, position: this.position, writes: [...this.writes] });
    yield* rmw(readers(key), (threads) => inOrder([...threads, this.self]));
    yield* this.unlock();
    return value;
  }

  *reread({ value }: Checkpoint): Steps<Value> {
    return value;
  }

  *lockForRead(key: Key): Steps {
    yield* this.lock(objectLock(key));
    yield* this.lock(threadLock(this.self));
  }

  *checkRead(): Steps {
    yield* this.checkFlag();
  }

  *commit(): Steps {
    const rivals = yield* this.lockWrites();
    yield* this.lockThreads(rivals);
    yield* this.checkCommit();
    yield* this.writeBack();
    yield* this.finish(rivals);
  }

  /** Returns the other readers of the write set. */
  *lockWrites(): Steps<number[]> {
    const found: number[] = [];
    for (const key of this.writes.keys()) yield* this.lock(objectLock(key));
    for (const key of this.writes.keys()) found.push(...(yield* load(readers(key))));
    return inOrder(found).filter((thread) => thread !== this.self);
  }

  *lockThreads(rivals: readonly number[]): Steps {
    for (const thread of inOrder([...rivals, this.self])) yield* this.lock(threadLock(thread));
  }

  *checkCommit(): Steps {
    yield* this.checkFlag();
  }

  *finish(rivals: readonly number[]): Steps {
    yield* this.flag(rivals);
    yield* this.retire();
  }

  *flag(rivals: readonly number[]): Steps {
    const written = [...this.writes.keys()];
    for (const thread of rivals) yield* rmw(conflicts(thread), (keys) => inOrder([...keys, ...written]));
  }

  *checkFlag(): Steps {
    const invalid = yield* load(conflicts(this.self));
    if (invalid.length === 0) return;
    yield* store(conflicts(this.self), []);
    const victim = yield* this.victim(invalid);
    if (victim) yield* this.recover(victim);
  }

  /** Ours: there is none if we gave the read up after the committer had collected us, and then we carry on. */
  *victim(invalid: readonly Key[]): Steps<Checkpoint | undefined> {
    return this.log.find(({ key }) => invalid.includes(key));
  }

  *recover(victim: Checkpoint): Steps {
    yield* this.restore(victim);
    this.position = victim.position;
    resumeAt(victim.position);
  }

  *restore(victim: Checkpoint): Steps {
    this.writes = new Map(victim.writes);
    for (const { key } of this.log.splice(this.log.indexOf(victim))) yield* this.leave(key);
  }

  *resumed(): Steps {
    yield* this.unlock();
  }

  /** Ours: the paper has no code for an abort. */
  *rollback(): Steps {
    yield* this.retire();
  }

  *retire(): Steps {
    for (const { key } of this.log) yield* this.leave(key);
    yield* this.unlock();
  }

  /** Ours: joining and leaving are atomic, since a reader leaves without the object's lock. */
  *leave(key: Key): Steps {
    yield* rmw(readers(key), (threads) => threads.filter((thread) => thread !== this.self));
  }

  *lock(lock: Cell<boolean>): Steps {
    yield* when(
      `acquire ${lock.name}`,
      ({ get }) => !get(lock),
      ({ set }) => set(lock, true),
    );
    this.held.push(lock);
  }

  *unlock(): Steps {
    for (const lock of this.held.splice(0)) yield* release(lock);
  }
}

export const capr: TmModel = { id: 'capr', partialRollback: true, transaction: (context) => new Capr(context) };
