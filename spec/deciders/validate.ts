// Replays a witness against the transactions themselves. It shares no code with the searches, so a fault there cannot
// become a wrong "holds".
import { conflict } from '../criteria/conflict.js';
import {
  type History,
  initialValue,
  type Key,
  type Transaction,
  type Transactions,
  type Value,
} from '../history/history.js';
import type { Rules, Witness } from './problem.js';
import { checkPrecedence, insist, Past, type Timeline } from './validate-order.js';

/** A read that returned at `returned` is explained by a writer that asked to commit at `tried`. */
export interface Dependency {
  readonly returned: number;
  readonly tried: number;
}

function indexed(all: readonly Transaction[]): Transactions {
  const index = new Map(all.map(({ id }, at) => [id, at]));
  return { length: all.length, at: (at) => all[at], indexOf: (id) => index.get(id) ?? -1 };
}

/** Gives `visit` the transactions in the witness's order, each with the fate that it has there. */
function inOrder(all: Transactions, rules: Rules, witness: Witness, visit: (t: Transaction, at: number) => void): void {
  const [placed, commits] = [new Uint8Array(all.length), new Uint8Array(all.length)];
  for (const id of witness.committed) commits[all.indexOf(id)] = 1;
  witness.order.forEach((id, at) => {
    const index = all.indexOf(id);
    if (index < 0 || placed[index]++) insist(false, `T${id} is unknown or placed twice`);
    const t = all.at(index);
    const committed = commits[index] === 1;
    if (t.status !== 'commit-pending' && committed !== (t.status === 'committed')) insist(false, `the fate of T${id}`);
    visit(t.status === 'commit-pending' && committed ? { ...t, status: 'committed' } : t, at);
  });
  placed.forEach((done, index) => {
    const t = done ? undefined : all.at(index);
    if (t && (rules.everyone || t.status === 'committed')) insist(false, `T${t.id} is left out`);
  });
}

/** The writes or appends to a key so far: the place in the order of the transaction of each, and its value. */
interface Updates {
  readonly at: number[];
  readonly value: Value[];
}

/** Under read committed a read may return any installed version. How many updates make the one that it did return? */
function installed({ at, value }: Updates, foreign: number, result: Value, initial: Value, length?: number): number {
  const isFinal = (count: number): boolean => count === 0 || at[count] !== at[count - 1];
  if (length !== undefined) return length >= 0 && length <= foreign && isFinal(length) ? length : -1;
  let count = result === initial ? 0 : foreign;
  while (count > 0 && !(value[count - 1] === result && isFinal(count))) count--;
  return count;
}

/** Throws unless the witness is right. Returns the reads that it explains by a commit requested only later. */
export function validate(
  history: Pick<History, 'init'>,
  given: readonly Transaction[] | Transactions,
  rules: Rules,
  witness: Witness,
): Dependency[] {
  const all = Array.isArray(given) ? indexed(given) : (given as Transactions);
  const { order, sees } = witness;
  const anyVersion = rules.visibility === 'committed';
  const snapshots =
    rules.snapshots || (rules.visibility && !anyVersion && !sees)
      ? (witness.snapshots ?? [])
      : order.map((_, at) => at);
  insist(snapshots.length === order.length && snapshots.every((seen, at) => seen <= at), 'a snapshot');
  const writersMeet = rules.visibility ? rules.visibility === 'parallel' : !rules.lostUpdates;
  const timeline: Timeline = { id: order, process: [], start: [], end: [] };
  const past = sees && new Past(rules, sees, timeline);
  const memory = new Map<Key, Updates>();
  const [early, tried, kept]: [Dependency[], number[], Transaction[]] = [[], [], []];
  let misread: string | undefined;

  inOrder(all, rules, witness, (t, at) => {
    timeline.process.push(t.process);
    timeline.start.push(t.start);
    timeline.end.push(t.end);
    tried.push(t.tried);
    if (rules.conflicts) kept.push(t);
    past?.add(t);
    for (const { type, key, value, list, returned } of t.accesses) {
      let updates = memory.get(key);
      if (!updates) {
        updates = { at: [], value: [] };
        memory.set(key, updates);
      }
      const total = updates.at.length;
      let foreign = total;
      while (foreign > 0 && updates.at[foreign - 1] === at) foreign--;
      if (type !== 'read') {
        if (writersMeet && foreign > 0 && updates.at[foreign - 1] >= snapshots[at])
          misread ??= `T${t.id} writes what was written since its snapshot`;
        updates.at.push(at);
        updates.value.push(value);
        continue;
      }
      if (!list && foreign < total) {
        if (value !== updates.value[total - 1]) misread ??= `T${t.id} misreads its own write`;
        continue;
      }
      let seen = foreign;
      if (anyVersion)
        seen = installed(updates, foreign, value, initialValue(history, key), list && list.length - (total - foreign));
      else while (seen > 0 && (past ? !past.has(updates.at[seen - 1]) : updates.at[seen - 1] >= snapshots[at])) seen--;
      let right = list
        ? seen >= 0 && list.length === seen + total - foreign
        : value === (seen > 0 ? updates.value[seen - 1] : initialValue(history, key));
      for (let i = 0; list && right && i < list.length; i++)
        right =
          i < seen
            ? list[i] === updates.value[i] && (!past || past.has(updates.at[i]))
            : list[i] === updates.value[foreign + i - seen];
      if (!right) misread ??= `a read of T${t.id} is not explained`;
      for (let i = list ? 0 : Math.max(0, seen - 1); rules.everyone && i < seen; i++)
        if (returned < tried[updates.at[i]]) early.push({ returned, tried: tried[updates.at[i]] });
    }
    if (t.status === 'committed') return;
    for (const { key } of t.accesses) {
      const updates = memory.get(key) as Updates;
      while (updates.at.at(-1) === at) for (const column of [updates.at, updates.value]) column.pop();
    }
  });

  checkPrecedence(timeline, snapshots, rules);
  for (const [at, t] of kept.entries()) {
    const overlapping = kept.slice(0, at).filter((u) => u.end > t.start);
    insist(!overlapping.some((u) => conflict(t, u, u.status === 'committed')), `T${t.id} is out of conflict order`);
  }
  insist(!misread, misread ?? '');
  return early;
}

/** The same for read uncommitted, under which a transaction that has not ended is best taken to abort. */
export function validateUncommitted(history: History, all: readonly Transaction[], witness: Witness): Dependency[] {
  const committed = new Set(witness.committed);
  const name = (key: Key, value: Value): string => `${key.length} ${key} ${typeof value} ${value}`;
  const [offers, dirty] = [new Map<string, number>(), new Set<string>()];
  for (const event of history.events) {
    if (event.type !== 'write' && event.type !== 'append') continue;
    const offer = name(event.key, event.value);
    offers.set(offer, (offers.get(offer) ?? 0) + 1);
    if (!committed.has(event.tx)) dirty.add(offer);
  }
  const lists = new Map<Key, Value[]>();
  const shown: { id: number; key: Key; elements: Value[]; limit: number }[] = [];
  inOrder(indexed(all), {}, witness, ({ id, accesses }) => {
    const clean = (key: Key, values: readonly Value[]): Value[] => values.filter((each) => !dirty.has(name(key, each)));
    const own = (key: Key, before = Infinity): Value[] =>
      accesses.flatMap((a, at) => (a.type !== 'read' && a.key === key && at < before ? [a.value] : []));
    for (const [at, { type, key, value, list }] of accesses.entries()) {
      if (type !== 'read') continue;
      const written = list ? own(key, at) : own(key, at).slice(-1);
      const result = list ?? [value];
      const found = result.slice(0, Math.max(0, result.length - written.length));
      insist(
        written.every((each, i) => each === result[found.length + i]),
        `T${id} misreads its own write`,
      );
      if (!list && value === initialValue(history, key)) continue;
      const used = new Map<Value, number>();
      for (const each of [...found, ...own(key)]) used.set(each, (used.get(each) ?? 0) + 1);
      insist(
        found.every((each) => (used.get(each) ?? 0) <= (offers.get(name(key, each)) ?? 0)),
        `a read of T${id} is not explained`,
      );
      const limit = clean(key, own(key)).length > 0 ? (lists.get(key)?.length ?? 0) : Infinity;
      if (list) shown.push({ id, key, elements: clean(key, found), limit });
    }
    for (const { type, key, value } of accesses)
      if (type === 'append' && !dirty.has(name(key, value)) && !lists.get(key)?.push(value)) lists.set(key, [value]);
  });
  for (const { id, key, elements, limit } of shown)
    insist(
      elements.every((each, i) => i < limit && each === lists.get(key)?.[i]),
      `a read of T${id} is not explained`,
    );
  return [];
}
