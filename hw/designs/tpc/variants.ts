import type { Key } from '../../../spec/history/history.js';
import { type Shared, type Steps, unfenced } from '../../machine/instructions.js';
import { type Answer, type Command, Core, type Mode, type Use } from './core.js';
import { Library } from './library.js';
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
}

const noRows = new Core({ rows: 0, columns: 8 });

export const lazySoftware = variant('lazy-software', { core: noRows, library: LazySoftware });

// Mutants.

export const ignoreOverflow = variant('ignore-overflow', {
  core: noRows,
  library: class extends LazySoftware {
    override *validateInSoftware(): Steps {}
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
