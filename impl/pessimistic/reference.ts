// The fully pessimistic STM (Matveev and Shavit, section 2.1), with one stripe for each variable. Writers take turns;
// a committer makes newer readers wait, and waits for the older ones. The three repairs are ours.
import { cas, cell, cells, fence, load, type Steps, store, until, untilAll } from '../../hw/machine/instructions.js';
import { type Context, data, type TmModel } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { WriteBuffered } from '../parts/write-buffer.js';

const IDLE = Infinity;

/** Even while a commit is between its two increments. */
export const clock = cell('clock', 1);
const stamp = cells('stamp', 0);
const writerLock = cell('writerLock', false);
const activity = cells('activity', IDLE);
const waiting = cells('waiting', false);

export class Pessimistic extends WriteBuffered {
  version = 0;
  /** A transaction has to wait for a committer at most once. */
  progressSeen = false;

  constructor(readonly context: Context) {
    super();
  }

  *begin(): Steps {
    if (this.context.readOnly) return yield* this.beginReader();
    yield* this.awaitTurn();
    yield* this.adopt(yield* load(clock));
    yield* fence();
  }

  /** Repair: the reader announces itself before it loads the clock, so that no committer can miss it. */
  *beginReader(): Steps {
    yield* store(activity(this.context.thread), 0);
    yield* this.fenceAnnouncement();
    yield* this.adopt(yield* load(clock));
  }

  *awaitTurn(): Steps {
    const flag = waiting(this.context.thread);
    yield* store(flag, true);
    yield* fence();
    for (;;) {
      yield* untilAll([flag, writerLock], (stillWaiting, locked) => !stillWaiting || !locked);
      if (!(yield* load(flag))) return;
      if (!(yield* load(writerLock)) && (yield* cas(writerLock, false, true))) return yield* store(flag, false);
    }
  }

  *readShared(key: Key): Steps<Value> {
    if (!this.progressSeen && (yield* load(stamp(key))) === this.version) {
      yield* this.awaitWriteBack();
      this.progressSeen = true;
    }
    return yield* load(data(key));
  }

  /** Repair: a read that has waited keeps its old version. */
  *awaitWriteBack(): Steps {
    yield* this.progress();
  }

  *commit(): Steps {
    if (this.context.readOnly) return yield* this.goIdle();
    yield* this.awaitPreviousWriter();
    for (const key of this.writes.keys()) yield* store(stamp(key), this.version + 1);
    yield* store(clock, this.version + 1);
    yield* this.adopt(this.version + 1);
    yield* this.fenceIncrement();
    yield* this.signalNextWriter();
    yield* this.quiesce();
    yield* this.writeBack();
    yield* fence();
    yield* store(clock, this.version + 1);
    yield* this.retire();
  }

  *awaitPreviousWriter(): Steps {
    if (this.version % 2 === 0) yield* this.adopt(yield* this.progress());
  }

  *signalNextWriter(): Steps {
    for (const other of this.others()) if (yield* load(waiting(other))) return yield* store(waiting(other), false);
    yield* store(writerLock, false);
  }

  *quiesce(): Steps {
    for (const other of this.others()) yield* until(activity(other), (version) => version >= this.version);
  }

  /** Repair: a writer that has committed no longer holds up later ones. */
  *retire(): Steps {
    yield* this.goIdle();
  }

  *goIdle(): Steps {
    yield* store(activity(this.context.thread), IDLE);
  }

  *progress(): Steps<number> {
    return yield* until(clock, (now) => now !== this.version);
  }

  *adopt(version: number): Steps {
    this.version = version;
    yield* store(activity(this.context.thread), version);
  }

  *fenceAnnouncement(): Steps {
    yield* fence();
  }

  *fenceIncrement(): Steps {
    yield* fence();
  }

  /** The other threads, round-robin from the next one. */
  others(): number[] {
    const { thread, threads } = this.context;
    return Array.from({ length: threads - 1 }, (_, i) => ((thread + i) % threads) + 1);
  }
}

export const pessimistic: TmModel = {
  id: 'pessimistic',
  declaresReadOnly: true,
  irrevocable: true,
  transaction: (context) => new Pessimistic(context),
  clocks: [clock],
  invariants: { 'even-stamps': (peek, { keys }) => keys.every((key) => peek(stamp(key)) % 2 === 0) },
};
