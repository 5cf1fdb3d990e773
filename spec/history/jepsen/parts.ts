// The parts of transactions, such as [:r k v], as columns of integers.
import { Column, NONE } from '../../columns.js';
import { canonical } from '../../linearizability/operation.js';
import { isTooDeep } from '../formats/limits.js';
import { isValue, normalized } from '../formats/value.js';
import type { Key, Value } from '../history.js';

export const PART_NAMES = ['r', 'read', 'w', 'write', 'append'] as const;
export const [R, READ, W, WRITE, APPEND] = [0, 1, 2, 3, 4];

export const kindOf = (f: unknown): number =>
  f === 'r' ? R : f === 'w' ? W : f === 'append' ? APPEND : f === 'read' ? READ : f === 'write' ? WRITE : NONE;

export function isParts(value: unknown): value is unknown[][] {
  if (!Array.isArray(value)) return false;
  for (const part of value) if (!Array.isArray(part) || part.length !== 3 || kindOf(part[0]) === NONE) return false;
  return value.length > 0;
}

/** The key 1 and the key "1" stay apart. */
export const keyOf = (key: unknown): Key =>
  typeof key === 'string' && !/^(["[{\d-]|null$|true$|false$)/.test(key) ? key : canonical(key);

/** A slice of a string keeps the whole alive. */
const detached = <A>(item: A): A => (typeof item === 'string' ? (` ${item}`.slice(1) as A) : item);

/** The code of nil. */
export const NIL = 1;

export class Parts {
  /** The parts of entry `i` are those from `first[i]` up to `first[i + 1]`. */
  readonly first = new Column();
  readonly kind = new Column();
  /** An index into `keys`. */
  readonly key = new Column();
  /** The code of a value; or for a list, an index into `lists`. */
  readonly value = new Column();
  /** How much of that list it is, or `NONE`. */
  readonly size = new Column();
  readonly keys: Key[] = [];
  /** For each key, the number of the independent history that it belongs to, or `NONE`. */
  readonly historyOf: number[] = [];
  /** Codes of elements. The reads of a key share one of these for as long as each is a prefix of the longest. */
  readonly lists: number[][] = [];
  private readonly latestList: number[] = [];
  private readonly keyIds = new Map<unknown, number>();
  private readonly histories = new Map<string, number>();
  private readonly values: Value[] = [null];
  private readonly codes = new Map<Value, number>();
  private tooDeep = false;

  constructor() {
    this.close();
  }

  /** Adds to the entry in hand. A `wrapped` value is in a pair with its history's key. False if it is nested too deep. */
  add(value: unknown[], wrapped: boolean): boolean {
    const history = wrapped ? this.text(value[0]) : undefined;
    for (const [f, key, item] of (wrapped ? value[1] : value) as unknown[][])
      this.addPart(kindOf(f), key, item, history);
    return !this.tooDeep;
  }

  addPart(kind: number, name: unknown, item: unknown, history?: string): void {
    const key = history === undefined ? this.keyId(name) : this.keyWithin(history, name);
    this.kind.push(kind);
    this.key.push(key);
    this.value.push(Array.isArray(item) ? this.listId(key, item) : this.code(item));
    this.size.push(Array.isArray(item) ? item.length : NONE);
  }

  /** Takes back the parts from `length` on. */
  truncate(length: number): void {
    this.kind.length = this.key.length = this.value.length = this.size.length = length;
  }

  close(): void {
    this.first.push(this.kind.length);
  }

  count(entry: number): number {
    return this.first.data[entry + 1] - this.first.data[entry];
  }

  /** Equal values, and only those, have equal codes. A small integer's is twice itself, so it needs no table. */
  code(item: unknown): number {
    if (typeof item === 'number' && (item << 1) >> 1 === item) return item << 1;
    if (item === null) return NIL;
    const value = isValue(item) ? normalized(item) : this.text(item);
    if (typeof value === 'number' && value !== item) return this.code(value);
    let code = this.codes.get(value);
    if (code === undefined) {
      code = 2 * this.values.push(detached(value)) - 1;
      this.codes.set(this.decode(code), code);
    }
    return code;
  }

  decode(code: number): Value {
    return code & 1 ? this.values[code >> 1] : code >> 1;
  }

  list(part: number): Value[] {
    const size = this.size.data[part];
    if (size <= 0) return [];
    const codes = this.lists[this.value.data[part]];
    const elements: Value[] = Array(size);
    for (let i = 0; i < size; i++) elements[i] = this.decode(codes[i]);
    return elements;
  }

  /** The code of a part's value, even if that is a list. */
  whole(part: number): number {
    return this.size.data[part] === NONE ? this.value.data[part] : this.code(this.list(part));
  }

  private text(data: unknown): string {
    this.tooDeep ||= isTooDeep(data);
    return this.tooDeep ? '' : keyOf(data);
  }

  private keyId(name: unknown): number {
    const known = typeof name === 'number' ? name : this.text(name);
    return this.keyIds.get(known) ?? this.newKey(known, String(known), NONE);
  }

  private keyWithin(history: string, name: unknown): number {
    if (!this.histories.has(history)) this.histories.set(history, this.histories.size);
    const key = `${history.includes('/') ? JSON.stringify(history) : history}/${this.text(name)}`;
    return this.keyIds.get(key) ?? this.newKey(key, key, this.histories.get(history) as number);
  }

  private newKey(name: unknown, key: Key, history: number): number {
    this.keyIds.set(detached(name), this.keys.length);
    this.historyOf.push(history);
    this.latestList.push(NONE);
    return this.keys.push(detached(key)) - 1;
  }

  private listId(key: number, items: readonly unknown[]): number {
    const id = this.latestList[key];
    const known = id === NONE ? undefined : this.lists[id];
    let shared = 0;
    while (known && shared < Math.min(known.length, items.length) && known[shared] === this.code(items[shared]))
      shared++;
    if (known && (shared === known.length || shared === items.length)) {
      for (let i = shared; i < items.length; i++) known.push(this.code(items[i]));
      return id;
    }
    this.latestList[key] = this.lists.push(items.map((item) => this.code(item))) - 1;
    return this.latestList[key];
  }
}
