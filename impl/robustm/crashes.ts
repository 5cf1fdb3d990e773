// Section 3.5: a thread may crash, and a signal handler then runs on it.
import { choose, load, type Steps } from '../../hw/machine/instructions.js';
import { crash } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { type Phase, status } from './metadata.js';
import { timeless } from './timeless.js';
import { Mode2, variant } from './variants.js';

/**
 * A crash in the application comes here at the end of the operation before it. One at the start of the next would leave
 * a commit pending in the history, which opacity may count as done.
 */
export class Crashing extends Mode2 {
  override *begin(): Steps {
    yield* super.begin();
    yield* this.mayCrash();
  }

  override *read(key: Key): Steps<Value> {
    const value = yield* super.read(key);
    yield* this.mayCrash();
    return value;
  }

  override *write(key: Key, value: Value): Steps {
    yield* super.write(key, value);
    yield* this.mayCrash();
  }

  // The system model rules out these two, but section 3.5 provides for the second.

  override *startValidating(): Steps {
    yield* super.startValidating();
    yield* this.mayCrash();
  }

  override *finish(time?: number): Steps {
    yield* this.mayCrash(time);
    yield* super.finish(time);
  }

  *mayCrash(time?: number): Steps {
    if ((yield* choose(['go on', 'crash'])) === 'go on') return;
    const { phase } = yield* load(status(this.thread));
    // Stealing alone copes with such a crash. The handler only saves the others time.
    const harmless = phase === 'active' && this.level !== 'privileged';
    if (!harmless || (yield* choose(['handled', 'unnoticed'])) === 'handled') yield* this.handle(phase, time);
    crash();
  }

  /** Ours: it also aborts a transaction that is validating. */
  *handle(phase: Phase, time?: number): Steps {
    yield* phase === 'commit' ? super.finish(time) : this.rollback();
  }
}

export const crashing = variant('crashing', Crashing);
export const timelessCrashing = variant('timeless-crashing', timeless(Crashing));
