import type { Steps } from '../../hw/machine/instructions.js';
import type { Key, Value } from '../../spec/history/history.js';
import { Crashing } from './crashes.js';
import type { Owner, Phase } from './metadata.js';
import { Budgeted, besideRunaway } from './quantum.js';
import { type Level, Robustm } from './reference.js';
import { timeless } from './timeless.js';
import { Mode2, privileged, variant, Wrapping } from './variants.js';

export const stealFromCommitter = variant(
  'steal-from-committer',
  class extends Mode2 {
    override *outwait(): Steps<boolean> {
      return true;
    }
  },
);

export const stealWithoutKill = variant(
  'steal-without-kill',
  class extends Mode2 {
    override *kill(): Steps<boolean> {
      return true;
    }
  },
);

export const noAtomicOr = variant(
  'no-atomic-or',
  class extends Wrapping {
    override *reserve(): Steps {}
  },
);

export const crashKeepsPrivilege = variant(
  'crash-keeps-privilege',
  class extends Crashing {
    override *handle(phase: Phase, time?: number): Steps {
      if (phase === 'commit') return yield* super.handle(phase, time);
      yield* this.enter('abort');
      yield* this.release();
    }
  },
);

class Unchecked extends Budgeted {
  override *checkerRun(): Steps {}
}

export const fixedQuantum = variant('fixed-quantum', timeless(privileged(Unchecked)));

/** Clients wait for the privilege without watching its holder. */
export const noDemotion = besideRunaway('no-demotion', Robustm);

/** Clients stay in Mode 1. */
export const noEscalation = besideRunaway(
  'no-escalation',
  class extends timeless(Robustm) {
    override nextLevel(): Level {
      return 'invisible';
    }
  },
);

/** The handler of section 3.5, under a crash that the paper's system model rules out. */
export const crashInValidate = variant(
  'crash-in-validate',
  class extends Crashing {
    override *handle(phase: Phase, time?: number): Steps {
      yield* phase === 'validate' ? this.dropPrivilege() : super.handle(phase, time);
    }
  },
);

/** A lock names a thread and not its attempt, although section 3.4 has stealers tell attempts apart. */
export const lockAba = variant(
  'lock-aba',
  class extends Robustm {
    override asOwner(): Owner {
      return { thread: this.thread, incarnation: 0 };
    }

    override describes(): boolean {
      return true;
    }
  },
);

/** It goes on stealing when its quantum has run out, which section 2 forbids. */
export const demotedStealer = variant(
  'demoted-stealer',
  class extends privileged(Budgeted) {
    override maySteal(): boolean {
      return this.level === 'privileged';
    }
  },
);

/** The privileged thread aborts at a lock that is held, like any other, so a dead thread keeps its locks. */
export const noStealing = variant(
  'no-stealing',
  class extends timeless(Crashing) {
    override maySteal(): boolean {
      return false;
    }
  },
);

/** Readers stay invisible at every level, so a writer can make even the privileged one stale. */
export const invisiblePrivilege = variant(
  'invisible-privilege',
  class extends timeless(Robustm) {
    override *readShared(key: Key): Steps<Value> {
      return yield* this.readInvisibly(key);
    }
  },
);
