// A list is a register that holds the id of its last appender. A read of [a b] then says that the reader read the
// appender of b, and that this in turn "read" the appender of a. That is exact where each element has one possible
// appender; any other read of a list is left as it is, for the search to replay.
import { showKey, showList, showValue } from '../history/formats/value.js';
import type { Key, Transaction, TxId, Value } from '../history/history.js';
import { type Binding, type Flaw, type List, mayCommit, type Problem } from './problem.js';

interface Draft {
  readonly t: Transaction;
  readonly appends: Map<Key, Value[]>;
  readonly reads: Binding[];
  readonly lists: List[];
  flaw?: Flaw;
}

/** For each key and element, who appended it. */
type Appenders = Map<Key, Map<Value, Draft[]>>;

/** The appenders of a list, in order; or what is wrong with it; or `undefined` if there is more than one way to tell. */
function parse(reader: Draft, { key, elements }: List, appenders: Appenders): Draft[] | Omit<Flaw, 'key'> | undefined {
  const all = (element: Value): Draft[] => appenders.get(key)?.get(element) ?? [];
  const possible = (element: Value): Draft[] => all(element).filter((each) => each !== reader && mayCommit(each.t));
  const flaw = (anomaly: string, fault: string, ...writers: Draft[]): Omit<Flaw, 'key'> => ({
    anomaly,
    reason: `T${reader.t.id} read ${showKey(key)}=${showList(elements)}, ${fault}`,
    writers: writers.filter((each) => each !== reader).map(({ t }) => t.id),
  });
  const order = new Set<Draft>();
  for (let at = 0; at < elements.length; ) {
    const [element, [writer, rival]] = [elements[at], possible(elements[at])];
    if (rival) return undefined;
    if (!writer) {
      const [other] = all(element);
      const what = showValue(element);
      if (!other) return flaw('garbage read', `but nobody had appended ${what}`);
      if (other === reader) return flaw('future read', `before it appended ${what} itself`);
      const aborted = other.t.status === 'aborted';
      return flaw(
        aborted ? 'dirty read (G1a)' : 'dirty read',
        `but T${other.t.id}, which appended ${what}, ${aborted ? 'aborted' : 'had not asked to commit'}`,
        other,
      );
    }
    const run = writer.appends.get(key) ?? [];
    if (order.has(writer))
      return flaw('duplicate element', `but only T${writer.t.id} appended ${showValue(element)}, and once`, writer);
    if (run.some((each, i) => elements[at + i] !== each))
      return flaw('intermediate read (G1b)', `but T${writer.t.id} appended ${showList(run)} together`, writer);
    order.add(writer);
    at += run.length;
  }
  return [...order];
}

export function withLists(problem: Problem, all: readonly Transaction[]): Problem {
  const appenders: Appenders = new Map();
  const init = new Map(problem.init);
  const drafts = all.map((t): Draft => {
    const draft: Draft = { t, appends: new Map(), reads: [], lists: [] };
    for (const { type, key, value, list } of t.accesses) {
      if (type !== 'append' && !list) continue;
      const own = draft.appends.get(key) ?? [];
      init.set(key, null);
      if (!list) {
        draft.appends.set(key, [...own, value]);
        const byElement = appenders.get(key) ?? new Map<Value, Draft[]>();
        appenders.set(key, byElement);
        if (!own.includes(value) && !byElement.get(value)?.push(draft)) byElement.set(value, [draft]);
      } else if (own.every((element, i) => element === list[list.length - own.length + i])) {
        draft.lists.push({ key, elements: own.length > 0 ? list.slice(0, -own.length) : list });
      } else {
        const reason = `T${t.id} read ${showKey(key)}=${showList(list)} after it had appended ${showList(own)} itself`;
        draft.flaw ??= { key, anomaly: 'internal inconsistency', reason, writers: [] };
      }
    }
    return draft;
  });

  // What a read shows of others binds them only if the reader is sure to count.
  for (const reader of drafts.filter(({ t }) => problem.rules.everyone || t.status === 'committed')) {
    for (const list of reader.lists.splice(0)) {
      const { key, elements } = list;
      const order = parse(reader, list, appenders);
      if (!order) reader.lists.push(list);
      else if (!Array.isArray(order)) reader.flaw ??= { key, ...order };
      else {
        const seen = (): string => `T${reader.t.id} read ${showKey(key)}=${showList(elements)}`;
        reader.reads.push({ key, value: order.at(-1)?.t.id ?? null, seen: seen() });
        for (const [at, writer] of order.entries()) {
          const value: TxId | null = at > 0 ? order[at - 1].t.id : null;
          if (writer.reads.some((read) => read.key === key && read.value === value)) continue;
          const place = value === null ? 'first' : `next after T${value}'s`;
          writer.reads.push({
            key,
            value,
            witness: reader.t.id,
            seen: `${seen()}, with T${writer.t.id}'s append ${place}`,
          });
        }
      }
    }
  }

  const footprints = problem.footprints.map((footprint, i) => {
    const { t, reads, lists, flaw } = drafts[i];
    const appends = [...drafts[i].appends].map(([key, elements]) => ({ key, elements }));
    const writes = [...footprint.writes, ...appends.map(({ key }) => ({ key, value: t.id }))];
    return {
      ...footprint,
      reads: [...footprint.reads, ...reads],
      writes,
      appends,
      lists,
      flaw: footprint.flaw ?? flaw,
    };
  });
  return { ...problem, init, footprints };
}
