// Once a search has failed: what to tell the user.
import { tokens } from '../history/formats/notation.js';
import { showBinding } from '../history/formats/value.js';
import { type History, type Key, type Transaction, type TxId, transactions } from '../history/history.js';
import { anomalyOf } from './anomaly.js';
import type { Budget } from './budget.js';
import { type Binding, mayCommit, type Problem, type Rules } from './problem.js';
import { refute } from './refute.js';
import type { Refutation, Violated } from './verdict.js';

export type Violation = Omit<Violated, 'verdict' | 'criterion'>;

const REFUTATION_STEPS = 20_000_000;

function unexplained({ events }: History, all: readonly Transaction[], tx: TxId, { key, value }: Binding): Refutation {
  // A write may show before it is answered.
  const ids = new Set(
    events.flatMap((event) => (event.type === 'write' && event.key === key && event.value === value ? [event.tx] : [])),
  );
  const writers = all.filter(({ id }) => ids.has(id));
  const writer = writers.find((t) => t.id !== tx) ?? writers.at(0);
  const diagnosis = (): [anomaly: string, source: string] => {
    if (!writer) return ['garbage read', 'which nobody had written'];
    if (writer.id === tx) return ['future read', 'before it wrote that value itself'];
    if (writer.status === 'aborted') return ['dirty read (G1a)', `written by T${writer.id}, which aborted`];
    if (writer.status === 'live') return ['dirty read', `written by T${writer.id}, which had not asked to commit`];
    return ['intermediate read (G1b)', `which T${writer.id} overwrote before it asked to commit`];
  };
  const [anomaly, source] = diagnosis();
  const reason = `T${tx} read ${showBinding(key, value)}, ${source}`;
  return { kind: 'read', tx, key, writers: writer && writer.id !== tx ? [writer.id] : [], anomaly, reason };
}

/** Adds to each step of an argument the lines that it speaks of. */
function located(refutation: Refutation, lineOf: (tx: TxId, role: string, key?: Key) => number): Refutation {
  const distinct = (lines: number[]): number[] => [...new Set(lines)];
  switch (refutation.kind) {
    case 'cases':
      return {
        ...refutation,
        cases: refutation.cases.map((each) => ({ ...each, refutation: located(each.refutation, lineOf) })),
      };
    case 'read': {
      const { tx, key, writers } = refutation;
      return {
        ...refutation,
        lines: distinct([lineOf(tx, 'r', key), ...writers.map((writer) => lineOf(writer, 'w', key))]),
      };
    }
    case 'cycle': {
      const constraints = refutation.constraints.map((each) => {
        const [first, second] = each.key === undefined ? ['end', 'start'] : each.kind;
        return {
          ...each,
          lines: distinct([lineOf(each.before, first, each.key), lineOf(each.after, second, each.key)]),
        };
      });
      return { ...refutation, constraints };
    }
    default:
      return refutation;
  }
}

function mentioned(refutation: Refutation): readonly TxId[] {
  if (refutation.kind === 'cases') return refutation.cases.flatMap((each) => mentioned(each.refutation));
  return refutation.kind === 'read' ? refutation.writers : [];
}

const ascending = (ids: readonly TxId[]): TxId[] => [...new Set(ids)].sort((a, b) => a - b);

const VISIBILITY = {
  uncommitted: 'a read returns what was written, and the appends of the committed transactions have one order',
  committed: 'in some order of the committed transactions, each reads only what those before it committed',
  atomic: 'each transaction reads the latest writes of those that it sees, and sees all of a transaction or none',
  causal: 'each transaction reads the latest writes of those that it sees, and sees whatever they saw',
  parallel:
    'each transaction reads the latest writes of those that it sees, and sees whatever they saw and every earlier writer of its keys',
};

function clause(rules: Rules, refutation: Refutation): string {
  const { everyone, realTime, sessions, conflicts, snapshots, lostUpdates, visibility } = rules;
  if (visibility === 'uncommitted') return VISIBILITY[visibility];
  if (refutation.kind === 'read') return "a read returns the transaction's own latest write, or else a committed value";
  if (visibility) return `${VISIBILITY[visibility]}${sessions ? ', and its own session' : ''}`;
  if (snapshots) {
    const has = [
      !lostUpdates && 'every earlier writer of its keys',
      sessions && 'its own session',
      realTime && 'all that ended before it began',
    ].filter(Boolean);
    return `each transaction reads from a snapshot of one commit order${has.length > 0 ? `, which has ${has.join(' and ')}` : ''}`;
  }
  const who = everyone ? 'all transactions' : 'the committed transactions';
  const order = realTime ? `real time${conflicts ? ' and conflict order,' : ''}` : sessions && 'each session';
  return `some serial order of ${who} ${order ? `respects ${order} and ` : ''}explains every read`;
}

/** `small` is a core of the problem that the transactions `all` of `history` pose. */
export function orderViolation(
  history: History,
  all: readonly Transaction[],
  small: Problem,
  budget: Budget,
): Violation {
  const argued = budget.optional(REFUTATION_STEPS, (steps) =>
    refute(small, (tx, read) => unexplained(history, all, tx, read), steps),
  );
  const refutation = argued ?? { kind: 'search', reason: 'every order of these transactions was ruled out by search' };
  const witnesses = small.footprints.flatMap(({ id, reads }) => [id, ...reads.flatMap(({ witness }) => witness ?? [])]);
  const core = ascending([...witnesses, ...mentioned(refutation)]);
  const { lines = [] } = history;
  const lineOf = (tx: TxId, role: string, key?: Key): number => {
    const { accesses, start, end } = all.find(({ id }) => id === tx) as Transaction;
    const access = accesses.findLast((each) => each.key === key && (each.type === 'read') === (role === 'r'));
    return lines[access?.returned ?? (role === 'end' ? end : start)];
  };
  const anomaly = anomalyOf(refutation);
  const onOneLine = lines[0] === lines.at(-1);
  return {
    clause: clause(small.rules, refutation),
    ...(anomaly && { anomaly }),
    core,
    refutation: onOneLine ? refutation : located(refutation, lineOf),
  };
}

export function locate({ events, lines }: History, index: number): Violated['event'] {
  const own = events.filter(({ tx }, at) => at <= index && tx === events[index].tx);
  return { index, token: tokens({ events: own }).at(-1) ?? events[index].type, ...(lines && { line: lines[index] }) };
}

/** The last event of `history` is the first that TMS2 rejects. */
export function tms2Violation(history: History): Violation {
  const { tx, type } = history.events[history.events.length - 1];
  const all = transactions(history);
  const t = all.find(({ id }) => id === tx) as Transaction;
  const touched = new Set(t.accesses.map(({ key }) => key));
  const involved = (u: Transaction): boolean =>
    u.end > t.start &&
    u.accesses.some((a) => touched.has(a.key) && (type === 'aborted' || (a.type === 'write' && mayCommit(u))));
  const reasons: Partial<Record<typeof type, [clause: string, reason: string]>> = {
    value: [
      'all reads of a transaction agree with one snapshot that is no older than its begin',
      `however the commits take effect, no snapshot since T${tx} began holds all that it read`,
    ],
    committed: [
      'a writer takes effect during its commit, and its reads agree with memory at that instant',
      `at no instant of its commit could memory still hold all that T${tx} read`,
    ],
    aborted: [
      'a transaction that has taken effect does not abort',
      `other reads need the writes of T${tx}, which aborted`,
    ],
  };
  const [violated, reason] = reasons[type] ?? [];
  if (!violated || !reason) throw new Error(`TMS2 rejected a '${type}' event; please report this history`);
  return {
    clause: violated,
    core: ascending([tx, ...all.filter(involved).map(({ id }) => id)]),
    refutation: { kind: 'search', reason },
  };
}
