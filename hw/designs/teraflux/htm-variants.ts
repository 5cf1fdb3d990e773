import type { Key, Value } from '../../../spec/history/history.js';
import { atomically, cells, choose, type Shared, type Steps, when } from '../../machine/instructions.js';
import { abort, type Context } from '../../machine/tm.js';
import { coresOf, Directory, inbox, snoop, vacate } from './directory.js';
import { Htm, machine } from './htm.js';

// The token throttle. Ours: a sub-region is a line, and has one token.

const taken = cells('token', false);

class Throttled extends Htm {
  tokens: Key[] = [];

  override *read(line: Key): Steps<Value> {
    yield* this.takeToken(line);
    return yield* super.read(line);
  }

  override *write(line: Key, value: Value): Steps {
    yield* this.takeToken(line);
    yield* super.write(line, value);
  }

  override *commit(): Steps {
    yield* super.commit();
    yield* this.returnTokens();
  }

  override *rollback(): Steps {
    yield* super.rollback();
    yield* this.returnTokens();
  }

  *takeToken(line: Key): Steps {
    if (this.tokens.includes(line)) return;
    const refused = yield* when(
      `ask for the token of ${line}`,
      ({ get }) => !get(taken(line)) || !this.waits(),
      ({ get, set }) => {
        const busy = get(taken(line));
        set(taken(line), true);
        return busy;
      },
    );
    if (refused) abort();
    this.tokens = [...this.tokens, line].sort();
  }

  /** Ours: a transaction that holds a token aborts instead. */
  waits(): boolean {
    return this.tokens.length === 0;
  }

  *returnTokens(): Steps {
    for (const line of this.tokens)
      yield* atomically(`return the token of ${line}`, ({ set }) => {
        set(taken(line), false);
      });
  }
}

export const throttled = machine('htm-throttled', Throttled);

// The report's text.

export const throttleWaits = machine(
  'htm-throttle-waits',
  class extends Throttled {
    override waits(): boolean {
      return true;
    }
  },
);

/** The L3 is unlocked before any message is sent, and each written directory is left to free itself. */
class EarlyUnlock extends Htm {
  override *publish(): Steps {
    yield* this.unlock();
    yield* this.send();
  }

  *unlock(): Steps {
    yield* this.unlockWhen(() => true);
    yield* this.free(this.occupied.filter((home) => !this.written().includes(home)));
  }
}

class SelfFreeing extends Directory {
  override finish(shared: Shared): void {
    super.finish(shared);
    vacate(shared, this.home);
  }
}

const unacknowledged = (Base: typeof Directory): typeof Directory =>
  class extends Base {
    override acknowledged(): boolean {
      return true;
    }
  };

const unordered = (Base: typeof Htm): typeof Htm =>
  class extends Base {
    override *route(): Steps<number[]> {
      const homes = yield* super.route();
      return homes.length > 1 ? yield* choose([homes, homes.toReversed()]) : homes;
    }
  };

export const earlyUnlock = machine('htm-early-unlock', EarlyUnlock, { Home: SelfFreeing });
export const earlyUnlockOneNode = machine('htm-early-unlock-one-node', EarlyUnlock, { nodes: 1, Home: SelfFreeing });
export const noAcknowledgements = machine('htm-no-acks', Htm, { Home: unacknowledged(Directory) });
export const anyOrder = machine('htm-any-order', unordered(Htm));
export const asPublished = machine('htm-as-published', unordered(EarlyUnlock), { Home: unacknowledged(SelfFreeing) });

// A mutant: a lighter repair, whose gap takes three transactions to show.

/** The write-back aborts the node's own readers, and the marks stay until all is acknowledged, but the L3 opens early. */
export const snoopingRepair = machine(
  'htm-snooping-repair',
  class extends EarlyUnlock {
    readonly neighbours: readonly number[];

    constructor(context: Context, nodes: number) {
      super(context, nodes);
      this.neighbours = coresOf(this.node, nodes, context.threads);
    }

    override writeBack(shared: Shared, line: Key, value: Value): void {
      super.writeBack(shared, line, value);
      snoop(shared, this.neighbours, this.core, [line]);
    }

    override *publish(): Steps {
      yield* super.publish();
      const done = ({ get }: Shared): boolean => this.written().every((home) => get(inbox(home)) === null);
      yield* when('await acknowledgements', done, () => {});
      yield* this.free(this.written());
    }
  },
);
