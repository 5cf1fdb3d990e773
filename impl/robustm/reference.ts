// RobuSTM (Wamhoff, Riegel, Fetzer and Felber): TinySTM, in which a transaction that keeps aborting first makes its
// reads visible, and then queues for the privilege of stealing locks. The paper has no pseudocode; the steps are ours.

import { cas, load, repeat, rmw, type Steps, store, until } from '../../hw/machine/instructions.js';
import { inOrder, withEntry } from '../../hw/machine/sorted.js';
import { abort, type Context, data, type TmModel } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { WriteBuffered } from '../parts/write-buffer.js';
import { clock, lock, type Owner, overdrawn, type Phase, queue, type Status, status, type Word } from './metadata.js';

export type Level = 'invisible' | 'visible' | 'privileged';

export class Robustm extends WriteBuffered {
  readonly thread: number;
  /** After an abort, `level` is that of the retry. `reserved` is for timeless.ts. */
  readonly local: { incarnation?: number; level?: Level; reserved?: Key };
  level: Level = 'invisible';
  incarnation = 0;
  snapshot = 0;
  /** The invisible ones. */
  reads: Key[] = [];
  /** The word that we put into each lock. */
  held = new Map<Key, Word>();

  constructor({ thread, local }: Context) {
    super();
    this.thread = thread;
    this.local = local;
  }

  *begin(): Steps {
    this.level = this.local.level ?? (yield* this.firstLevel());
    delete this.local.level;
    this.incarnation = yield* this.nextIncarnation();
    if (this.level === 'privileged') yield* this.takePrivilege();
    yield* this.enter('active');
    if (this.level === 'invisible') yield* this.takeSnapshot();
  }

  *takeSnapshot(): Steps {
    this.snapshot = yield* load(clock);
  }

  *firstLevel(): Steps<Level> {
    return 'invisible';
  }

  /** Ours: each abort climbs one level, whatever its cause. */
  nextLevel(): Level {
    return this.level === 'invisible' ? 'visible' : 'privileged';
  }

  *nextIncarnation(): Steps<number> {
    this.local.incarnation = (this.local.incarnation ?? 0) + 1;
    return this.local.incarnation;
  }

  *takePrivilege(): Steps {
    yield* this.enter('idle');
    yield* rmw(queue, (waiting) => [...waiting, this.thread]);
    yield* this.awaitTurn();
  }

  *awaitTurn(): Steps {
    yield* until(queue, ([first]) => first === this.thread);
  }

  *dropPrivilege(): Steps {
    if (this.level === 'privileged') yield* rmw(queue, (waiting) => waiting.filter((each) => each !== this.thread));
  }

  in(phase: Phase): Status {
    return { incarnation: this.incarnation, phase };
  }

  *enter(phase: Phase): Steps {
    yield* store(status(this.thread), this.in(phase));
  }

  *checkAlive(): Steps {
    if ((yield* load(status(this.thread))).phase === 'abort') abort();
  }

  override *read(key: Key): Steps<Value> {
    yield* this.checkAlive();
    return yield* super.read(key);
  }

  *readShared(key: Key): Steps<Value> {
    return yield* this.level === 'invisible' ? this.readInvisibly(key) : this.readVisibly(key);
  }

  *readInvisibly(key: Key): Steps<Value> {
    const word = yield* load(lock(key));
    if (word.wr) abort();
    if (word.v > this.snapshot) yield* this.extend();
    const value = yield* load(data(key));
    // Ours: as in `compete`, a change is an abort and not a fresh start.
    if ((yield* load(lock(key))) !== word) abort();
    this.reads = inOrder([...this.reads, key]);
    return value;
  }

  *readVisibly(key: Key): Steps<Value> {
    if (!this.held.has(key)) yield* this.acquire(key, false);
    const value = yield* load(data(key));
    yield* this.confirmRead();
    return value;
  }

  /** Ours: whoever has stolen one of our locks by now has killed us first. */
  *confirmRead(): Steps {
    yield* this.checkAlive();
  }

  override *write(key: Key, value: Value): Steps {
    yield* this.checkAlive();
    if (!this.writes.has(key)) yield* this.acquire(key, true);
    yield* super.write(key, value);
  }

  *extend(): Steps {
    const now = yield* load(clock);
    yield* this.validate();
    this.snapshot = now;
  }

  *validate(): Steps {
    for (const key of this.reads) {
      const word = yield* load(lock(key));
      if ((word.wr && !this.mine(word)) || word.v > this.snapshot) abort();
    }
  }

  asOwner(): Owner {
    return { thread: this.thread, incarnation: this.incarnation };
  }

  /** Is this the status of the attempt that took the lock? */
  describes({ incarnation }: Status, owner: Owner): boolean {
    return incarnation === owner.incarnation;
  }

  mine({ owner }: Word): boolean {
    return owner?.thread === this.thread && this.describes(this.in('active'), owner);
  }

  maySteal(): boolean {
    return this.level === 'privileged';
  }

  *acquire(key: Key, writing: boolean): Steps {
    if (this.maySteal()) yield* repeat(this, () => this.steal(key, writing));
    else yield* this.compete(key, writing);
  }

  /** Ours: a lost race is an abort. A thread that only started over could lose for ever, and never climb. */
  *compete(key: Key, writing: boolean): Steps {
    if (!(yield* this.tryLock(key, writing))) abort();
  }

  *tryLock(key: Key, writing: boolean): Steps<boolean> {
    const word = yield* load(lock(key));
    if (word.pr) abort();
    if (word.owner && !this.mine(word)) {
      const seen = yield* load(status(word.owner.thread));
      if (seen.phase !== 'abort' || !this.describes(seen, word.owner)) abort();
    }
    if (this.reads.length > 0 && word.v > this.snapshot) yield* this.extend();
    return yield* this.install(key, word, word.v, writing);
  }

  *steal(key: Key, writing: boolean): Steps<boolean> {
    yield* this.reserve(key);
    const word = yield* load(lock(key));
    const { owner } = word;
    if (!owner || this.mine(word)) return yield* this.install(key, word, word.v, writing);
    yield* repeat(this, () => this.evict(owner));
    return yield* this.install(key, word, yield* this.stolenVersion(word), writing);
  }

  /** The atomic-or. Every other thread's CAS expects the bit clear, so ours will succeed. */
  *reserve(key: Key): Steps {
    yield* rmw(lock(key), (word): Word => ({ ...word, pr: true }));
  }

  /** Returns whether the owner is out of the way. */
  *evict(owner: Owner): Steps<boolean> {
    const seen = yield* load(status(owner.thread));
    if (!this.describes(seen, owner) || seen.phase === 'idle' || seen.phase === 'abort') return true;
    return yield* seen.phase === 'active' ? this.kill(owner.thread, seen) : this.outwait(owner.thread, seen);
  }

  *kill(thread: number, seen: Status): Steps<boolean> {
    return yield* cas(status(thread), seen, { ...seen, phase: 'abort' });
  }

  *outwait(thread: number, seen: Status): Steps<boolean> {
    yield* until(status(thread), (now) => now !== seen);
    return false;
  }

  /** Ours: the owner may have committed, and it could not put its time into a reserved lock. */
  *stolenVersion(_word: Word): Steps<number> {
    return yield* load(clock);
  }

  *install(key: Key, old: Word, v: number, writing: boolean): Steps<boolean> {
    const word: Word = { v, owner: this.asOwner(), ...(writing && { wr: true }) };
    if (!(yield* cas(lock(key), old, word))) return false;
    this.held = withEntry(this.held, key, word);
    return true;
  }

  *commit(): Steps {
    yield* this.startValidating();
    const time = this.writes.size > 0 ? yield* this.commitTime() : undefined;
    if (time !== undefined) yield* this.validate();
    yield* this.enter('commit');
    yield* this.finish(time);
  }

  *commitTime(): Steps<number> {
    return 1 + (yield* rmw(clock, (now) => now + 1));
  }

  /** Ours: by CAS, since a store could erase a kill. */
  *startValidating(): Steps {
    if (!(yield* cas(status(this.thread), this.in('active'), this.in('validate')))) abort();
  }

  *finish(time?: number): Steps {
    yield* this.writeBack();
    yield* this.release(time);
    yield* this.enter('idle');
    yield* this.dropPrivilege();
  }

  *release(time?: number): Steps {
    for (const [key, word] of this.held) yield* this.unlock(key, word, time);
  }

  /** The CAS fails on a lock that is reserved or stolen, which is then the stealer's to release. */
  *unlock(key: Key, word: Word, time?: number): Steps {
    yield* cas(lock(key), word, { v: word.wr ? (time ?? word.v) : word.v });
  }

  *rollback(): Steps {
    yield* this.enter('abort');
    yield* this.release();
    yield* this.dropPrivilege();
    this.local.level = this.nextLevel();
  }
}

/** Derives a variant from another, so that they can be combined. */
export type Change = (Base: typeof Robustm) => typeof Robustm;

export const robustm: TmModel = {
  id: 'robustm',
  transaction: (context) => new Robustm(context),
  invariants: {
    'privilege-wins': (peek) =>
      peek(queue)
        .slice(0, 1)
        .every((thread) => peek(status(thread)).phase !== 'abort' || peek(overdrawn(thread))),
  },
};
