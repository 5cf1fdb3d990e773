// Adya's weakest levels, as definitions. A history does not show the order of versions, so it is enough that some order
// leaves no forbidden cycle: that is, some order of the committed transactions that all the edges follow.
import {
  completions,
  type History,
  initialValue,
  type Key,
  type Transaction,
  transactions,
  type Value,
} from '../history/history.js';
import { permutations, prefixes, some } from './enumerate.js';
import { committed, explains } from './serial.js';

const inSomeOrder = (history: History, test: (t: Transaction, commits: readonly Transaction[]) => boolean): boolean =>
  some(completions(transactions(history)), (completion) =>
    some(permutations(completion.filter(committed)), (commits) => commits.every((t) => test(t, commits))),
  );

/** PL-2, no G1: each read, taken alone, is explained by some prefix of the transactions before its own. */
export const readCommitted = (history: History): boolean =>
  inSomeOrder(history, (t, commits) =>
    t.accesses.every((read) => {
      const alone = { ...t, accesses: t.accesses.filter((each) => each === read || each.type !== 'read') };
      return prefixes(commits.slice(0, commits.indexOf(t))).some((earlier) => explains(history, earlier, alone));
    }),
  );

/** What these transactions asked to write or append to a key, whether or not they were answered. */
const offered = ({ events }: History, key: Key, by: (tx: number) => boolean): Value[] =>
  events.flatMap((event) =>
    'key' in event && 'value' in event && event.key === key && by(event.tx) ? [event.value] : [],
  );

const count = (values: readonly Value[], value: Value): number => values.filter((each) => each === value).length;

/** PL-1, no G0: a read may return what anyone wrote, but the lists show the committed appends in one order. */
export const readUncommitted = (history: History): boolean =>
  inSomeOrder(history, (t, commits) =>
    t.accesses.every(({ type, key, value, list }, at) => {
      if (type !== 'read') return true;
      const own = t.accesses.slice(0, at).flatMap((a) => (a.type !== 'read' && a.key === key ? [a.value] : []));
      const others = offered(history, key, (tx) => tx !== t.id);
      if (!list) return own.length > 0 ? value === own.at(-1) : [initialValue(history, key), ...others].includes(value);

      const found = list.slice(0, Math.max(0, list.length - own.length));
      const dirty = offered(history, key, (tx) => !commits.some(({ id }) => id === tx));
      const clean = (values: readonly Value[]): Value[] => values.filter((each) => !dirty.includes(each));
      const appends = (u: Transaction): Value[] => clean(offered(history, key, (tx) => tx === u.id));
      const installed = (appends(t).length > 0 ? commits.slice(0, commits.indexOf(t)) : commits).flatMap(appends);
      return (
        own.every((element, i) => element === list[found.length + i]) &&
        found.every((element) => count(found, element) <= count(others, element)) &&
        clean(found).every((element, i) => element === installed[i])
      );
    }),
  );
