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
function parse(
  reader: Draft,
  { key, elements }: List,
  appenders: Appenders,
  dirty: boolean,
): Draft[] | Omit<Flaw, 'key'> | undefined {
  const all = (element: Value): Draft[] => appenders.get(key)?.get(element) ?? [];
  const possible = (element: Value): Draft[] => all(element).filter((each) => each !== reader && mayCommit(each.t));
  const flaw = (anomaly: string, fault: string, ...writers: Draft[]): Omit<Flaw, 'key'> => ({
    anomaly,
    reason: `T${reader.t.id} read ${showKey(key)}=${showList(elements)}, ${fault}`,
    writers: writers.filter((each) => each !== reader).map(({ t }) => t.id),
  });
  const order = new Set<Draft>();
  const counts = new Map<Value, number>();
  let ambiguous = false;
  for (const element of elements) {
    const [writer, rival] = possible(element);
    ambiguous ||= rival !== undefined;
    counts.set(element, (counts.get(element) ?? 0) + 1);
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
  }
  for (const [element, count] of ambiguous ? counts : []) {
    const supply = possible(element).flatMap(({ appends }) => appends.get(key)?.filter((each) => each === element));
    if (count > supply.length)
      return flaw(
        'duplicate element',
        `with ${showValue(element)} ${count} times, but others that may have committed appended it only ${supply.length} times`,
      );
  }
  if (ambiguous) return undefined;
  for (let at = 0; at < elements.length; ) {
    const [element, [writer]] = [elements[at], possible(elements[at])];
    const run = writer.appends.get(key) ?? [];
    if (order.has(writer))
      return flaw('duplicate element', `but only T${writer.t.id} appended ${showValue(element)}, and once`, writer);
    const parted = run.findIndex((each, i) => elements[at + i] !== each);
    const last = at + parted === elements.length;
    if (parted >= 0 && !(last && dirty)) {
      const interleaved = !last && parted > 0 && elements.indexOf(run[parted], at + parted) >= 0;
      return flaw(
        interleaved ? 'write cycle (G0)' : last ? 'intermediate read (G1b)' : 'incompatible order',
        `but T${writer.t.id} appended ${showList(run)} together`,
        writer,
      );
    }
    order.add(writer);
    at += run.length;
  }
  return [...order];
}

/** Of any two reads of a list, one is a prefix of the other. */
function findForks(readers: readonly Draft[]): void {
  const longest = new Map<Key, { readonly id: TxId; readonly elements: readonly Value[] }>();
  for (const reader of readers) {
    const { id } = reader.t;
    for (const { key, elements } of reader.lists) {
      const other = longest.get(key) ?? { id, elements: [] };
      const at = elements.findIndex((element, i) => i < other.elements.length && element !== other.elements[i]);
      if (at >= 0) {
        const reason = `T${id} read ${showValue(elements[at])} as element ${at + 1} of ${showKey(key)}, where T${other.id} read ${showValue(other.elements[at])}`;
        reader.flaw ??= { key, anomaly: 'incompatible order', reason, writers: [other.id] };
      } else if (elements.length > other.elements.length) longest.set(key, { id, elements });
    }
  }
}

export function withLists(problem: Problem, all: readonly Transaction[]): Problem {
  const dirty = problem.rules.visibility === 'uncommitted';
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
  const counting = drafts.filter(({ t }) => problem.rules.everyone || t.status === 'committed');
  for (const reader of counting) {
    for (const list of reader.lists.splice(0)) {
      const { key, elements } = list;
      const order = parse(reader, list, appenders, dirty);
      reader.lists.push(order ? { ...list, parsed: true } : list);
      if (order && !Array.isArray(order)) reader.flaw ??= { key, ...order };
      else if (order) {
        const seen = (): string => `T${reader.t.id} read ${showKey(key)}=${showList(elements)}`;
        if (!dirty) reader.reads.push({ key, value: order.at(-1)?.t.id ?? null, seen: seen() });
        for (const [at, writer] of order.entries()) {
          const value: TxId | null = at > 0 ? order[at - 1].t.id : null;
          if (writer.reads.some((read) => read.key === key && read.value === value && read.witness !== undefined))
            continue;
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

  const unparsed = drafts.some(
    ({ t, lists }) => (problem.rules.everyone || mayCommit(t)) && lists.some(({ parsed }) => !parsed),
  );
  findForks(counting);

  const footprints = problem.footprints.map((footprint, i) => {
    const { t, reads, lists, flaw } = drafts[i];
    const appends = [...drafts[i].appends].map(([key, elements]) => ({ key, elements }));
    const writes = [...footprint.writes, ...appends.map(({ key }) => ({ key, value: t.id }))];
    return {
      ...footprint,
      reads: [...footprint.reads, ...reads],
      writes,
      appends,
      lists: unparsed ? lists : [],
      flaw: footprint.flaw ?? flaw,
    };
  });
  return { ...problem, init, footprints };
}
