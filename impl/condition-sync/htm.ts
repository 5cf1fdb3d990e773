// The HTM of section 2.4, after GCC's: hardware tries a transaction twice, and then it runs alone, in software.
import {
  atomically,
  cell,
  choose,
  load,
  type Shared,
  type Steps,
  store,
  until,
} from '../../hw/machine/instructions.js';
import { acquire, release } from '../../hw/machine/locks.js';
import { withEntry } from '../../hw/machine/sorted.js';
import { abort, type Context, data, type TmModel, type Transaction } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { WriteBuffered } from '../parts/write-buffer.js';

const serial = cell('serial', false);

const TRIES_IN_HARDWARE = 2;

interface Local {
  /** The tries in hardware that the thread has used up. */
  tries?: number;
}

/**
 * Its sets are in the cache, where software cannot see them. A processor aborts at a conflicting access. Comparing values
 * instead allows all of its runs, and some more.
 */
export class Hardware extends WriteBuffered {
  reads = new Map<Key, Value>();

  constructor(readonly local: Local) {
    super();
  }

  *begin(): Steps {
    yield* until(serial, (held) => !held);
  }

  /** The lock of the software mode is in every read set. */
  subscribed({ get }: Shared): boolean {
    return !get(serial);
  }

  intact(shared: Shared): boolean {
    return this.subscribed(shared) && [...this.reads].every(([key, value]) => shared.get(data(key)) === value);
  }

  *readShared(key: Key): Steps<Value> {
    const read = yield* atomically('hardware read', (shared) => (this.intact(shared) ? [shared.get(data(key))] : []));
    if (read.length === 0) abort();
    this.reads = withEntry(this.reads, key, read[0]);
    return read[0];
  }

  *commit(): Steps {
    // Hardware may give up at any time. Nobody else can tell when, so here is as good as anywhere.
    if ((yield* choose(['commit', 'run out of capacity'])) !== 'commit') abort();
    if (!(yield* atomically('hardware commit', (shared) => this.publish(shared)))) abort();
    delete this.local.tries;
  }

  publish(shared: Shared): boolean {
    if (!this.intact(shared)) return false;
    for (const [key, value] of this.writes) shared.set(data(key), value);
    return true;
  }

  *rollback(): Steps {
    this.local.tries = (this.local.tries ?? 0) + 1;
  }
}

/** It writes in place, and keeps an undo log so that it can still wait. */
export class Serial implements Transaction {
  /** Newest first. */
  undo: [Key, Value][] = [];

  constructor(readonly local: Local) {}

  *begin(): Steps {
    delete this.local.tries;
    yield* acquire(serial);
  }

  *read(key: Key): Steps<Value> {
    return yield* load(data(key));
  }

  *write(key: Key, value: Value): Steps {
    this.undo.unshift([key, yield* load(data(key))]);
    yield* store(data(key), value);
  }

  *commit(): Steps {
    yield* release(serial);
  }

  *rollback(): Steps {
    for (const [key, old] of this.undo) yield* store(data(key), old);
    yield* release(serial);
  }
}

/** The thread's next attempt is in software. */
export function leaveHardware(local: Local): void {
  local.tries = TRIES_IN_HARDWARE;
}

export const htmOf = (Kind: typeof Hardware): TmModel => ({
  id: 'condition-sync/htm',
  transaction: ({ local }: Context) =>
    ((local as Local).tries ?? 0) < TRIES_IN_HARDWARE ? new Kind(local) : new Serial(local),
});

export const htm = htmOf(Hardware);
