// Section 2: a t-var exists only once AddVars has introduced it.
import type { Steps } from '../../hw/machine/instructions.js';
import { inOrder } from '../../hw/machine/sorted.js';
import type { Context, TmModel } from '../../hw/machine/tm.js';
import type { Key } from '../../spec/history/history.js';
import { Pstm } from './reference.js';
import { type Commit, type Dictionary, type Item, lookUp, Server } from './server.js';
import { servedBy } from './variants.js';

/** Ours: a commit fails on a key that nobody has added. */
class Strict extends Server {
  override current(dictionary: Dictionary, commit: Commit): boolean {
    const exists = ({ key }: { key: Key }): boolean => dictionary.some((item) => item.key === key);
    return [...commit.reads, ...commit.writes].every(exists) && super.current(dictionary, commit);
  }
}

/** It cannot know who comes first, so it adds whatever it will use. */
class Adding extends Pstm {
  readonly used: readonly Key[];

  constructor(context: Context) {
    super(context);
    this.used = inOrder([...context.declared.reads, ...context.declared.writes]);
  }

  override *begin(): Steps {
    if (this.used.length > 0) yield* this.call({ type: 'add', keys: this.used });
    yield* super.begin();
  }
}

export const addVars: TmModel = servedBy('add-vars', new Strict(), Adding);

export const skipAdd = servedBy('skip-add', new Strict());

class Overwriting extends Strict {
  override added(_: Dictionary, key: Key): Item {
    return lookUp([], key);
  }
}

export const addOverwrites = servedBy('add-overwrites', new Overwriting(), Adding);

class ResettingVersions extends Strict {
  override added(dictionary: Dictionary, key: Key): Item {
    return { ...lookUp(dictionary, key), version: 0 };
  }
}

export const addResetsVersion = servedBy('add-resets-version', new ResettingVersions(), Adding);
