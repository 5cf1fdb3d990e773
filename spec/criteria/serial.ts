// The criteria that ask for a serial order, as definitions: they try every completion and every order.
import {
  completions,
  type History,
  initialValue,
  type Key,
  precedes,
  prefix,
  type Transaction,
  transactions,
  type Value,
} from '../history.js';
import { conflict } from './conflict.js';
import { permutations, some } from './enumerate.js';

type Order = (t: Transaction, u: Transaction) => boolean;

/** Run one after another, each read returns the transaction's own latest write, else the latest committed one. */
function legal(history: History, serial: readonly Transaction[]): boolean {
  let memory = new Map<Key, Value>();
  for (const { accesses, status } of serial) {
    const view = new Map(memory);
    for (const { type, key, value } of accesses) {
      if (type === 'write') view.set(key, value);
      else if (value !== (view.has(key) ? view.get(key) : initialValue(history, key))) return false;
    }
    if (status === 'committed') memory = view;
  }
  return true;
}

const respects = (serial: readonly Transaction[], order: Order): boolean =>
  serial.every((t, i) => serial.slice(i + 1).every((u) => !order(u, t)));

/** In some completion, the transactions in `scope` have a legal serial order that respects `order`. */
const serializes = (history: History, scope: (t: Transaction) => boolean, order: Order): boolean =>
  some(completions(transactions(history)), (completion) =>
    some(permutations(completion.filter(scope)), (serial) => respects(serial, order) && legal(history, serial)),
  );

const all = (): boolean => true;
const committed = (t: Transaction): boolean => t.status === 'committed';

export const serializable = (history: History): boolean => serializes(history, committed, () => false);

export const strictSerializable = (history: History): boolean => serializes(history, committed, precedes);

export const finalStateOpaque = (history: History): boolean => serializes(history, all, precedes);

export const opaque = (history: History): boolean =>
  history.events.every((_, at) => finalStateOpaque(prefix(history, at + 1)));

export const conflictOpaque = (history: History): boolean =>
  serializes(history, all, (t, u) => precedes(t, u) || conflict(t, u, committed(u)) !== undefined);
