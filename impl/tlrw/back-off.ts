// Section 2.3: a transaction may spin for so long in all, and twice as long after each time-out.
import { type Cell, load, repeat, type Steps } from '../../hw/machine/instructions.js';
import { abort, type Context } from '../../hw/machine/tm.js';
import { tunableFamily } from '../parts/tunable.js';
import { paced } from './pace.js';
import { Tlrw, tlrw } from './reference.js';

/** `timeout` counts the loads that may fail in a first attempt. The paper gives no numbers, and no limit to the doubling. */
type Parameters = Record<'timeout' | 'doublings', number>;

export class BackOff extends Tlrw {
  readonly local: { timeouts?: number };
  /** How many more loads may fail. */
  patience: number;

  constructor(
    readonly parameters: Parameters,
    context: Context,
  ) {
    super(context);
    this.local = context.local;
    this.patience = parameters.timeout * 2 ** (this.local.timeouts ?? 0);
  }

  override *wait<T>(word: Cell<T>, ready: (value: T) => boolean): Steps {
    yield* repeat(this, () => this.look(word, ready));
  }

  *look<T>(word: Cell<T>, ready: (value: T) => boolean): Steps<boolean> {
    if (ready(yield* load(word))) return true;
    if (--this.patience > 0) return false;
    this.backOff();
    abort();
  }

  backOff(): void {
    this.local.timeouts = Math.min((this.local.timeouts ?? 0) + 1, this.parameters.doublings);
  }

  override *commit(): Steps {
    delete this.local.timeouts;
    yield* super.commit();
  }
}

export const backingOff = tunableFamily(tlrw, { timeout: [1, 1, 1_000_000], doublings: [3, 0, 30] });

export const backOff = backingOff('back-off', BackOff);
export const pacedBackOff = paced(backingOff('paced-back-off', BackOff));
