// The npm package mvcc-api, over a storage that answers in the next turn of the event loop.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { AsyncMVCCStrategy, AsyncMVCCTransaction } from 'mvcc-api';
import type { ExplicitConnection, StoreAdapter } from 'tmspec/refinement';

class Storage extends AsyncMVCCStrategy<string, number> {
  constructor(private readonly rows: Map<string, number>) {
    super();
  }

  async read(key: string) {
    await nextTurn();
    return this.rows.get(key) as number;
  }

  async write(key: string, value: number) {
    await nextTurn();
    this.rows.set(key, value);
  }

  async delete(key: string) {
    await nextTurn();
    this.rows.delete(key);
  }

  async exists(key: string) {
    await nextTurn();
    return this.rows.has(key);
  }
}

class Conflict extends Error {}

let root: AsyncMVCCTransaction<Storage, string, number>;

/** A transaction is a child of the root. Its commit merges it into the root, whose own commit then writes to storage. */
export function connect(): ExplicitConnection {
  let tx: typeof root;
  return {
    begin: () => (tx = root.createNested()),
    read: (key) => tx.read(key),
    write: (key, value) => tx.write(key, value),
    async commit() {
      if (!(await tx.commit()).success) throw new Conflict();
      const { success, error } = await root.commit();
      if (!success) throw new Error(error);
    },
    rollback: () => tx.committed || tx.rollback(),
  };
}

export default {
  name: 'mvcc-api',
  reset(keys) {
    root = new AsyncMVCCTransaction(new Storage(new Map(keys.map((key) => [key, 0]))));
  },
  connect,
  isAbort: (error) => error instanceof Conflict,
} satisfies StoreAdapter;
