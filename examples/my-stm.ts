// A small STM with a bug to find:  npx tmspec verify examples/my-stm.ts
import { abort, acquire, cell, cells, data, load, release, type Steps, store, type TmModel } from 'tmspec/hw';
import type { Key, Value } from 'tmspec/spec';

const commitLock = cell('commitLock', false);
const version = cells('version', 0);

class MyStm {
  reads = new Map<Key, number>();
  writes = new Map<Key, Value>();

  *read(key: Key): Steps<Value> {
    const own = this.writes.get(key);
    if (own !== undefined) return own;
    if (!this.reads.has(key)) this.reads.set(key, yield* load(version(key)));
    const value = yield* load(data(key));
    yield* this.validate();
    return value;
  }

  *write(key: Key, value: Value): Steps {
    this.writes.set(key, value);
  }

  *commit(): Steps {
    if (this.writes.size === 0) return;
    yield* acquire(commitLock);
    const valid = yield* this.unchanged();
    for (const [key, value] of valid ? this.writes : []) {
      yield* store(data(key), value);
      yield* store(version(key), (yield* load(version(key))) + 1);
    }
    yield* release(commitLock);
    if (!valid) abort();
  }

  *validate(): Steps {
    if (!(yield* this.unchanged())) abort();
  }

  *unchanged(): Steps<boolean> {
    for (const [key, seen] of this.reads) if ((yield* load(version(key))) !== seen) return false;
    return true;
  }
}

export default { id: 'my-stm', transaction: () => new MyStm() } satisfies TmModel;
