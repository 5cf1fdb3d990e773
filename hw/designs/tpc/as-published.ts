// What the paper says, or allows, where the references have a repair.
import type { Key } from '../../../spec/history/history.js';
import { choose, type Shared, type Steps } from '../../machine/instructions.js';
import { type Answer, type Command, Core, columns, type Mode, type Use, useBy } from './core.js';
import { Library } from './library.js';
import { Interrupting, Overlapping, overlapping } from './overlapped.js';
import { CachingPort, Port } from './port.js';
import { variant } from './reference.js';

class CopiesFirst extends Overlapping {
  override *acquire(key: Key, mode: Mode): Steps {
    yield* this.copy(key);
    yield* this.open(key, mode);
  }
}

export const copyBeforeOpen = variant('copy-before-open', { ...overlapping, library: CopiesFirst });

/** Section 2 allows a mesh or a torus in place of the bus, and there a commit can overtake an Open. */
export const asynchronousOpen = variant('asynchronous-open', { ...overlapping, port: Port });

/** The software look-up of Table 2 knows only the objects that overflowed, as section 2 suggests. */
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

export const lateInterrupt = variant('late-interrupt', overlapping);

/** OnValidate has no answer for a conflict but FAIL, which Table 2 takes to mean that software must validate. */
class Ambiguous extends Interrupting {
  override validate(shared: Shared, tx: number): Answer {
    const answer = super.validate(shared, tx);
    return answer === 'CONFLICT' ? 'FAIL' : answer;
  }
}

export const ambiguousFail = variant('ambiguous-fail', { ...overlapping, core: new Ambiguous() });

export const unvalidatedLists = variant('unvalidated-lists', {
  ...overlapping,
  core: new (class extends Interrupting {
    override validate(shared: Shared, tx: number): Answer {
      return useBy(shared.get(columns), tx) ? super.validate(shared, tx) : 'FAIL';
    }
  })({ rows: 256, columns: 1 }),
});

/** Table 2 to the letter, on the bus. */
export const asPublished = variant('as-published', {
  ...overlapping,
  core: new Ambiguous(),
  library: CopiesFirst,
});

/** The thread may move to another processor to end its transaction, and then come back. */
export const tlbMigration = variant('tlb-migration', {
  port: class extends CachingPort {
    override *purge(command: Command): Steps {
      if ((yield* choose(['here', 'elsewhere'])) === 'here') yield* super.purge(command);
    }
  },
});
