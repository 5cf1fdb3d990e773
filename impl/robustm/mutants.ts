import type { Steps } from '../../hw/machine/instructions.js';
import { Crashing } from './crashes.js';
import type { Phase } from './metadata.js';
import { Budgeted, besideRunaway } from './quantum.js';
import { type Level, Robustm } from './reference.js';
import { Mode2, privileged, variant, Wrapping, wrappingAround } from './variants.js';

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

export const fixedQuantum = variant('fixed-quantum', wrappingAround(privileged(Unchecked)));

/** Clients wait for the privilege without watching its holder. */
export const noDemotion = besideRunaway('no-demotion', Robustm);

/** Clients stay in Mode 1. */
export const noEscalation = besideRunaway(
  'no-escalation',
  class extends wrappingAround(Robustm) {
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
