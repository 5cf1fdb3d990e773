import type { Steps } from '../../hw/machine/instructions.js';
import type { TmModel } from '../../hw/machine/tm.js';
import type { Key, Value } from '../../spec/history/history.js';
import { variantsOf } from '../parts/variant.js';
import { daemonsOf, Pstm, pstm } from './reference.js';
import { type Commit, type Dictionary, including, type Request, Server } from './server.js';

const variant = variantsOf(pstm);

export const servedBy = (name: string, server: Server, Client = Pstm): TmModel => ({
  ...variant(name, Client),
  daemons: daemonsOf(server),
});

/** Ours, for clients that cannot name their reads at begin: one GetVars for each first read. */
class Incremental extends Pstm {
  override *readShared(key: Key): Steps<Value> {
    if (!this.snapshot.some((item) => item.key === key))
      this.snapshot = including(this.snapshot, yield* this.getVars([key]));
    return yield* super.readShared(key);
  }
}

const undeclared = variantsOf({ ...pstm, declaresKeys: false });

export const incremental = undeclared('incremental', Incremental);

export const uncheckedReaders = undeclared(
  'unchecked-readers',
  class extends Incremental {
    override *commit(): Steps {
      if (this.writes.size > 0) yield* super.commit();
    }
  },
);

/** PutVars is a commit that compares only what it writes. */
const asPut = (commit: Commit): Commit => ({
  ...commit,
  reads: commit.reads.filter((read) => commit.writes.some(({ key }) => key === read.key)),
});

export const putVars = variant(
  'put-vars',
  class extends Pstm {
    override *commitVars(commit: Commit): Steps {
      yield* super.commitVars(asPut(commit));
    }
  },
);

/** CmpVars is a commit that writes nothing. */
export const compareThenPut = variant(
  'compare-then-put',
  class extends Pstm {
    override *commitVars(commit: Commit): Steps {
      yield* super.commitVars({ ...commit, writes: [] });
      yield* super.commitVars(asPut(commit));
    }
  },
);

export class Unchecking extends Server {
  override current(): boolean {
    return true;
  }
}

export const skipCheck = servedBy('skip-check', new Unchecking());

class KeepingVersions extends Server {
  override version(dictionary: Dictionary, key: Key, commit: Commit): number {
    return super.version(dictionary, key, commit) - 1;
  }
}

export const keepVersion = servedBy('keep-version', new KeepingVersions());

class CheckingWritten extends Server {
  override current(dictionary: Dictionary, commit: Commit): boolean {
    return super.current(dictionary, asPut(commit));
  }
}

export const checkWrittenOnly = servedBy('check-written-only', new CheckingWritten());

class TrustingClients extends Server {
  override version(_: Dictionary, key: Key, { reads }: Commit): number {
    return (reads.find((read) => read.key === key)?.version ?? 0) + 1;
  }
}

export const clientVersion = servedBy('client-version', new TrustingClients());

class NewestFirst extends Server {
  override next(queue: readonly Request[]): Request {
    return queue[queue.length - 1];
  }
}

export const newestFirst = servedBy('newest-first', new NewestFirst());
