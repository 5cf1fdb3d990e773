// The replay for the levels under which a transaction need not see a prefix of the order. It sees as little as it can: its
// sources, and what the level adds to them. Any other writer of a key that it sees must come before the source of its read.
// Where each read has one source, and writers need not see each other, every such clause has one literal and nothing is
// guessed. That is Biswas and Enea's polynomial saturation.
import { NONE, row } from '../../columns.js';
import { type List, seesSets, type Witness } from '../problem.js';
import type { Clause, Literal } from './clauses.js';
import { INITIAL, UNSURE } from './polygraph.js';
import { Repair, type Source } from './repair.js';

/** That a transaction sees `source`, and the others on which that rests. */
interface Sight extends Source {
  readonly through?: readonly number[];
}

/** A read of `key` whose source is not the latest writer. */
interface Stale extends Sight {
  readonly key: number;
}

const CERTAIN: readonly Literal[] = [];

export class VisibilityRepair extends Repair {
  /** For each transaction replayed, those that it reads from. Where that is not certain, `doubts` says why. */
  private sources: number[][] = [];
  private readonly doubts = new Map<number, Sight[]>();
  /** For each key, its writers so far. */
  private writers: number[][] = [];
  private readonly stamp = new Int32Array(this.polygraph.count);
  private readonly seenBy = new Int32Array(this.polygraph.count);
  private looks = 0;

  protected replay(): Clause[] {
    const { polygraph } = this;
    const { reads, writes, appends, keyOf, initial, flawed } = polygraph.problem;
    const atomic = seesSets(polygraph.rules);
    const replacedBy = new Int32Array(keyOf.length);
    const memory = Int32Array.from(initial);
    const isList = new Uint8Array(initial.length);
    const broken: Clause[] = [];
    this.writers = initial.map(() => []);
    this.sources = Array(polygraph.count);
    this.doubts.clear();
    for (const t of polygraph.graph.nodeAt) {
      if (!this.present(t)) continue;
      const stale: Stale[] = [];
      this.sources[t] = [];
      if (flawed.has(t)) broken.push({ literals: this.absent(t), transactions: [t] });
      for (let read = reads.first[t]; read < reads.first[t + 1]; read++) {
        const version = reads.items[read];
        const key = keyOf[version];
        if (appends[read]) {
          isList[key] = 1;
          if (memory[key] !== version) broken.push(this.explaining(t, read, replacedBy[version]));
          continue;
        }
        const certain = polygraph.commits[t] && polygraph.source[read] !== UNSURE;
        const found = certain ? { source: polygraph.source[read], unless: CERTAIN } : this.sourceOf(t, read);
        if ('literals' in found) broken.push(found);
        else if (atomic) {
          this.see(t, found);
          if (isList[key]) this.seeAppenders(t, key, found);
          if (found.source !== (this.writers[key].at(-1) ?? INITIAL)) stale.push({ ...found, key });
        }
      }
      for (const list of this.listsOf(t) ?? []) this.rebuild(t, list, broken, atomic ? stale : undefined);
      if (stale.length > 0) this.overlooking(t, stale, broken);
      for (let write = writes.first[t]; write < writes.first[t + 1]; write++) {
        const key = keyOf[writes.items[write]];
        replacedBy[memory[key]] = t;
        memory[key] = writes.items[write];
        this.writers[key].push(t);
      }
    }
    return broken;
  }

  private see(t: number, sight: Sight): void {
    if (sight.source === INITIAL) return;
    this.sources[t].push(sight.source);
    if (sight.unless.length > 0 && !this.doubts.get(t)?.push(sight)) this.doubts.set(t, [sight]);
  }

  /** The version of `key` that the append of `t` is known to follow: its writer, or less than 0. */
  private appenderBefore(t: number, key: number): number {
    const { reads, appends, keyOf } = this.polygraph.problem;
    for (let read = reads.first[t]; read < reads.first[t + 1]; read++)
      if (appends[read] && keyOf[reads.items[read]] === key) return this.polygraph.source[read];
    return NONE;
  }

  /** Whoever reads a list sees all who appended to it. */
  private seeAppenders(t: number, key: number, { source, unless }: Source): void {
    const { position } = this.polygraph.graph;
    for (let later = source; later >= 0; ) {
      const earlier = this.appenderBefore(later, key);
      if (earlier < 0 || position[earlier] > position[later]) return;
      this.see(t, { source: earlier, unless });
      later = earlier;
    }
  }

  /** A list with repeated elements must be what its first appenders make of it. */
  private rebuild(reader: number, list: List, broken: Clause[], stale?: Stale[]): void {
    const { polygraph } = this;
    const { position } = polygraph.graph;
    const dirty = polygraph.rules.visibility === 'uncommitted';
    const appenders = this.appendersOf(list);
    const all = appenders.map(({ t }) => t);
    const bounded = !dirty || all.includes(reader);
    const run: number[] = [];
    let [length, matches] = [0, true];
    for (const { t, elements } of appenders) {
      if (!matches || length >= list.elements.length || (bounded && position[t] >= position[reader])) break;
      if (!this.commits(t)) continue;
      const shown = dirty ? elements.slice(0, list.elements.length - length) : elements;
      matches = shown.every((element, i) => element === list.elements[length + i]);
      length += elements.length;
      run.push(t);
    }
    const short = matches && length < list.elements.length;
    const others = all.filter((t) => t !== reader);
    const end = short && bounded ? reader : run.at(-1);
    const unless = [...(end === undefined ? [] : this.upsetting(run, others, end)), ...this.absent(reader)];
    if (short || !matches) return void broken.push({ literals: unless, transactions: [reader, ...all] });
    for (const source of stale ? run : []) this.see(reader, { source, unless, through: all });
    const [version] = others.flatMap((t) => this.versionOf(t, list));
    if (version !== undefined)
      stale?.push({ key: polygraph.problem.keyOf[version], source: run.at(-1) ?? INITIAL, unless, through: all });
  }

  private versionOf(t: number, { key }: List): number[] {
    const { footprints = [], writes } = this.polygraph.problem;
    return [row(writes, t)[footprints[t].writes.findIndex((write) => write.key === key)]];
  }

  /** Adds a clause for each stale read of `t` that passes over a writer which `t` sees. */
  private overlooking(t: number, stale: readonly Stale[], broken: Clause[]): void {
    const { position } = this.polygraph.graph;
    const sees = this.pastOf(t);
    for (const { key, source, unless, through = [] } of stale) {
      const writers = this.writers[key];
      for (let i = writers.length - 1; i >= 0 && (source === INITIAL || position[writers[i]] > position[source]); i--) {
        this.budget.spend();
        if (!sees(writers[i])) continue;
        const path = this.why(writers[i], t);
        const earlier = source === INITIAL ? [] : [this.solver.before(writers[i], source)];
        const literals = [...new Set([...earlier, ...path.unless, ...unless])];
        broken.push({ literals, transactions: [t, source, ...through, ...path.through] });
      }
    }
  }

  private inSession(u: number, t: number): boolean {
    const { process, start, end } = this.polygraph.problem;
    return (
      this.polygraph.rules.sessions === true && process[u] !== NONE && process[u] === process[t] && end[u] < start[t]
    );
  }

  /** Whether `t` sees an earlier transaction. It walks back along the order only as far as it is asked. */
  private pastOf(t: number): (u: number) => boolean {
    const { polygraph, stamp, seenBy } = this;
    const { nodeAt, position } = polygraph.graph;
    const { process, start, writes, keyOf } = polygraph.problem;
    const { visibility, sessions } = polygraph.rules;
    const look = ++this.looks;
    /** Of those seen so far, the last to start in each session, and a writer of each key. */
    const [latest, writerOf] = [new Map<number, number>(), new Map<number, number>()];
    const reach = (u: number, by: number | undefined): void => {
      if (by === undefined || stamp[u] === look) return;
      stamp[u] = look;
      seenBy[u] = by;
    };
    const extend = (v: number): void => {
      for (const u of this.sources[v]) reach(u, v);
      if (sessions && start[v] >= start[latest.get(process[v]) ?? v]) latest.set(process[v], v);
      if (visibility === 'parallel')
        for (let write = writes.first[v]; write < writes.first[v + 1]; write++)
          writerOf.set(keyOf[writes.items[write]], v);
    };
    const consider = (u: number): void => {
      const later = sessions ? latest.get(process[u]) : undefined;
      if (later !== undefined && this.inSession(u, later)) reach(u, later);
      if (visibility === 'parallel')
        for (let write = writes.first[u]; write < writes.first[u + 1]; write++)
          reach(u, writerOf.get(keyOf[writes.items[write]]));
    };
    extend(t);
    let frontier = position[t];
    return (u) => {
      if (visibility === 'atomic') consider(u);
      else {
        this.budget.spend(Math.max(0, frontier - position[u]) >> 3);
        while (stamp[u] !== look && frontier > position[u]) {
          const v = nodeAt[--frontier];
          if (!this.present(v)) continue;
          consider(v);
          if (stamp[v] === look) extend(v);
        }
      }
      return stamp[u] === look;
    };
  }

  /** What it rests on that `t` sees `u`, as `pastOf` has just found. */
  private why(u: number, t: number): { unless: Literal[]; through: number[] } {
    const [unless, through]: number[][] = [[], []];
    for (let seen = u; seen !== t; seen = this.seenBy[seen]) {
      const by = this.seenBy[seen];
      const doubt = this.doubts.get(by)?.find(({ source }) => source === seen);
      unless.push(...this.aborting(seen));
      through.push(seen);
      if (this.inSession(seen, by)) continue;
      if (!this.sources[by].includes(seen)) unless.push(this.solver.before(by, seen));
      else {
        unless.push(...(doubt?.unless ?? []));
        for (const other of doubt?.through ?? (this.polygraph.problem.hasLists ? this.sources[by] : []))
          through.push(other);
      }
    }
    return { unless, through };
  }

  protected sight(order: readonly number[]): Pick<Witness, 'sees'> {
    if (!seesSets(this.polygraph.rules)) return {};
    const place = new Int32Array(this.polygraph.count);
    for (const [at, t] of order.entries()) place[t] = at;
    return { sees: order.map((t) => [...new Set(this.sources[t])].map((u) => place[u])) };
  }
}
