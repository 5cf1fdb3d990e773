// What the paper says, or allows, where the reference has a repair.
import type { Key } from '../../../spec/history/history.js';
import { cells, choose, load, type Shared, type Steps } from '../../machine/instructions.js';
import { abort, type Scope } from '../../machine/tm.js';
import {
  type Answer,
  type Command,
  Core,
  columns,
  type Mode,
  type Open,
  type Resolve,
  type Use,
  useBy,
} from './core.js';
import { Library, opening } from './library.js';
import { CachingPort } from './port.js';
import { arbiter, processors, variant } from './reference.js';

export const copyBeforeOpen = variant('copy-before-open', {
  library: class extends Library {
    override *acquire(key: Key, mode: Mode): Steps {
      yield* this.copy(key);
      yield* this.open(key, mode);
    }
  },
});

/** The Open is sent first, and its answer is still looked at before the value is used. */
export const asynchronousOpen = variant('asynchronous-open', {
  library: class extends Library {
    override *acquire(key: Key, mode: Mode): Steps {
      yield* this.port.send(opening(key, mode), true);
      yield* this.copy(key);
      yield* this.opened(key, mode, yield* this.port.receive(opening(key, mode)));
    }
  },
});

export const silentUpgrade = variant('silent-upgrade', {
  library: class extends Library {
    override logged(key: Key): boolean {
      return Object.hasOwn(this.log, key);
    }
  },
});

/** The other reading of Table 2, in which the software look-up knows only the objects that overflowed. */
export const lostOwnWrite = variant('lost-own-write', {
  core: new (class extends Core {
    override covers(use: Use, mode: Mode): boolean {
      return use[mode] === true;
    }
  })(),
  library: class extends Library {
    override logged(key: Key): boolean {
      return this.spilled.includes(key);
    }

    override *copy(key: Key): Steps {
      yield* this.fetch(key);
    }
  },
});

export const markHolder = variant('mark-holder', {
  core: new (class extends Core {
    override losers(_opener: number, holders: readonly number[]): readonly number[] {
      return holders;
    }
  })(),
});

export const trackedTwice = variant('tracked-twice', {
  core: new (class extends Core {
    override inSoftware(): boolean {
      return false;
    }
  })({ rows: 1, columns: 8 }),
});

// A clash is reported by an interrupt.

const interrupt = cells<'none' | 'raised' | 'delivered'>('interrupt', 'none');

class Interrupting extends Core {
  override open(shared: Shared, tx: number, command: Open): Answer {
    const answer = super.open(shared, tx, command);
    if (answer !== 'CONFLICT') return answer;
    if (shared.get(interrupt(tx)) === 'none') shared.set(interrupt(tx), 'raised');
    return 'SUCCESS';
  }

  override release(shared: Shared, tx: number): void {
    super.release(shared, tx);
    shared.set(interrupt(tx), 'none');
  }
}

class Interruptible extends Library {
  override *access(key: Key, mode: Mode): ReturnType<Library['access']> {
    const address = yield* super.access(key, mode);
    if ((yield* load(interrupt(this.port.tx))) === 'delivered') abort();
    return address;
  }
}

const interrupts = (scope: Scope): Steps =>
  arbiter(
    'deliver',
    ({ get }) => processors(scope).filter((tx) => get(interrupt(tx)) === 'raised'),
    ({ get, set }, tx) => {
      // The transaction may have ended since it was chosen.
      if (get(interrupt(tx)) === 'raised') set(interrupt(tx), 'delivered');
    },
  );

const interrupted = { library: Interruptible, daemons: { interrupts } };

export const lateInterrupt = variant('late-interrupt', { ...interrupted, core: new Interrupting() });

/** OnValidate has no answer for a conflict but FAIL, which Table 2 takes to mean that software must validate. */
class Ambiguous extends Interrupting {
  override validate(shared: Shared, tx: number): Answer {
    const answer = super.validate(shared, tx);
    return answer === 'CONFLICT' ? 'FAIL' : answer;
  }
}

export const ambiguousFail = variant('ambiguous-fail', { ...interrupted, core: new Ambiguous() });

export const unvalidatedLists = variant('unvalidated-lists', {
  ...interrupted,
  core: new (class extends Interrupting {
    override validate(shared: Shared, tx: number): Answer {
      return useBy(shared.get(columns), tx) ? super.validate(shared, tx) : 'FAIL';
    }
  })({ rows: 256, columns: 1 }),
});

/** Table 2 to the letter. Its table is too large to overflow, of which an Open without an answer could not tell. */
export const asPublished = variant('as-published', {
  ...interrupted,
  core: new Ambiguous(),
  library: class extends Interruptible {
    override logged(key: Key): boolean {
      return Object.hasOwn(this.log, key);
    }

    override *acquire(key: Key, mode: Mode): Steps {
      yield* this.copy(key);
      yield* this.port.send(opening(key, mode));
    }
  },
});

// The address cache.

export const tlbWithoutMode = variant('tlb-without-mode', {
  port: class extends CachingPort {
    override tag(key: Key): string {
      return super.tag(key, 'read');
    }
  },
});

export const tlbKeepsMiss = variant('tlb-keeps-miss', {
  port: class extends CachingPort {
    override learnt(command: Resolve | Open, answer: Answer): ReturnType<CachingPort['learnt']> {
      return 'address' in command ? {} : super.learnt(command, answer);
    }
  },
});

/** The thread may move to another processor to end its transaction, and then come back. */
export const tlbMigration = variant('tlb-migration', {
  port: class extends CachingPort {
    override *purge(command: Command): Steps {
      if ((yield* choose(['here', 'elsewhere'])) === 'here') yield* super.purge(command);
    }
  },
});
