// The schemes HL and AHL (section V): each stripe keeps a ring of its latest writes, by which a validator can tell that
// the commits which moved its version were to other words.
import { type Cell, cell, cells, load, rmw, type Steps, store } from '../../hw/machine/instructions.js';
import { abort } from '../../hw/machine/tm.js';
import type { Key } from '../../spec/history/history.js';
import { LOCKED, Swiss, type Version } from './reference.js';

export const INVALID = null;

const oldest = cells('oldest', 0);
export const word = cells<Key | null>('word', null);

export class Logging extends Swiss {
  /**
   * The version that a bucket's commit replaced. The paper's rings start invalid; a warm one, which is ours, starts as
   * if commits to some other word had filled it.
   */
  replaced(stripe: number, bucket: number): Cell<number | null> {
    const { warm, buckets } = this.settings;
    return cell(`replaced[${stripe},${bucket}]`, warm ? bucket - buckets : INVALID);
  }

  /** The buckets of a ring, oldest first. */
  *ring(stripe: number): Steps<number[]> {
    const { buckets } = this.settings;
    const first = yield* load(oldest(stripe));
    return Array.from({ length: buckets }, (_, i) => (first + i) % buckets);
  }

  override *mismatch(key: Key, version: number, now: Version): Steps {
    // Ours: whoever holds the read lock may not have logged yet.
    if (now === LOCKED || !(yield* this.excuse(key, version))) abort();
    yield* this.adopt(key, now);
  }

  *adopt(key: Key, now: number): Steps {
    this.reads.set(key, now);
  }

  *excuse(key: Key, version: number): Steps<boolean> {
    const stripe = this.stripeOf(key);
    const ring = yield* this.ring(stripe);
    const watched = this.replaced(stripe, ring[0]);
    const since = yield* load(watched);
    if (since === INVALID || !this.reaches(since, version)) return false;
    for (const bucket of ring) {
      if ((yield* load(word(stripe, bucket))) !== key) continue;
      const replaced = yield* load(this.replaced(stripe, bucket));
      if (replaced !== INVALID && this.overwrote(replaced, version)) return false;
    }
    return yield* this.undisturbed(watched, since);
  }

  /** Ours: the oldest commit in a ring may have lost some of its buckets, so it must be one that we do not need. */
  reaches(since: number, version: number): boolean {
    return since < version;
  }

  overwrote(replaced: number, version: number): boolean {
    return replaced >= version;
  }

  *undisturbed(watched: Cell<number | null>, since: number): Steps<boolean> {
    return (yield* load(watched)) === since;
  }

  override *publish(ts: number): Steps {
    for (const stripe of this.owned.keys()) yield* this.log(stripe);
    yield* super.publish(ts);
  }

  keysOn(stripe: number): Key[] {
    return [...this.writes.keys()].filter((key) => this.stripeOf(key) === stripe);
  }

  *log(stripe: number): Steps {
    const keys = this.keysOn(stripe);
    if (keys.length > this.settings.buckets) return yield* this.invalidate(stripe);
    const ring = yield* this.ring(stripe);
    yield* this.evict(stripe, ring, keys.length);
    for (const [i, key] of keys.entries()) yield* this.fill(stripe, ring[i], key);
    yield* store(oldest(stripe), ring[keys.length % ring.length]);
  }

  /** The paper clears some buckets here. Our `reaches` makes that needless. */
  *evict(_stripe: number, _ring: readonly number[], _count: number): Steps {}

  *fill(stripe: number, bucket: number, key: Key): Steps {
    yield* store(this.replaced(stripe, bucket), this.owned.get(stripe) as number);
    yield* store(word(stripe, bucket), key);
  }

  *invalidate(stripe: number): Steps {
    for (const bucket of yield* this.ring(stripe)) yield* store(this.replaced(stripe, bucket), INVALID);
  }
}

const aborts = cells('aborts', 0);
const excuses = cells('excuses', 0);

/** AHL: a stripe logs only once it has caused enough aborts, and only while that helps. */
export class Adaptive extends Logging {
  /** A ring is valid only while every commit is logged, so a warm stripe starts with logging on. */
  logging(stripe: number): Cell<boolean> {
    return cell(`logging[${stripe}]`, this.settings.warm === 1);
  }

  override *excuse(key: Key, version: number): Steps<boolean> {
    const stripe = this.stripeOf(key);
    const excused = (yield* load(this.logging(stripe))) && (yield* super.excuse(key, version));
    yield* rmw((excused ? excuses : aborts)(stripe), (count) => count + 1);
    return excused;
  }

  override *log(stripe: number): Steps {
    const on = yield* load(this.logging(stripe));
    if (yield* this.worthLogging(stripe, on)) {
      yield* super.log(stripe);
      if (!on) yield* store(this.logging(stripe), true);
    } else if (on) yield* this.switchOff(stripe);
  }

  /** The paper does not say what is beneficial. Ours: past the window, no fewer excuses than aborts since logging began. */
  *worthLogging(stripe: number, on: boolean): Steps<boolean> {
    const excess = (yield* load(aborts(stripe))) - this.settings.threshold;
    return on ? excess <= this.settings.window || excess <= (yield* load(excuses(stripe))) : excess > 0;
  }

  *switchOff(stripe: number): Steps {
    yield* store(this.logging(stripe), false);
    yield* this.invalidate(stripe);
    yield* store(aborts(stripe), 0);
    yield* store(excuses(stripe), 0);
  }
}
