// OrecEagerRedo, the base on which the paper's quota matters: a write locks its orec at once and is buffered, and whoever
// meets a lock aborts. The paper describes it only in outline (section III-D), so the steps are ours.
import { cas, load, repeat, type Steps } from '../../hw/machine/instructions.js';
import { withEntry } from '../../hw/machine/sorted.js';
import { abort, type TmModel } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { onCounter } from '../cycle-counter/clocks.js';
import { Extending } from '../cycle-counter/extension.js';
import { orec } from '../cycle-counter/reference.js';

class EagerRedo extends (onCounter(Extending) as typeof Extending) {
  override *write(key: Key, value: Value): Steps {
    if (!this.held.has(key)) yield* repeat(this, () => this.tryLock(key));
    yield* super.write(key, value);
  }

  *tryLock(key: Key): Steps<boolean> {
    const version = yield* load(orec(key));
    if (version === 'locked') abort();
    if (!this.precedes(version, this.start)) yield* this.extend();
    else if (yield* cas(orec(key), version, 'locked')) this.held = withEntry(this.held, key, version);
    return this.held.has(key);
  }

  override *acquire(): Steps {}
}

export const eagerRedo: TmModel = { id: 'eager-redo', transaction: (context) => new EagerRedo(context) };
