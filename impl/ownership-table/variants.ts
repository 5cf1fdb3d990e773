import { type Steps, until } from '../../hw/machine/instructions.js';
import type { Key } from '../../spec/history/history.js';
import { entry, type Mode, type Rights, Tagged, Tagless, table } from './reference.js';

/** Every variable aliases every other. */
const ONE = { entries: 1 };

export const oneEntry = table('one-entry', Tagless, ONE);
export const tagged = table('tagged', Tagged);
export const taggedOneEntry = table('tagged-one-entry', Tagged, ONE);
export const taggedWideBlocks = table('tagged-wide-blocks', Tagged, { words: 2 });

/** Section 2.1 also lets the requester stall. */
export const stalling = table(
  'stalling',
  class extends Tagless {
    override *refused(unit: number, mode: Mode): Steps<boolean> {
      yield* until(entry(unit), (rights) => !this.conflicts(unit, mode, rights));
      return false;
    }
  },
);

export const upgradeAnyReader = table(
  'upgrade-any-reader',
  class extends Tagless {
    override conflicts(_: number, mode: Mode, { readers, owner }: Rights): boolean {
      return owner !== 0 || (mode === 'write' && readers > 1);
    }
  },
);

/** Keeps its permissions by block, so it cannot tell its own mark on an entry from another's. */
export const countPerBlock = table(
  'count-per-block',
  class extends Tagless {
    override unitOf(key: Key): number {
      return this.blockOf(key);
    }

    override *lookUp(block: number): Steps<Rights> {
      return yield* super.lookUp(this.hash(block));
    }

    override *swap(block: number, old: Rights, rights: Rights): Steps<boolean> {
      return yield* super.swap(this.hash(block), old, rights);
    }

    override *release(block: number, mode: Mode): Steps {
      yield* super.release(this.hash(block), mode);
    }
  },
  ONE,
);

export const readerFrees = table(
  'reader-frees',
  class extends Tagless {
    override *release(unit: number): Steps {
      yield* super.release(unit, 'write');
    }
  },
);

export const releaseBeforeWriteBack = table(
  'release-before-write-back',
  class extends Tagless {
    override *commit(): Steps {
      yield* this.releaseAll();
      yield* this.writeBack();
    }
  },
);

/** After a miss, inserts its record without looking again. */
export const racyInsert = table(
  'racy-insert',
  class extends Tagged {
    override *swap(block: number, old: Rights, rights: Rights): Steps<boolean> {
      if (old.readers > 0) return yield* super.swap(block, old, rights);
      yield* this.change(block, () => rights);
      return true;
    }
  },
);

export const ignoreTag = table(
  'ignore-tag',
  class extends Tagged {
    override unitOf(key: Key): number {
      return this.hash(this.blockOf(key));
    }
  },
  ONE,
);
