// The criteria that ask for a serial order, as definitions: they try every completion and every order.
import {
  completions,
  type History,
  initialValue,
  precedes,
  precedesInSession,
  prefix,
  type Transaction,
  transactions,
} from '../history/history.js';
import { conflict } from './conflict.js';
import { permutations, some } from './enumerate.js';

export type Order = (t: Transaction, u: Transaction) => boolean;

/** After the committed transactions among `earlier`, does each read of `t` return its own latest write, else theirs? */
export function explains(history: History, earlier: readonly Transaction[], t: Transaction): boolean {
  const past = earlier.filter(committed).flatMap(({ accesses }) => accesses);
  return t.accesses.every((read, at) => {
    if (read.type !== 'read') return true;
    const written = [...past, ...t.accesses.slice(0, at)]
      .filter(({ type, key }) => type !== 'read' && key === read.key)
      .map(({ value }) => value);
    if (read.list)
      return read.list.length === written.length && read.list.every((element, i) => element === written[i]);
    return read.value === [initialValue(history, read.key), ...written].at(-1);
  });
}

const legal = (history: History, serial: readonly Transaction[]): boolean =>
  serial.every((t, at) => explains(history, serial.slice(0, at), t));

export const writeSameKey = (t: Transaction, u: Transaction): boolean =>
  t.accesses.some((a) => a.type !== 'read' && u.accesses.some((b) => b.type !== 'read' && b.key === a.key));

export const respects = (serial: readonly Transaction[], order: Order): boolean =>
  serial.every((t, i) => serial.slice(i + 1).every((u) => !order(u, t)));

/** In some completion, the transactions in `scope` have a legal serial order that respects `order`. */
const serializes = (history: History, scope: (t: Transaction) => boolean, order: Order): boolean =>
  some(completions(transactions(history)), (completion) =>
    some(permutations(completion.filter(scope)), (serial) => respects(serial, order) && legal(history, serial)),
  );

export const unordered = (): boolean => false;
const all = (): boolean => true;
export const committed = (t: Transaction): boolean => t.status === 'committed';

export const serializable = (history: History): boolean => serializes(history, committed, unordered);

export const strongSessionSerializable = (history: History): boolean =>
  serializes(history, committed, precedesInSession);

/**
 * In some commit order, each transaction reads from a prefix. Those that commit after its snapshot and before it write
 * none of its keys, unless `conflicts` is a lesser relation, and do not precede it in `order`.
 */
const snapshots = (history: History, order: Order, conflicts: Order = writeSameKey): boolean =>
  some(completions(transactions(history)), (completion) =>
    some(
      permutations(completion.filter(committed)),
      (commits) =>
        respects(commits, order) &&
        commits.every((t, at) =>
          some(
            Array(at + 1).keys(),
            (seen) =>
              explains(history, commits.slice(0, seen), t) &&
              !commits.slice(seen, at).some((u) => conflicts(u, t) || order(u, t)),
          ),
        ),
    ),
  );

export const snapshotIsolated = (history: History): boolean => snapshots(history, unordered);

export const strongSessionSnapshotIsolated = (history: History): boolean => snapshots(history, precedesInSession);

export const strongSnapshotIsolated = (history: History): boolean => snapshots(history, precedes);

/** Prefix consistency: snapshots, with no rule on writers of one key. */
export const prefixConsistent =
  (order: Order) =>
  (history: History): boolean =>
    snapshots(history, order, unordered);

export const strictSerializable = (history: History): boolean => serializes(history, committed, precedes);

export const finalStateOpaque = (history: History): boolean => serializes(history, all, precedes);

export const opaque = (history: History): boolean =>
  history.events.every((_, at) => finalStateOpaque(prefix(history, at + 1)));

export const conflictOpaque = (history: History): boolean =>
  serializes(history, all, (t, u) => precedes(t, u) || conflict(t, u, committed(u)) !== undefined);
