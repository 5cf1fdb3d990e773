// Where the text of section V-A differs from our HL. Each model has the least ring on which its fault shows.
import { load, type Steps, store } from '../../hw/machine/instructions.js';
import { abort, data } from '../../hw/machine/tm.js';
import type { Key } from '../../spec/history/history.js';
import { INVALID, Logging, word } from './history.js';
import { scheme, type Version } from './reference.js';

type Fault = (Base: typeof Logging) => typeof Logging;

/**
 * The paper's test, which trusts the oldest commit in a ring to be whole, with the other repair: each bucket that is about
 * to be reused is invalidated, and only then its siblings.
 */
export class Clearing extends Logging {
  override reaches(since: number, version: number): boolean {
    return since <= version;
  }

  override *evict(stripe: number, ring: readonly number[], count: number): Steps {
    for (let i = 0; i < count; i++) {
      const version = yield* load(this.replaced(stripe, ring[i]));
      yield* store(this.replaced(stripe, ring[i]), INVALID);
      yield* this.clearSiblings(stripe, ring.slice(i), version);
    }
  }

  /** Invalidates the later buckets of the commit that replaced `version`. */
  *clearSiblings(stripe: number, ring: readonly number[], version: number | null): Steps {
    if (version === INVALID) return;
    for (const bucket of ring.slice(1)) {
      if ((yield* load(this.replaced(stripe, bucket))) === version)
        yield* store(this.replaced(stripe, bucket), INVALID);
    }
  }
}

/** The paper's way of keeping the oldest commit whole. */
export class Trusting extends Clearing {
  override *evict(stripe: number, ring: readonly number[], _count: number): Steps {
    yield* this.clearSiblings(stripe, ring, yield* load(this.replaced(stripe, ring[0])));
  }
}

/** Algorithm 1 takes a locked stripe for one more version that differs. */
const excusingLocked: Fault = (Base) =>
  class extends Base {
    override *mismatch(key: Key, version: number, now: Version): Steps {
      if (!(yield* this.excuse(key, version))) abort();
      yield* this.adopt(key, typeof now === 'number' ? now : version);
    }
  };

/** The order of the two stores is not given. */
const wordFirst: Fault = (Base) =>
  class extends Base {
    override *fill(stripe: number, bucket: number, key: Key): Steps {
      yield* store(word(stripe, bucket), key);
      yield* store(this.replaced(stripe, bucket), this.owned.get(stripe) as number);
    }
  };

export const halfEvicted = scheme(
  'half-evicted',
  class extends Clearing {
    override *evict(stripe: number, ring: readonly number[]): Steps {
      yield* super.evict(stripe, ring, 1);
    }
  },
  { buckets: 3, words: 3 },
);
export const siblingsFirst = scheme('siblings-first', Trusting);
export const excuseLocked = scheme('excuse-locked', excusingLocked(Logging), { words: 1 });
export const wordBeforeVersion = scheme('word-before-version', wordFirst(Trusting), { buckets: 1 });
export const asPublished = scheme('as-published', excusingLocked(wordFirst(Trusting)));

// The layout of the two listings says three more things. The prose contradicts them, so `asPublished` leaves them out.

export const firstEntryOnly = scheme(
  'first-entry-only',
  class extends Logging {
    override *validate(): Steps {
      for (const [key, version] of [...this.reads].slice(0, 1)) yield* this.check(key, version);
    }
  },
);

export const overflowSkipsCommit = scheme(
  'overflow-skips-commit',
  class extends Logging {
    override *publish(ts: number): Steps {
      const overflowing = [...this.owned.keys()].filter((stripe) => this.keysOn(stripe).length > this.settings.buckets);
      for (const stripe of overflowing) {
        yield* this.invalidate(stripe);
        for (const key of this.keysOn(stripe)) this.writes.delete(key);
        this.owned.delete(stripe);
      }
      yield* super.publish(ts);
    }
  },
  { buckets: 1 },
);

export const unlockPerEntry = scheme(
  'unlock-per-entry',
  class extends Logging {
    override *publish(ts: number): Steps {
      for (const stripe of this.owned.keys()) yield* this.log(stripe);
      for (const [key, value] of this.writes) {
        yield* store(data(key), value);
        yield* this.unlock(this.stripeOf(key), ts);
      }
    }
  },
);
