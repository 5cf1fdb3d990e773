// Algorithm 11: a committer waits for every transaction that might still act on what it has made private.
import { cells, type Steps, store, until } from '../../hw/machine/instructions.js';
import type { Key } from '../../spec/history/history.js';
import { Extending } from './extension.js';
import { orec } from './reference.js';

/** The start of each thread's transaction. The paper writes infinity for `idle`. */
const started = cells<number | 'idle'>('start', 'idle');

export class Quiescent extends Extending {
  /** An extension also comes here before it validates, so that a committer need not wait for the validation. */
  override *takeStart(): Steps {
    yield* super.takeStart();
    yield* store(started(this.thread), this.start);
  }

  override *meetLock(key: Key): Steps {
    yield* until(orec(key), (version) => version !== 'locked');
  }

  override *commit(): Steps {
    if (this.writes.size > 0) return yield* super.commit();
    yield* this.goIdle();
    yield* this.quiesceAsReader();
  }

  override *release(end: number): Steps {
    yield* this.goIdle();
    yield* super.release(end);
    yield* this.quiesce(end);
  }

  /** Ours: what we read may have been made private by a writer that is still waiting. */
  *quiesceAsReader(): Steps {
    yield* this.quiesce(this.start);
  }

  *quiesce(time: number): Steps {
    for (let other = 1; other <= this.threads; other++) {
      if (other !== this.thread) yield* until(started(other), (start) => start === 'idle' || start > time);
    }
  }

  *goIdle(): Steps {
    yield* store(started(this.thread), 'idle');
  }

  override *rollback(): Steps {
    yield* super.rollback();
    yield* this.giveUp();
  }

  /** Ours: the paper counts on an immediate retry. */
  *giveUp(): Steps {
    yield* this.goIdle();
  }
}
