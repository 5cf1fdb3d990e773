// Once a search has failed: what to tell the user.
import { tokens } from '../formats/notation.js';
import { showBinding } from '../formats/value.js';
import { type History, prefix, type Transaction, type TxId, transactions } from '../history.js';
import type { Refutation, Violated } from '../verdict.js';
import type { Budget } from './budget.js';
import { core } from './core.js';
import { type Binding, mayCommit, problemOf, type Rules } from './problem.js';
import { refute } from './refute.js';

export type Violation = Omit<Violated, 'verdict' | 'criterion'>;

const REFUTATION_STEPS = 20_000_000;

function unexplained(history: History, tx: TxId, { key, value }: Binding): Refutation {
  const wroteIt = (t: Transaction): boolean =>
    t.accesses.some((a) => a.type === 'write' && a.key === key && a.value === value);
  const writers = transactions(history).filter(wroteIt);
  const writer = writers.find((t) => t.id !== tx) ?? writers.at(0);
  const source = (): string => {
    if (!writer) return 'which nobody had written';
    if (writer.id === tx) return 'before it wrote that value itself';
    if (writer.status === 'aborted') return `written by T${writer.id}, which aborted`;
    if (writer.status === 'live') return `written by T${writer.id}, which had not asked to commit`;
    return `which T${writer.id} overwrote before it asked to commit`;
  };
  const reason = `T${tx} read ${showBinding(key, value)}, ${source()}`;
  return { kind: 'read', tx, key, writers: writer && writer.id !== tx ? [writer.id] : [], reason };
}

function mentioned(refutation: Refutation): readonly TxId[] {
  if (refutation.kind === 'cases') return refutation.cases.flatMap((each) => mentioned(each.refutation));
  return refutation.kind === 'read' ? refutation.writers : [];
}

const ascending = (ids: readonly TxId[]): TxId[] => [...new Set(ids)].sort((a, b) => a - b);

function clause({ everyone, realTime, conflicts }: Rules, refutation: Refutation): string {
  if (refutation.kind === 'read') return "a read returns the transaction's own latest write, or else a committed value";
  const who = everyone ? 'all transactions' : 'the committed transactions';
  const respects = realTime ? `respects real time${conflicts ? ' and conflict order,' : ''} and ` : '';
  return `some serial order of ${who} ${respects}explains every read`;
}

export function orderViolation(history: History, rules: Rules, budget: Budget): Violation {
  const small = core(problemOf(history, rules), budget);
  const refutation = budget.optional(REFUTATION_STEPS, (steps) =>
    refute(small, (tx, read) => unexplained(history, tx, read), steps),
  ) ?? { kind: 'search', reason: 'every order of these transactions was ruled out by search' };
  const ids = [...small.footprints.map((t) => t.id), ...mentioned(refutation)];
  return { clause: clause(rules, refutation), core: ascending(ids), refutation };
}

export function locate(history: History, index: number): Violated['event'] {
  const token = tokens(prefix(history, index + 1))[index] ?? history.events[index].type;
  return { index, token, ...(history.lines && { line: history.lines[index] }) };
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
