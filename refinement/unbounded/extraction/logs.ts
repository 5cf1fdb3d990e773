// A log is an array in a field that grows with the transaction. Folding keeps a few of its entries, and makes gaps of the
// rest. That only adds runs: a gap may hold the entries that it replaced, and any others that look like them.
import { copy, describe, objectsIn } from '../interpreter/heap.js';
import type { Host } from '../interpreter/host.js';
import { Cursor, FORGOTTEN, Frame, Gap, Symbolic, sealed } from '../interpreter/state.js';
import type { Facts, Precision } from './facts.js';

/** An array that has grown to hold so many entries of one kind is taken for a log. */
const REPEATS = 3;

/** A timestamp that has been moved down may be negative, which is all that is left of its offset. */
export const forgotten = ({ kind, sort, offset }: Symbolic): Symbolic =>
  new Symbolic(kind, sort, FORGOTTEN, offset < 0 ? -1 : 0);
const kindOf = (host: Host, entry: unknown): string => describe(host, entry, forgotten).replaceAll('folded', '');

function arraysIn(objects: readonly object[]): [field: string, array: unknown[]][] {
  return objects.flatMap((object) =>
    Array.isArray(object) ||
    object instanceof Frame ||
    object instanceof Gap ||
    object instanceof Cursor ||
    sealed.has(object)
      ? []
      : Reflect.ownKeys(object).flatMap((key): [string, unknown[]][] => {
          const field = Reflect.get(object, key);
          return Array.isArray(field) && objects.includes(field) && !sealed.has(field) ? [[String(key), field]] : [];
        }),
  );
}

/** What a gap forgets must not change afterwards, through another reference to it. */
function seal<A>(host: Host, entry: A): A {
  for (const object of objectsIn(host, entry)) if (!sealed.has(object)) sealed.set(object, 'folded');
  return entry;
}

const isData = (host: Host, entry: unknown): boolean =>
  objectsIn(host, entry).every((object) => [Object.prototype, Array.prototype].includes(Object.getPrototypeOf(object)));

/**
 * Entries are alike if they differ only in their timestamps and values. A coarse fold keeps the first of each kind, and has a
 * gap wherever there could be one, which makes for few states. A fine one keeps the first and the last, and only real gaps.
 */
function folded(host: Host, log: readonly unknown[], precision: Precision): unknown[] {
  const kinds = log.map((entry) => (entry instanceof Gap ? undefined : kindOf(host, entry)));
  const result: unknown[] = [];
  const gap = new Map<string, unknown>();
  const include = (entry: unknown): unknown => gap.set(kindOf(host, entry), seal(host, copy(host, entry, forgotten)));
  const close = (): void => {
    if (gap.size > 0) result.push(new Gap([...gap.keys()].sort().map((kind) => copy(host, gap.get(kind)))));
    if (precision === 'fine') gap.clear();
  };
  for (const [i, entry] of log.entries()) {
    const kept = kinds.indexOf(kinds[i]) === i || (precision === 'fine' && kinds.lastIndexOf(kinds[i]) === i);
    if (entry instanceof Gap) entry.like.forEach(include);
    else if (!kept) include(seal(host, entry));
    else {
      close();
      result.push(entry);
      if (precision === 'coarse') include(entry);
    }
  }
  close();
  return result;
}

/** Folds the logs among a thread's objects, and returns whether there were any. `before` is the thread a step earlier. */
export function foldLogs(
  host: Host,
  facts: Facts,
  precision: Precision,
  objects: readonly object[],
  before: unknown,
): boolean {
  let any = false;
  for (const [field, array] of arraysIn(objects)) {
    const grows = facts.logs.get(field);
    const inUse = objects.some((each) => each instanceof Cursor && each.over === array && !each.done);
    if ((!grows && array.length < REPEATS) || !array.every((entry) => entry instanceof Gap || isData(host, entry)))
      continue;
    if (grows && !inUse) {
      const inOrder = (entries: unknown[]): unknown[] => (grows === 'back' ? entries : entries.toReversed());
      array.splice(0, Infinity, ...inOrder(folded(host, inOrder(array), precision)));
      any = true;
    } else if (!grows) {
      const kinds = array.map((entry) => kindOf(host, entry));
      if (!kinds.some((kind) => kinds.filter((other) => other === kind).length >= REPEATS)) continue;
      const [, old = []] = arraysIn(objectsIn(host, before)).find(([name]) => name === field) ?? [];
      if (old.length === 0 || old.length >= array.length) continue;
      facts.learn(facts.logs.set(field, describe(host, old[0]) === describe(host, array[0]) ? 'back' : 'front'));
    }
  }
  return any;
}
