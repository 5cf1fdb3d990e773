// Algorithms 9 and 10: a read that finds a newer orec moves the start forward instead of aborting.
import { repeat, type Steps } from '../../hw/machine/instructions.js';
import { abort } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { CycleCounter, type Sample } from './reference.js';

export class Extending extends CycleCounter {
  /** Ours, after Algorithm 11: the read is made again, since its value may be older than the new start. */
  override *recover(key: Key, refused: Sample): Steps<Value> {
    const last = { sample: refused };
    yield* repeat([this, last], () => this.retry(key, last));
    return last.sample.value;
  }

  *retry(key: Key, last: { sample: Sample }): Steps<boolean> {
    yield* last.sample.version === 'locked' ? this.meetLock(key) : this.extend();
    last.sample = yield* this.sample(key);
    return this.usable(last.sample);
  }

  *meetLock(_key: Key): Steps {
    abort();
  }

  *extend(): Steps {
    const old = this.start;
    yield* this.takeStart();
    yield* this.order();
    yield* this.validate(old);
  }
}
