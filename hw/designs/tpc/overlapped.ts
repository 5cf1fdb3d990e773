// The asynchronous Open of section 3.1: no Open is waited for, and a clash comes back as an interrupt.
import type { Key } from '../../../spec/history/history.js';
import { cells, load, type Shared, type Steps } from '../../machine/instructions.js';
import { abort } from '../../machine/tm.js';
import { type Address, type Answer, Core, type Mode, type Open } from './core.js';
import { Library, opening } from './library.js';
import { BusPort } from './port.js';
import { Arbiter, type Parts, processors, variant } from './reference.js';

const interrupt = cells<'none' | 'raised' | 'delivered'>('interrupt', 'none');

export class Interrupting extends Core {
  override open(shared: Shared, tx: number, command: Open): Answer {
    const answer = super.open(shared, tx, command);
    if (answer === 'CONFLICT' && shared.get(interrupt(tx)) === 'none') shared.set(interrupt(tx), 'raised');
    return answer;
  }

  override release(shared: Shared, tx: number): void {
    super.release(shared, tx);
    shared.set(interrupt(tx), 'none');
  }
}

/** It needs a table that does not overflow, since nothing would tell a reader of that. */
export class Overlapping extends Library {
  override *open(key: Key, mode: Mode): Steps {
    yield* this.port.send(opening(key, mode));
  }

  override *access(key: Key, mode: Mode): Steps<Address> {
    const address = yield* super.access(key, mode);
    if ((yield* load(interrupt(this.port.tx))) === 'delivered') abort();
    return address;
  }
}

class Interrupts extends Arbiter<number> {
  readonly name = 'deliver';

  waiting({ get }: Shared): number[] {
    return this.processors.filter((tx) => get(interrupt(tx)) === 'raised');
  }

  serve({ get, set }: Shared, tx: number): void {
    // The transaction may have ended since it was chosen.
    if (get(interrupt(tx)) === 'raised') set(interrupt(tx), 'delivered');
  }
}

export const overlapping: Parts = {
  core: new Interrupting(),
  port: BusPort,
  library: Overlapping,
  daemons: { interrupts: (scope) => new Interrupts(processors(scope)).run() },
};

/**
 * The bus is what makes it safe. An Open is on it before the object is copied, so a rival that writes the object back
 * either sent its OnCommit earlier, or clashes with the Open. Then one of the two fails to validate.
 */
export const overlapped = variant('overlapped', overlapping);
