// Ruan, Liu and Spear, 2013: ownership records and buffered writes, timed by the processor's cycle counter.
// This is the check-twice algorithm (Algorithms 4 and 6 to 8), which the paper calls TL2-Tick.

import { cas, cell, cells, fence, load, type Steps, store, unfenced } from '../../hw/machine/instructions.js';
import { inOrder } from '../../hw/machine/sorted.js';
import { abort, type Context, data, type TmModel } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { WriteBuffered } from '../parts/write-buffer.js';

/** The time of the last write. The paper's lock also names its holder, who here knows it from `held`. */
export type Orec = number | 'locked';

export const orec = cells<Orec>('orec', 0);
export const ticks = cell('ticks', 0);
/** What some variants use in its place. */
export const timestamp = cell('timestamp', 0);

/** A value and its orec. It is `steady` unless the orec was seen to change around the load. */
export interface Sample {
  readonly value: Value;
  readonly version: Orec;
  readonly steady: boolean;
}

export class CycleCounter extends WriteBuffered {
  readonly thread: number;
  readonly threads: number;
  start = 0;
  reads: Key[] = [];
  /** What each orec held before we locked it. */
  held = new Map<Key, Orec>();

  constructor({ thread, threads }: Context) {
    super();
    this.thread = thread;
    this.threads = threads;
  }

  /** `rdtscp`. It can overtake the thread's earlier stores. */
  *tick(): Steps<number> {
    return 1 + (yield* unfenced(ticks, (time) => time + 1));
  }

  /** The paper's locked add of zero. */
  *order(): Steps {
    yield* fence();
  }

  *now(): Steps<number> {
    return yield* this.tick();
  }

  *next(): Steps<number> {
    return yield* this.tick();
  }

  /** Ours: strictly, since two cores may read the same tick. */
  precedes(version: Orec, time: number): boolean {
    return version !== 'locked' && version < time;
  }

  *begin(): Steps {
    yield* this.takeStart();
    yield* this.order();
  }

  *takeStart(): Steps {
    this.start = yield* this.now();
  }

  *readShared(key: Key): Steps<Value> {
    const sample = yield* this.sample(key);
    const value = this.usable(sample) ? sample.value : yield* this.recover(key, sample);
    this.reads = inOrder([...this.reads, key]);
    return value;
  }

  *sample(key: Key): Steps<Sample> {
    const before = yield* load(orec(key));
    const value = yield* load(data(key));
    const version = yield* load(orec(key));
    return { value, version, steady: version === before };
  }

  usable({ version, steady }: Sample): boolean {
    return steady && this.precedes(version, this.start);
  }

  *recover(_key: Key, _refused: Sample): Steps<Value> {
    return abort();
  }

  *commit(): Steps {
    if (this.writes.size > 0) yield* this.release(yield* this.update());
  }

  /** Returns the time of the commit. The last CAS keeps the tick behind the locking. */
  *update(): Steps<number> {
    yield* this.acquire();
    const end = yield* this.next();
    if (!this.undisturbed(end)) yield* this.validate(this.start);
    yield* this.writeBack();
    return end;
  }

  /** Does `end` show that nobody has committed since the start? A tick never does. */
  undisturbed(_end: number): boolean {
    return false;
  }

  *acquire(): Steps {
    for (const key of this.writes.keys()) {
      const version = yield* load(orec(key));
      if (!this.precedes(version, this.start) || !(yield* cas(orec(key), version, 'locked'))) abort();
      this.held.set(key, version);
    }
  }

  *validate(time: number): Steps {
    for (const key of this.reads) if (!this.precedes(yield* load(orec(key)), time) && !this.held.has(key)) abort();
  }

  *release(end: number): Steps {
    for (const key of this.held.keys()) yield* store(orec(key), end);
  }

  *rollback(): Steps {
    for (const [key, version] of this.held) yield* store(orec(key), version);
  }
}

/** Derives a variant from another, so that they can be combined. */
export type Change = (Base: typeof CycleCounter) => typeof CycleCounter;

export const cycleCounter: TmModel = {
  id: 'cycle-counter',
  transaction: (context) => new CycleCounter(context),
  clocks: [ticks, timestamp],
  rewind({ set }, { keys }) {
    set(ticks, 0);
    for (const key of keys) set(orec(key), 0);
  },
};
