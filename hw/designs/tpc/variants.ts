import type { Key } from '../../../spec/history/history.js';
import { load, type Shared, type Steps, unfenced } from '../../machine/instructions.js';
import { abort } from '../../machine/tm.js';
import {
  type Answer,
  type Command,
  Core,
  type Mode,
  type Open,
  type Resolve,
  software,
  type Use,
  useBy,
} from './core.js';
import { Library } from './library.js';
import { Overlapping, overlapping } from './overlapped.js';
import { CachingPort, link, Port, sending } from './port.js';
import { variant } from './reference.js';

/** The table of Figures 3 and 4, in which both objects and transactions overflow. */
export const oneCell = variant('one-cell', { core: new Core({ rows: 1, columns: 1 }) });

export const cached = variant('tlb', { port: CachingPort });

export const markBoth = variant('mark-both', {
  core: new (class extends Core {
    override losers(opener: number, holders: readonly number[]): readonly number[] {
      return [opener, ...holders];
    }
  })(),
});

/** A clash in software is noticed only at validation. */
class LazySoftware extends Library {
  override *openInSoftware(key: Key, mode: Mode): Steps<boolean> {
    yield* super.openInSoftware(key, mode);
    return true;
  }

  override *validateInSoftware(): Steps {
    yield* super.validateInSoftware();
    for (const key of this.spilled) if (useBy(yield* load(software(key)), this.port.tx)?.conflict) abort();
  }
}

const noRows = new Core({ rows: 0, columns: 8 });

export const lazySoftware = variant('lazy-software', { core: noRows, library: LazySoftware });

// Mutants.

export const ignoreOverflow = variant('ignore-overflow', {
  core: noRows,
  library: class extends Library {
    override *validateInSoftware(): Steps {}
  },
});

export const skipValidation = variant('skip-validation', {
  library: class extends Library {
    override *validate(): Steps {}
  },
});

/** It takes the lack of an interrupt for success, though one may be on its way. */
export const trustsSilence = variant('trusts-silence', {
  ...overlapping,
  library: class extends Overlapping {
    override *validate(): Steps {}
  },
});

export const silentUpgrade = variant('silent-upgrade', {
  library: class extends Library {
    override logged(key: Key): boolean {
      return Object.hasOwn(this.log, key);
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

export const earlyRelease = variant('early-release', {
  library: class extends Library {
    override *commit(): Steps {
      yield* this.validate();
      yield* this.release('OnCommit');
      yield* this.writeBack();
    }
  },
});

export const writesIgnoreReaders = variant('writes-ignore-readers', {
  core: new (class extends Core {
    override rivals(uses: readonly Use[], tx: number): Use[] {
      return super.rivals(uses, tx, 'read');
    }
  })(),
});

export const abortKeepsColumn = variant('abort-keeps-column', {
  core: new (class extends Core {
    override execute(shared: Shared, tx: number, command: Command): Answer {
      return command.op === 'OnAbort' ? 'SUCCESS' : super.execute(shared, tx, command);
    }
  })(),
});

export const tlbSurvivesAbort = variant('tlb-survives-abort', {
  port: class extends CachingPort {
    override *purge(command: Command): Steps {
      if (command.op === 'OnCommit') yield* super.purge(command);
    }
  },
});

export const unfencedSend = variant('unfenced-send', {
  port: class extends Port {
    override *send(command: Command, awaited = false): Steps {
      yield* unfenced(link(this.tx), sending(command, awaited));
    }
  },
});
