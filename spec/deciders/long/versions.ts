// A long log as a numbered problem, straight from its columns: footprints.ts and lists.ts without an object for each part.
import { Column, NONE, RowsBuilder } from '../../columns.js';
import { READ } from '../../history/jepsen/parts.js';
import type { Table } from '../../history/jepsen/table.js';
import type { Budget } from '../budget.js';
import type { Rules } from '../problem.js';
import type { Numbered } from '../solver/numbered.js';

/** Numbers pairs of a key and the code of a value, from 0. */
export class Pairs {
  readonly keys = new Column();
  private readonly codes = new Column();
  /** Open addressing: one more than the number of a pair, or 0. */
  private slots: Int32Array;

  constructor(expected = 16) {
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * expected + 2)));
  }

  private slot(key: number, code: number): number {
    const { slots } = this;
    const hash = Math.imul(key, 0x9e3779b1) + Math.imul(code, 0x85ebca6b);
    let slot = (hash ^ (hash >>> 15)) & (slots.length - 1);
    while (slots[slot] > 0 && (this.codes.data[slots[slot] - 1] !== code || this.keys.data[slots[slot] - 1] !== key))
      slot = (slot + 1) & (slots.length - 1);
    return slot;
  }

  /** `NONE` if it has no number. */
  find(key: number, code: number): number {
    return this.slots[this.slot(key, code)] - 1;
  }

  of(key: number, code: number): number {
    const slot = this.slot(key, code);
    if (this.slots[slot] > 0) return this.slots[slot] - 1;
    this.codes.push(code);
    this.slots[slot] = this.keys.push(key) + 1;
    if (2 * this.keys.length > this.slots.length) {
      this.slots = new Int32Array(4 * this.slots.length);
      for (let pair = 0; pair < this.keys.length; pair++)
        this.slots[this.slot(this.keys.data[pair], this.codes.data[pair])] = pair + 1;
    }
    return this.keys.length - 1;
  }
}

type Accesses = Pick<Numbered, 'reads' | 'writes' | 'appends' | 'keyOf' | 'initial' | 'flawed'>;

function ofRegisters(table: Table, members: readonly number[]): Accesses {
  const { parts } = table;
  const [versions, reads, writes, flawed] = [
    new Pairs(2 * members.length),
    new RowsBuilder(),
    new RowsBuilder(),
    new Set<number>(),
  ];
  const initial = parts.keys.map((name, key) => versions.of(key, parts.code(table.init.get(name))));
  /** For each key, where its latest write is among `writes`. */
  const latest = new Int32Array(parts.keys.length).fill(NONE);
  members.forEach((member, t) => {
    const entry = table.source[member];
    const status = table.status(member);
    const own = writes.items.length;
    reads.open();
    writes.open();
    for (let part = parts.first.data[entry]; part < parts.first.data[entry + 1] && status !== 'aborted'; part++) {
      const key = parts.key.data[part];
      const isRead = parts.kind.data[part] <= READ;
      if (isRead && status !== 'committed') continue;
      const version = versions.of(key, parts.whole(part));
      if (latest[key] < own) {
        if (isRead) reads.items.push(version);
        else latest[key] = writes.items.push(version);
      } else if (!isRead) writes.items.data[latest[key]] = version;
      else if (writes.items.data[latest[key]] !== version) flawed.add(t);
    }
  });
  return {
    reads: reads.done(),
    writes: writes.done(),
    appends: new Int32Array(reads.items.length),
    keyOf: versions.keys.done(),
    initial,
    flawed,
  };
}

/** A version of a list is the appends of one transaction to it. Nothing, if an element is appended twice. */
function ofLists(table: Table, members: readonly number[]): Accesses | undefined {
  const { parts } = table;
  const { first, kind, key: keys, value, size } = parts;
  const initial = [...parts.keys.keys()];
  const [elements, writes, keyOf, runLength] = [
    new Pairs(2 * members.length),
    new RowsBuilder(),
    new Column(),
    new Column(),
  ];
  /** For each element, its version and its place among the appends that make it. */
  const [versionOf, offset] = [new Column(), new Column()];
  const latest = new Int32Array(initial.length).fill(NONE);
  for (const key of initial) {
    keyOf.push(key);
    runLength.push(0);
  }
  for (const member of members) {
    const entry = table.source[member];
    const own = keyOf.length;
    writes.open();
    if (table.status(member) === 'aborted') continue;
    for (let part = first.data[entry]; part < first.data[entry + 1]; part++) {
      if (kind.data[part] <= READ) continue;
      const key = keys.data[part];
      if (elements.of(key, parts.whole(part)) < versionOf.length) return undefined;
      if (latest[key] < own) {
        latest[key] = keyOf.push(key);
        runLength.push(0);
        writes.items.push(latest[key]);
      }
      versionOf.push(latest[key]);
      offset.push(runLength.data[latest[key]]++);
    }
  }

  /** For each list that reads share, the version that each of its prefixes is, as far as it has been parsed; else `NONE`. */
  const parsed: number[][] = [];
  const follows = new Int32Array(keyOf.length).fill(NONE);
  function versionAt(key: number, list: number, length: number): number {
    const codes = parts.lists[list];
    parsed[list] ??= [key];
    const versions = parsed[list];
    for (let at = versions.length - 1; at < length; at = versions.length - 1) {
      const head = elements.find(key, codes[at]);
      const version = head === NONE || offset.data[head] > 0 ? NONE : versionOf.data[head];
      if (version === NONE || at + runLength.data[version] > length) return NONE;
      for (let i = 1; i < runLength.data[version]; i++) {
        const element = elements.find(key, codes[at + i]);
        if (versionOf.data[element] !== version || offset.data[element] !== i) return NONE;
      }
      if (follows[version] !== NONE && follows[version] !== versions[at]) return NONE;
      follows[version] = versions[at];
      for (let i = 1; i < runLength.data[version]; i++) versions.push(NONE);
      versions.push(version);
    }
    return versions[length];
  }

  const [seen, flawed] = [new RowsBuilder(), new Set<number>()];
  members.forEach((member, t) => {
    const entry = table.source[member];
    seen.open();
    if (table.status(member) !== 'committed') return;
    for (let part = first.data[entry]; part < first.data[entry + 1]; part++) {
      if (kind.data[part] > READ) continue;
      const key = keys.data[part];
      let length = Math.max(0, size.data[part]);
      let sound = true;
      for (let earlier = part - 1; earlier >= first.data[entry]; earlier--)
        if (kind.data[earlier] > READ && keys.data[earlier] === key)
          sound &&= length > 0 && parts.lists[value.data[part]][--length] === parts.whole(earlier);
      const version = !sound ? NONE : length === 0 ? key : versionAt(key, value.data[part], length);
      if (version === NONE) flawed.add(t);
      else seen.items.push(version);
    }
  });

  const [own, written, reads, appends] = [seen.done(), writes.done(), new RowsBuilder(), new Column()];
  for (let t = 0; t < members.length; t++) {
    reads.open();
    for (let i = own.first[t]; i < own.first[t + 1]; i++) {
      reads.items.push(own.items[i]);
      appends.push(0);
    }
    for (let i = written.first[t]; i < written.first[t + 1]; i++) {
      if (follows[written.items[i]] === NONE) continue;
      reads.items.push(follows[written.items[i]]);
      appends.push(1);
    }
  }
  return { reads: reads.done(), writes: written, appends: appends.done(), keyOf: keyOf.done(), initial, flawed };
}

export function numberedOf(table: Table, { everyone }: Rules, budget: Budget): Numbered | undefined {
  const members: number[] = [];
  for (let t = 0; t < table.length; t++) if (everyone || table.status(t) !== 'aborted') members.push(t);
  budget.spend(table.length);
  const accesses = (table.lists ? ofLists : ofRegisters)(table, members);
  const start = members.map((t) => table.start[t]);
  return (
    accesses && {
      ...accesses,
      id: start,
      start,
      end: members.map((t) => table.end[t]),
      process: members.map((t) => table.process(t) ?? NONE),
      status: members.map((t) => table.status(t)),
      hasLists: table.lists,
    }
  );
}
