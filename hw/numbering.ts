// Numbers plain data. A state shares most of its parts with its predecessor, and those cost one look-up each.
import { ModelError } from './errors.js';

type Parts = Record<string, unknown>;

const MAX_DEPTH = 50;

export const isPrimitive = (value: unknown): boolean =>
  value === null || (typeof value !== 'object' && typeof value !== 'function' && typeof value !== 'symbol');

function mix(a: number, b: number): number {
  const product = Math.imul(a ^ Math.imul(b + 1, 0x85ebca6b), 0x9e3779b1);
  return product ^ (product >>> 15);
}

/** Equal plain data, and only equal data, gets the same number. Hashes find candidates, which are then compared. */
export class Numbering {
  /** A frozen representative for each number. */
  readonly values: unknown[] = [];
  private readonly numbers = new Map<unknown, number>();
  private readonly byHash = new Map<number, number[]>();

  of(value: unknown, depth = 0): number {
    const known = this.numbers.get(value);
    if (known !== undefined) return known;
    if (isPrimitive(value)) return this.add(value);
    if (depth > MAX_DEPTH) throw new ModelError(`shared data is cyclic, or nested more than ${MAX_DEPTH} deep`);
    if (Array.isArray(value)) return this.ofArray(value, depth + 1);
    if ([Object.prototype, null].includes(Object.getPrototypeOf(value)))
      return this.ofRecord(value as Parts, depth + 1);
    const kind = (value as object).constructor?.name;
    throw new ModelError(`shared data must be made of primitives, arrays and plain objects, but this holds a ${kind}`);
  }

  private ofArray(array: readonly unknown[], depth: number): number {
    const copy: unknown[] = [];
    let hash = 1;
    for (let i = 0; i < array.length; i++) {
      const part = this.of(array[i], depth);
      copy.push(this.values[part]);
      hash = mix(hash, part);
    }
    const same = (other: unknown): boolean =>
      Array.isArray(other) && other.length === copy.length && copy.every((part, i) => Object.is(part, other[i]));
    return this.find(hash, same) ?? this.file(hash, copy);
  }

  private ofRecord(record: Parts, depth: number): number {
    const copy = { ...record };
    const names = Object.keys(copy);
    let hash = 0;
    for (const name of names) {
      const part = this.of(copy[name], depth);
      copy[name] = this.values[part];
      // A sum, so that the order of the fields does not matter.
      hash = (hash + mix(mix(0, this.of(name)), part)) | 0;
    }
    const same = (other: Parts): boolean =>
      !Array.isArray(other) &&
      Object.keys(other).length === names.length &&
      names.every((name) => Object.hasOwn(other, name) && Object.is(copy[name], other[name]));
    // Sorted, so that a model cannot tell which of two equal records came first.
    return this.find(hash, same) ?? this.file(hash, Object.fromEntries(names.sort().map((name) => [name, copy[name]])));
  }

  // Thirty bits of a hash stay a small integer on every platform.
  private find<T>(hash: number, same: (other: T) => boolean): number | undefined {
    return this.byHash.get(hash >> 2)?.find((candidate) => same(this.values[candidate] as T));
  }

  private file(hash: number, representative: object): number {
    const number = this.add(Object.freeze(representative));
    this.byHash.set(hash >> 2, [...(this.byHash.get(hash >> 2) ?? []), number]);
    return number;
  }

  private add(value: unknown): number {
    this.numbers.set(value, this.values.length);
    return this.values.push(value) - 1;
  }
}
