import { Compiled, compiledBy } from './compiler.js';
import type { Code } from './machine.js';

export const lockWrites = compiledBy(
  'compiled-lock-writes',
  class extends Compiled {
    override locked(): string[] {
      return this.written;
    }
  },
);

export const earlyUnlock = compiledBy(
  'compiled-early-unlock',
  class extends Compiled {
    override publish(): Code {
      return [...this.unlock(), ...this.writeBack()];
    }
  },
);

/** Whichever lock it failed to get, it frees them all. */
export const freeAll = compiledBy(
  'compiled-free-all',
  class extends Compiled {
    override exit(): string {
      return super.exit(this.locked().length);
    }
  },
);

export const keepLocks = compiledBy(
  'compiled-keep-locks',
  class extends Compiled {
    override unlock(): Code {
      return super.unlock().slice(1);
    }
  },
);
