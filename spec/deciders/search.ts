// Depth-first search for a serial order, one transaction at a time. It knows values, not who wrote them, so repeated
// values need no special care.
import { initialValue } from '../history/history.js';
import type { Budget } from './budget.js';
import { type Footprint, mayCommit, type Problem, Versions, type Witness } from './problem.js';

interface Item {
  readonly footprint: Footprint;
  readonly reads: readonly number[];
  readonly writes: readonly number[];
  /** A commit-pending transaction may be left out where only committed ones count. */
  readonly required: boolean;
  /** The ways in which it can be placed: as committed (true), or as aborted. */
  fates: readonly boolean[];
  previous?: Item;
  next?: Item;
}

interface Placement {
  readonly item: Item;
  readonly commits: boolean;
  /** What memory held at each key written. */
  readonly overwritten: readonly number[];
  /** No other choice at this point could do better. */
  readonly forced: boolean;
}

const [COMMITS, ABORTS, EITHER] = [[true], [false], [true, false]];

class Search {
  private readonly keyOf: readonly number[];
  /** The version that each key holds after the transactions placed so far. */
  private readonly memory: number[];
  /** For each version, how many unplaced transactions must read it, and how many may write it. */
  private readonly demand: number[];
  private readonly supply: number[];
  private readonly placed: Placement[] = [];
  private first?: Item;
  private missing = 0;
  /** Dead ends. A hash of the placed set finds the bucket, so the exact key is built only when it may be there. */
  private readonly dead = new Map<number, Set<string>>();
  private hash = 0;

  constructor(
    private readonly problem: Problem,
    private readonly budget: Budget,
  ) {
    const { everyone } = problem.rules;
    const versions = new Versions();
    const items = problem.footprints
      .filter((footprint) => everyone || mayCommit(footprint))
      .map(
        (footprint): Item => ({
          footprint,
          reads: footprint.reads.map(versions.of),
          writes: mayCommit(footprint) ? footprint.writes.map(versions.of) : [],
          required: everyone === true || footprint.status === 'committed',
          fates: footprint.status === 'committed' ? COMMITS : ABORTS,
          previous: undefined,
          next: undefined,
        }),
      );
    this.memory = [...versions.keys.keys()].map((key) => versions.of({ key, value: initialValue(problem, key) }));
    this.keyOf = versions.keyOf;
    this.demand = this.keyOf.map(() => 0);
    this.supply = this.keyOf.map(() => 0);
    const read = new Set(items.flatMap((item) => item.reads));
    for (const item of items.reverse()) {
      // A commit-pending transaction whose values nobody read may as well abort.
      if (item.footprint.status === 'commit-pending' && item.writes.some((version) => read.has(version))) {
        item.fates = everyone ? EITHER : COMMITS;
      } else if (!item.required) continue;
      item.next = this.first;
      this.restore(item);
    }
  }

  run(): Witness | undefined {
    for (let item = this.first; item; item = item.next) if (item.required && item.footprint.flaw) return undefined;
    if (this.keyOf.some((_, version) => this.starved(version))) return undefined;
    while (this.missing > 0) {
      if (this.dead.get(this.hash)?.has(this.key()) || !(this.placeInert() || this.placeFrom(this.first, 0))) {
        if (!this.backtrack()) return undefined;
      }
    }
    const ids = (placements: Placement[]): number[] => placements.map(({ item }) => item.footprint.id);
    return { order: ids(this.placed), committed: ids(this.placed.filter(({ commits }) => commits)) };
  }

  /** A transaction that leaves memory alone loses nothing by going as early as it can. */
  private placeInert(): boolean {
    const horizon = this.horizon();
    for (let item = this.first; item && item.footprint.start < horizon; item = item.next) {
      const inert = item.writes.length === 0 || item.fates === ABORTS;
      if (inert && this.place(item, item.fates[0], true)) return true;
    }
    return false;
  }

  private placeFrom(from: Item | undefined, firstFate: number): boolean {
    const horizon = this.horizon();
    for (let item = from; item && item.footprint.start < horizon; item = item.next) {
      for (let fate = item === from ? firstFate : 0; fate < item.fates.length; fate++) {
        if (this.place(item, item.fates[fate], false)) return true;
      }
    }
    return false;
  }

  private backtrack(): boolean {
    for (let last = this.placed.at(-1); last; last = this.placed.at(-1)) {
      const key = this.key();
      this.budget.spend(key.length >> 4);
      this.dead.set(this.hash, (this.dead.get(this.hash) ?? new Set<string>()).add(key));
      this.unplace();
      if (!last.forced && this.placeFrom(last.item, last.item.fates.indexOf(last.commits) + 1)) return true;
    }
    return false;
  }

  /** Whatever starts after this time must wait for a transaction that is not placed yet. */
  private horizon(): number {
    let horizon = Infinity;
    if (!this.problem.rules.realTime) return horizon;
    for (let item = this.first; item && item.footprint.start < horizon; item = item.next) {
      horizon = Math.min(horizon, item.footprint.end);
    }
    return horizon;
  }

  private place(item: Item, commits: boolean, forced: boolean): boolean {
    const { memory, keyOf } = this;
    this.budget.spend();
    if (item.footprint.flaw || item.reads.some((version) => memory[keyOf[version]] !== version)) return false;
    if (this.awaitsConflict(item, commits)) return false;
    const overwritten = item.writes.map((version) => memory[keyOf[version]]);
    if (commits) for (const version of item.writes) memory[keyOf[version]] = version;
    this.remove(item);
    this.placed.push({ item, commits, overwritten, forced });
    if (!(commits ? overwritten : item.writes).some((version) => this.starved(version))) return true;
    this.unplace();
    return false;
  }

  private unplace(): void {
    const { item, overwritten } = this.placed.pop() as Placement;
    for (const version of overwritten) this.memory[this.keyOf[version]] = version;
    this.restore(item);
  }

  private awaitsConflict({ footprint: u }: Item, commits: boolean): boolean {
    const { conflict } = this.problem;
    for (let item = this.first; conflict && item && item.footprint.start < u.end; item = item.next) {
      if (item.footprint !== u && conflict(item.footprint.id, u.id, commits)) return true;
    }
    return false;
  }

  /** Someone still has to read this version, memory does not hold it, and nobody is left to write it. */
  private starved(version: number): boolean {
    return this.demand[version] > 0 && this.supply[version] === 0 && this.memory[this.keyOf[version]] !== version;
  }

  private remove(item: Item): void {
    if (item.previous) item.previous.next = item.next;
    else this.first = item.next;
    if (item.next) item.next.previous = item.previous;
    this.count(item, -1);
  }

  private restore(item: Item): void {
    if (item.previous) item.previous.next = item;
    else this.first = item;
    if (item.next) item.next.previous = item;
    this.count(item, 1);
  }

  private count(item: Item, change: number): void {
    this.hash ^= Math.imul(item.footprint.id + 1, 0x9e3779b1) >> 1;
    for (const version of item.writes) this.supply[version] += change;
    if (!item.required) return;
    this.missing += change;
    for (const version of item.reads) this.demand[version] += change;
  }

  /** The future depends only on who is left, and on the values that they would find in memory. */
  private key(): string {
    let key = '';
    for (let item = this.first; item; item = item.next) {
      key += `${item.footprint.id}:`;
      for (const version of item.reads) key += this.memory[this.keyOf[version]] === version ? '+' : '-';
    }
    return key;
  }
}

export const findOrder = (problem: Problem, budget: Budget): Witness | undefined => new Search(problem, budget).run();
