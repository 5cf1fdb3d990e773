// Readings that the prose allows, and that go wrong. They say nothing of the authors' code.
import { repeat, type Steps } from '../../hw/machine/instructions.js';
import type { Key } from '../../spec/history/history.js';
import type { Word } from './metadata.js';
import type { Change } from './reference.js';
import { AnyLevel, Mode2, variant, Wrapping } from './variants.js';

const checkingOnEntry: Change = (Base) =>
  class extends Base {
    override *confirmRead(): Steps {}
  };

const keepingVersion: Change = (Base) =>
  class extends Base {
    override *stolenVersion({ v }: Word): Steps<number> {
      return v;
    }
  };

const storingValidate: Change = (Base) =>
  class extends Base {
    override *startValidating(): Steps {
      yield* this.checkAlive();
      yield* this.enter('validate');
    }
  };

/** Section 3.2: after a failed CAS, the whole procedure is restarted. */
const restarting: Change = (Base) =>
  class extends Base {
    override *compete(key: Key, writing: boolean): Steps {
      yield* repeat(this, () => this.tryLock(key, writing));
    }
  };

export const asPublished = variant(
  'as-published',
  checkingOnEntry(keepingVersion(storingValidate(restarting(AnyLevel)))),
);
export const entryCheckOnly = variant('entry-check-only', checkingOnEntry(Mode2));
export const staleVersion = variant('stale-version', keepingVersion(AnyLevel));
export const erasedKill = variant('erased-kill', storingValidate(Mode2));
export const endlessRestart = variant('endless-restart', restarting(Wrapping));
