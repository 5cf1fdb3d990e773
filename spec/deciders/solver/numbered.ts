// A problem in numbers: transactions, keys and versions (key-value pairs) each count from 0.
import { Column, NONE, type Rows, RowsBuilder } from '../../columns.js';
import { initialValue, type Status, type TxId } from '../../history/history.js';
import { type Footprint, mayCommit, type Problem, Versions } from '../problem.js';

/** It has only the transactions that may have a place in the order, in the order of their starts. */
export interface Numbered {
  readonly id: readonly TxId[];
  /** `NONE` for a session by itself. */
  readonly process: readonly number[];
  readonly status: readonly Status[];
  readonly start: readonly number[];
  readonly end: readonly number[];
  /** The versions that each transaction reads, and those that it writes if it commits. */
  readonly reads: Rows;
  readonly writes: Rows;
  /** For each read, 1 if it stands for an append, and is of the version that this follows. */
  readonly appends: Int32Array;
  /** The key of each version, and the version that each key starts with. */
  readonly keyOf: ArrayLike<number>;
  readonly initial: readonly number[];
  /** Those with a read that no order could explain. */
  readonly flawed: ReadonlySet<number>;
  readonly hasLists: boolean;
  /** Present if some reads of lists are not among `reads`. */
  readonly footprints?: readonly Footprint[];
}

export function numbered(problem: Problem): Numbered {
  const all = problem.footprints.filter((t) => problem.rules.everyone || mayCommit(t));
  const [versions, reads, writes, appends] = [new Versions(), new RowsBuilder(), new RowsBuilder(), new Column()];
  for (const t of all) {
    reads.open();
    writes.open();
    for (const read of t.reads) {
      reads.items.push(versions.of(read));
      appends.push(Number(read.witness !== undefined));
    }
    if (mayCommit(t)) for (const write of t.writes) writes.items.push(versions.of(write));
  }
  return {
    id: all.map(({ id }) => id),
    process: all.map(({ process }) => process ?? NONE),
    status: all.map(({ status }) => status),
    start: all.map(({ start }) => start),
    end: all.map(({ end }) => end),
    reads: reads.done(),
    writes: writes.done(),
    appends: appends.done(),
    initial: [...versions.keys.keys()].map((key) => versions.of({ key, value: initialValue(problem, key) })),
    keyOf: versions.keyOf,
    flawed: new Set(all.flatMap(({ flaw }, t) => (flaw ? [t] : []))),
    hasLists: all.some((t) => t.appends?.length || t.lists?.length),
    footprints: all.some(({ lists }) => lists?.length) ? all : undefined,
  };
}

export const sizeOf = ({ id, reads, writes }: Numbered): number => id.length + reads.items.length + writes.items.length;

export function valuesRepeat({ writes, keyOf, initial }: Numbered): boolean {
  const written = new Uint8Array(keyOf.length);
  for (const version of initial) written[version] = 1;
  return writes.items.some((version) => written[version]++ > 0);
}
