// The eager STM of Wang's Appendix A, without its quiescence: a clock, versioned locks, and writes in place.

import { cas, cell, cells, load, rmw, type Steps, store } from '../../hw/machine/instructions.js';
import { inOrder } from '../../hw/machine/sorted.js';
import { abort, type Context, data, type TmModel, type Transaction } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';

interface Word {
  /** 0 while it is unlocked. */
  readonly owner: number;
  readonly v: number;
}

const clock = cell('clock', 0);
export const lock = cells<Word>('lock', { owner: 0, v: 0 });

export class Eager implements Transaction {
  readonly thread: number;
  start = 0;
  reads: Key[] = [];
  /** The version that each lock had when we took it. */
  held = new Map<Key, number>();
  /** Newest first. */
  undo: [Key, Value][] = [];

  constructor({ thread }: Context) {
    this.thread = thread;
  }

  *begin(): Steps {
    this.start = yield* load(clock);
  }

  current({ owner, v }: Word): boolean {
    return owner === 0 && v <= this.start;
  }

  *read(key: Key): Steps<Value> {
    const before = yield* load(lock(key));
    const value = yield* load(data(key));
    const after = yield* load(lock(key));
    if (before.owner === this.thread) return value;
    if (before !== after || !this.current(before)) abort();
    this.reads = inOrder([...this.reads, key]);
    return value;
  }

  *write(key: Key, value: Value): Steps {
    const word = yield* load(lock(key));
    if (word.owner !== this.thread) {
      if (!this.current(word) || !(yield* cas(lock(key), word, { ...word, owner: this.thread }))) abort();
      this.held.set(key, word.v);
    }
    this.undo.unshift([key, yield* load(data(key))]);
    yield* store(data(key), value);
  }

  *commit(): Steps {
    if (this.held.size === 0) return;
    const end = 1 + (yield* rmw(clock, (now) => now + 1));
    if (end !== this.start + 1) yield* this.validate();
    for (const key of this.held.keys()) yield* store(lock(key), { owner: 0, v: end });
  }

  *validate(): Steps {
    for (const key of this.reads) {
      const word = yield* load(lock(key));
      if (word.owner !== this.thread && !this.current(word)) abort();
    }
  }

  *rollback(): Steps {
    for (const [key, old] of this.undo) yield* store(data(key), old);
    // Ours: with no lock to release the clock stays, or a reader that retries would drive it on for ever.
    if (this.held.size > 0) yield* this.releaseUndone();
  }

  *releaseUndone(): Steps {
    for (const [key, v] of this.held) yield* store(lock(key), { owner: 0, v: v + 1 });
    yield* rmw(clock, (now) => now + 1);
  }
}

export const eager: TmModel = { id: 'condition-sync/eager-stm', transaction: (context) => new Eager(context) };
