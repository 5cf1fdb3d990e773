// Going through arrays, maps and sets.
import { inspectable } from './objects.js';
import { Cursor, Gap, hasGap, refuse, Symbolic, type Vm } from './state.js';

export const END = Symbol('end');

export function cursorOver(value: unknown): Cursor {
  if (value instanceof Cursor) return value;
  if (typeof value === 'string') return new Cursor([...value], 'values');
  const prototype = Object.getPrototypeOf(inspectable(value));
  if (![Array, Map, Set].some((kind) => kind.prototype === prototype))
    refuse('goes through something that is no array, Map or Set');
  return new Cursor(value as Cursor['over'], value instanceof Map ? 'entries' : 'values');
}

/** The next item of a cursor, or `END`. */
export function next(vm: Vm, iterator: unknown): unknown {
  const cursor = iterator as Cursor;
  const { over, gives } = cursor;
  const give = (key: unknown, value: unknown): unknown =>
    gives === 'entries' ? [key, value] : gives === 'keys' ? key : value;
  if (Array.isArray(over) && over.length !== (cursor.length ?? over.length))
    refuse('changes the length of an array in a callback of its method');
  cursor.done ||= cursor.index >= (Array.isArray(over) ? over.length : over.size);
  if (cursor.done) return END;
  if (!Array.isArray(over)) return give(...([...over.entries()][cursor.index++] as [unknown, unknown]));
  const { index } = cursor;
  if (!cursor.started && hasGap(over)) vm.world.opened();
  cursor.started = true;
  if (!(index in over) && gives !== 'keys') refuse('goes through an array with holes');
  const item = over[index];
  const place = hasGap(over.slice(0, index + 1)) ? new Symbolic('count') : index;
  const repeated = item instanceof Gap ? vm.world.within(item) : END;
  if (repeated !== END) return give(place, repeated);
  cursor.index++;
  return item instanceof Gap ? next(vm, cursor) : give(place, item);
}

/** What a spread gives. A log keeps its gaps. */
export function itemsOf(vm: Vm, value: unknown): unknown[] {
  const cursor = cursorOver(value);
  if (hasGap(cursor.over))
    return cursor === value ? refuse('copies part of a log that may be of any length') : [...cursor.over];
  const items: unknown[] = [];
  for (let item = next(vm, cursor); item !== END; item = next(vm, cursor)) items.push(item);
  return items;
}
