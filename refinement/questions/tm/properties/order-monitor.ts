// The criteria that ask for a serial order depend only on each transaction's reads, writes, status and predecessors.
// That summary stands for the history in the state, and is decided once however many histories lead to it.
import { Budget } from '../../../../spec/deciders/budget.js';
import {
  type Binding,
  type Flaw,
  mayCommit,
  type Problem,
  type Rules,
  Versions,
} from '../../../../spec/deciders/problem.js';
import { solve } from '../../../../spec/deciders/solve.js';
import { printJson } from '../../../../spec/history/formats/json.js';
import { type Event, initialValue, type Key, type Status } from '../../../../spec/history/history.js';
import { VectorSet } from '../../../search/vectors.js';
import { type Monitor, VIOLATED } from '../../question.js';

/** Sets of transactions are bit masks. */
export const MAX_TRANSACTIONS = 30;

/** Other events only add freedom: a transaction that has done nothing yet, or one that may now commit. */
export const canViolate = ({ type }: Event): boolean => type === 'value' || type === 'committed' || type === 'aborted';

/** What one transaction has done, whoever it is. */
interface Log {
  readonly status: Status | 'unstarted';
  readonly reads: readonly Binding[];
  readonly writes: readonly Binding[];
  readonly flaw?: Flaw;
  /** Under read uncommitted, all that it has asked to write, which others may read whatever becomes of it. */
  readonly offers?: readonly Binding[];
  /** The read or write that awaits its answer. */
  readonly call?: { readonly key: Key; readonly value?: Binding['value'] };
}

const find = (bindings: readonly Binding[], key: Key): Binding | undefined => bindings.find((each) => each.key === key);

const including = (bindings: readonly Binding[], binding: Binding): Binding[] =>
  [...new Map([...bindings, binding].map((each) => [printJson(each), each]))]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, each]) => each);

/** Forgets whatever can no longer matter, such as the writes of a transaction that aborted. */
function advance({ call, ...log }: Log, event: Event, { everyone, visibility }: Rules): Log {
  const { reads, writes, flaw, offers } = log;
  switch (event.type) {
    case 'read':
      return { ...log, status: 'live', call: { key: event.key } };
    case 'write': {
      const write = { key: event.key, value: event.value };
      return {
        ...log,
        status: 'live',
        call: write,
        offers: visibility === 'uncommitted' ? including(offers ?? [], write) : undefined,
      };
    }
    case 'value': {
      const read = { key: call?.key as Key, value: event.value };
      const own = find(writes, read.key)?.value;
      if (own === undefined) return { ...log, reads: including(reads, read) };
      return own === read.value ? log : { ...log, flaw: MISREAD };
    }
    case 'ok':
      if (call?.value === undefined) return log;
      return {
        ...log,
        writes: including(
          writes.filter(({ key }) => key !== call.key),
          { key: call.key, value: call.value },
        ),
      };
    case 'tryCommit':
      return { ...log, status: 'commit-pending' };
    case 'committed':
      return { ...log, status: 'committed' };
    case 'aborted':
      // One that aborted constrains the order as one that committed the same reads would, if it counts at all.
      return {
        status: 'committed',
        reads: everyone ? reads : [],
        writes: [],
        flaw: everyone ? flaw : undefined,
        offers,
      };
    default:
      return { ...log, status: 'live' };
  }
}

const MISREAD: Flaw = { key: '', anomaly: '', reason: 'it missed its own write', writers: [] };

const UNSTARTED: Log = { status: 'unstarted', reads: [], writes: [] };

const matters = ({ reads, writes, flaw }: Log): boolean => reads.length + writes.length > 0 || flaw !== undefined;

const ended = (log: Log): boolean => log.status === 'committed' && matters(log);

/** A log as the decider sees it at this moment. */
function visible({ status, reads, writes, flaw }: Log, { everyone }: Rules): Log {
  const commits = status !== 'unstarted' && mayCommit({ status });
  const log = commits ? { status, reads, writes, flaw } : { status: 'live' as const, reads, writes: [], flaw };
  return matters(log) && (commits || everyone === true) ? log : UNSTARTED;
}

/** A log, with the numbers of others: what each event makes of it, what the decider sees, and itself without reads. */
interface Numbered {
  readonly log: Log;
  readonly next: Map<Event, number>;
  visible: number;
  unread: number;
  readonly reads: readonly number[];
}

// A summary has these fields for each transaction. The last three are for conflict order alone.
const [LOG, AFTER, CONFLICTS, IF_READ_RETURNS, IF_COMMITS] = [0, 1, 2, 3, 4];

export class SummaryMonitor implements Monitor<Event> {
  private readonly logs: Numbered[] = [];
  private readonly logIds = new Map<string, number>();
  private readonly versions = new Versions();
  private readonly fields: number;
  private readonly summaries: VectorSet;
  private readonly problems: VectorSet;
  private readonly passes = [true];
  private readonly solvable: boolean[] = [];
  /** The summary in hand, and the part of it that the decider sees. */
  private readonly vector: Int32Array;
  private readonly shown: Int32Array;
  private readonly budget = new Budget();

  /** Transaction ids run from 1 to `count`. */
  constructor(
    private readonly rules: Rules,
    private readonly count: number,
    /** Ids that differ by a multiple of this are of one session, in the order of their numbers. */
    private readonly threads: number,
  ) {
    this.fields = rules.conflicts ? 5 : 2;
    this.vector = new Int32Array(count * this.fields);
    this.shown = this.vector.slice();
    this.summaries = new VectorSet(this.vector.length);
    this.problems = new VectorSet(this.vector.length);
    this.number(UNSTARTED);
    this.summaries.add(this.vector);
  }

  next(state: number, events: readonly Event[]): number {
    let summary = state;
    this.summaries.get(state, this.vector);
    for (let i = 0; i < events.length; i++) {
      this.apply(events[i]);
      const decisive = canViolate(events[i]);
      if (!decisive && i < events.length - 1) continue;
      summary = this.summaries.add(this.vector);
      if (summary === this.passes.length) this.passes.push(!decisive || this.hasOrder());
      if (!this.passes[summary]) return VIOLATED;
    }
    return summary;
  }

  /** More reads and more predecessors can only rule out more orders. */
  covers(strict: number, weak: number): boolean {
    const { vector, shown, fields } = this;
    this.summaries.get(strict, vector);
    this.summaries.get(weak, shown);
    for (let at = 0; at < vector.length; at += fields) {
      for (let field = at + AFTER; field < at + fields; field++) if (shown[field] & ~vector[field]) return false;
      if (vector[at + LOG] === shown[at + LOG]) continue;
      const more = this.logs[vector[at + LOG]];
      const less = this.logs[shown[at + LOG]];
      if (more.unread !== less.unread || !less.reads.every((read) => more.reads.includes(read))) return false;
    }
    return true;
  }

  private apply(event: Event): void {
    const { vector } = this;
    const at = (event.tx - 1) * this.fields;
    const { log, next } = this.logs[vector[at + LOG]];
    let id = next.get(event);
    if (id === undefined) {
      id = this.number(advance(log, event, this.rules));
      next.set(event, id);
    }
    const now = this.logs[id].log;
    if (log.status === 'unstarted' && this.rules.realTime) vector[at + AFTER] = this.select(ended);
    if (this.rules.conflicts) this.trackConflicts(at, log, event);
    vector[at + LOG] = id;
    if (now.status === 'committed' && !matters(now)) vector.fill(0, at + AFTER, at + this.fields);
  }

  private number(log: Log): number {
    const key = printJson([log.status, log.reads, log.writes, log.flaw ?? null, log.call ?? null, log.offers ?? null]);
    let id = this.logIds.get(key);
    if (id === undefined) {
      const entry = { log, next: new Map(), visible: 0, unread: 0, reads: log.reads.map(this.versions.of) };
      id = this.logs.push(entry) - 1;
      this.logIds.set(key, id);
      entry.unread = this.number({ ...log, reads: [] });
      entry.visible = this.number(visible(log, this.rules));
    }
    return id;
  }

  private select(test: (log: Log) => boolean): number {
    let mask = 0;
    for (let i = 0; i < this.count; i++) if (test(this.logs[this.vector[i * this.fields + LOG]].log)) mask |= 1 << i;
    return mask;
  }

  /** A conflict is fixed when the later operation is invoked, and counts once that operation succeeds. */
  private trackConflicts(at: number, log: Log, event: Event): void {
    const { vector } = this;
    const wrote = (other: Log, key: Key): boolean => other.status === 'committed' && Boolean(find(other.writes, key));
    if (event.type === 'value') vector[at + CONFLICTS] |= vector[at + IF_READ_RETURNS];
    const shared = event.type === 'read' && !find(log.writes, event.key);
    vector[at + IF_READ_RETURNS] = shared ? this.select((other) => wrote(other, event.key)) : 0;
    if (event.type === 'aborted') vector[at + IF_COMMITS] = 0;
    if (event.type !== 'tryCommit') return;
    vector[at + IF_COMMITS] = this.select((other) =>
      log.writes.some(({ key }) => wrote(other, key) || find(other.reads, key)),
    );
  }

  /** Read uncommitted asks for no order of registers, only that somebody has written what a committed transaction read. */
  private readsWhatWasWritten(): boolean {
    const logs = Array.from({ length: this.count }, (_, i) => this.logs[this.vector[i * this.fields + LOG]].log);
    const isOffered = ({ key, value }: Binding, reader: number): boolean =>
      value === initialValue({}, key) ||
      logs.some(({ offers }, t) => t !== reader && offers?.some((each) => each.key === key && each.value === value));
    return logs.every(
      ({ status, reads, flaw }, t) => status !== 'committed' || (!flaw && reads.every((read) => isOffered(read, t))),
    );
  }

  private hasOrder(): boolean {
    if (this.rules.visibility === 'uncommitted') return this.readsWhatWasWritten();
    const { shown: vector, fields } = this;
    vector.set(this.vector);
    for (let at = 0; at < vector.length; at += fields) {
      vector[at + LOG] = this.logs[vector[at + LOG]].visible;
      if (vector[at + LOG] === 0) vector.fill(0, at, at + fields);
    }
    const id = this.problems.add(vector);
    this.solvable[id] ??= 'order' in solve(this.problem(), this.budget);
    return this.solvable[id];
  }

  private problem(): Problem {
    const field = (id: number, name: number): number => this.shown[(id - 1) * this.fields + name];
    const has = (id: number, name: number, other: number): boolean => ((field(id, name) >> (other - 1)) & 1) === 1;
    const ids: number[] = [];
    for (let id = 1; id <= this.count; id++) if (field(id, LOG) !== 0) ids.push(id);
    // Sets of real-time predecessors form a chain, so their order as numbers is that of the starts.
    ids.sort((a, b) => field(a, AFTER) - field(b, AFTER));
    const footprints = ids.map((id, start) => {
      const { status, reads, writes, flaw } = this.logs[field(id, LOG)].log;
      if (this.rules.sessions)
        return {
          id,
          process: id % this.threads,
          status: status as Status,
          start: id,
          end: status === 'committed' ? id : Infinity,
          reads,
          writes,
          flaw,
        };
      const successor = ids.findIndex((other) => has(other, AFTER, id));
      return {
        id,
        status: status as Status,
        start,
        end: successor < 0 ? Infinity : successor - 0.5,
        reads,
        writes,
        flaw,
      };
    });
    const conflicts = (t: number, u: number, commits: boolean): boolean =>
      has(u, CONFLICTS, t) || (commits && has(u, IF_COMMITS, t));
    return { rules: this.rules, footprints, conflict: this.rules.conflicts ? conflicts : undefined };
  }
}
