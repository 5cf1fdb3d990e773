// What TMs have in common whose metadata is shared by several variables.
import type { Key } from '../../spec/history/history.js';

/** Ours: x, y, z, x4, x5 and so on are consecutive words from 0, and any other key lies where its letters put it. */
export function addressOf(key: Key): number {
  if (/^x[1-9]\d*$/.test(key)) return Number(key.slice(1)) - 1;
  if (/^[xyz]$/.test(key)) return 'xyz'.indexOf(key);
  return [...key].reduce((sum, letter) => sum + letter.charCodeAt(0), 0);
}

/** Whoever is aborted has overlapped a transaction that asked for one of the same variables, one of the two to write. */
export const NO_FALSE_CONFLICTS = `forall t in txns: bi (fin abort(t) implies sometimes tryAbort(t) or
  exists s in txns: s != t and sometimes ((active(s) or pending(s)) and (active(t) or pending(t))) and
    exists x in keys: sometimes write(t, x) and sometimes (read(s, x) or write(s, x))
                   or sometimes read(t, x) and sometimes write(s, x))`;
