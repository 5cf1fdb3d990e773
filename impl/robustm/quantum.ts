// Section 3.6: the privilege lasts for a quantum, which grows whenever a checker run shows that it was too short.
import {
  cell,
  checkpoint,
  choose,
  load,
  repeat,
  rmw,
  type Steps,
  store,
  unfenced,
  until,
  untilAll,
} from '../../hw/machine/instructions.js';
import { ABORT, type Context, type Scope, type TmModel } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { overdrawn, queue, status } from './metadata.js';
import { type Level, Robustm } from './reference.js';
import { timeless } from './timeless.js';
import { inMode2, variant } from './variants.js';

/** In reads and writes, so that waiting for a committer costs nothing. */
const quantum = cell('quantum', 1);

export class Budgeted extends Robustm {
  budget = 0;
  /** It stops at one more than the budget. */
  spent = 0;

  override *takePrivilege(): Steps {
    this.budget = yield* load(quantum);
    yield* store(overdrawn(this.thread), false);
    yield* super.takePrivilege();
  }

  /** Ours: it is the next in line that watches the counter. */
  override *awaitTurn(): Steps {
    const [first] = yield* until(queue, (waiting) => waiting.indexOf(this.thread) <= 1);
    if (first === this.thread) return;
    yield* untilAll([queue, overdrawn(first)], (waiting, over) => waiting[0] !== first || over);
    const seen = yield* load(status(first));
    // While it is still first, the status is that of its privileged attempt.
    if (seen.phase === 'active' && (yield* load(queue))[0] === first && (yield* this.kill(first, seen))) {
      yield* rmw(queue, (waiting) => (waiting[0] === first ? waiting.slice(1) : waiting));
    }
    yield* super.awaitTurn();
  }

  inCredit(): boolean {
    return this.level === 'privileged' && this.spent <= this.budget;
  }

  /** The processor counts, so nothing of this is buffered. */
  *charge(): Steps {
    if (this.inCredit() && ++this.spent > this.budget) yield* unfenced(overdrawn(this.thread), () => true);
  }

  override *read(key: Key): Steps<Value> {
    yield* this.charge();
    return yield* super.read(key);
  }

  override *write(key: Key, value: Value): Steps {
    yield* this.charge();
    yield* super.write(key, value);
  }

  /** A thread that could be demoted starts no steal, so there are never two stealers. */
  override maySteal(): boolean {
    return this.inCredit();
  }

  override *rollback(): Steps {
    yield* super.rollback();
    if (this.spent > this.budget) yield* this.checkerRun();
  }

  /** Only its outcome. A client's transaction ends, and takes at least the steps that it has taken so far. */
  *checkerRun(): Steps {
    const steps = this.spent;
    yield* rmw(quantum, (old) => Math.max(old, steps));
  }
}

class Endless extends (timeless(Budgeted) as typeof Budgeted) {
  override *firstLevel(): Steps<Level> {
    return yield* choose<Level>(['invisible', 'visible', 'privileged']);
  }

  /** The clone never ends, and its parent waits for it. */
  override *checkerRun(): Steps {
    yield* until(quantum, () => false);
  }

  /** It writes a value that no client does, and then loops with or without further calls (Figure 9). */
  *run(key: Key): Steps {
    yield* this.begin();
    yield* checkpoint(() => ['begun', this]);
    yield* this.write(key, -1);
    yield* checkpoint(() => ['written', this]);
    if ((yield* choose(['loop with calls', 'loop without'])) === 'loop with calls') {
      yield* repeat(this, () => this.poll(key));
    }
    // Once its counter has run out, such a loop changes nothing more.
    while (this.inCredit()) yield* this.charge();
  }

  *poll(key: Key): Steps<boolean> {
    yield* this.read(key);
    return false;
  }
}

/** One more thread, which retries a transaction that never ends. It is a daemon, so that no property waits for it. */
function* runaway({ threads, keys }: Scope): Steps {
  const context: Context = {
    id: 0,
    thread: threads + 1,
    threads,
    readOnly: false,
    declared: { reads: [], writes: [] },
    local: {},
  };
  yield* repeat(context.local, function* () {
    const transaction = new Endless(context);
    try {
      yield* transaction.run(keys[0]);
      return true;
    } catch (signal) {
      if (signal !== ABORT) throw signal;
      yield* checkpoint(() => ['aborted', transaction]);
      yield* transaction.rollback();
      return false;
    }
  });
}

export const besideRunaway = (name: string, Client: typeof Robustm): TmModel => ({
  ...variant(name, Client),
  daemons: { runaway },
});

export const budgeted = variant('quantum', inMode2(Budgeted));
export const endless = besideRunaway('endless', Budgeted);
export const timelessEndless = besideRunaway('timeless-endless', timeless(Budgeted));
