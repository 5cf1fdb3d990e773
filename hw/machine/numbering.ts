// Numbers plain data. A state shares most of its parts with its predecessor, and those cost one look-up each.
import { ModelError } from './errors.js';

type Parts = Record<string, unknown>;

const MAX_DEPTH = 50;

export const isPrimitive = (value: unknown): boolean =>
  value === null || (typeof value !== 'object' && typeof value !== 'function' && typeof value !== 'symbol');

/** The fields of a record, in some order. */
interface Shape {
  /** Sorted, so that a model cannot tell which of two equal records came first. */
  readonly names: readonly string[];
  readonly longer: Map<string, Shape>;
  /** The same for every order. */
  id?: number;
}

const ARRAY = -1;

/** Equal plain data, and only equal data, gets the same number. Hashes find candidates, which are then compared. */
export class Numbering {
  /** A frozen representative for each number. */
  readonly values: unknown[] = [];
  private readonly numbers = new Map<unknown, number>();
  private readonly noFields: Shape = { names: [], longer: new Map(), id: undefined };
  /** Where the newest entry with each hash begins. */
  private readonly byHash = new Map<number, number>();
  /** For each array or record: the next older entry with its hash, its number, its shape, and its parts with their count. */
  private readonly entries: number[] = [];

  of(value: unknown, depth = 0): number {
    const known = this.numbers.get(value);
    if (known !== undefined) return known;
    if (isPrimitive(value)) return this.add(value);
    if (depth > MAX_DEPTH) throw new ModelError(`shared data is cyclic, or nested more than ${MAX_DEPTH} deep`);
    const parts: number[] = [];
    if (Array.isArray(value)) {
      for (let i = 0; i < value.length; i++) parts.push(this.of(value[i], depth + 1));
      return this.compound(ARRAY, parts);
    }
    const prototype = Object.getPrototypeOf(value);
    if (prototype !== Object.prototype && prototype !== null) {
      const kind = (value as object).constructor?.name;
      throw new ModelError(
        `shared data must be made of primitives, arrays and plain objects, but this holds a ${kind}`,
      );
    }
    const shape = this.shapeOf(value as Parts);
    shape.id ??= this.of(shape.names);
    for (const name of shape.names) parts.push(this.of((value as Parts)[name], depth + 1));
    return this.compound(shape.id, parts, shape.names);
  }

  private shapeOf(record: Parts): Shape {
    let shape = this.noFields;
    for (const name of Object.keys(record)) {
      if (!shape.longer.has(name))
        shape.longer.set(name, { names: [...shape.names, name].sort(), longer: new Map(), id: undefined });
      shape = shape.longer.get(name) as Shape;
    }
    return shape;
  }

  private compound(shape: number, parts: readonly number[], names?: readonly string[]): number {
    const { entries, values } = this;
    let hash = shape;
    for (const part of parts) {
      hash = Math.imul(hash ^ Math.imul(part + 1, 0x85ebca6b), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    // Thirty bits stay a small integer on every platform.
    const newest = this.byHash.get(hash >> 2) ?? -1;
    for (let at = newest; at >= 0; at = entries[at]) {
      if (entries[at + 2] !== shape || entries[at + 3] !== parts.length) continue;
      if (parts.every((part, i) => part === entries[at + 4 + i])) return entries[at + 1];
    }
    const contents = parts.map((part) => values[part]);
    const number = this.add(
      Object.freeze(names ? Object.fromEntries(names.map((name, i) => [name, contents[i]])) : contents),
    );
    this.byHash.set(hash >> 2, entries.length);
    entries.push(newest, number, shape, parts.length);
    for (const part of parts) entries.push(part);
    return number;
  }

  private add(value: unknown): number {
    this.numbers.set(value, this.values.length);
    return this.values.push(value) - 1;
  }
}
