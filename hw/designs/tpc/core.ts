// The transaction processing core (Zyulkyarov et al., sections 2 and 3.1): a table of who has opened which object.

import type { Key } from '../../../spec/history/history.js';
import { cell, cells, type Shared } from '../../machine/instructions.js';
import { inOrder } from '../../machine/sorted.js';

export type Mode = 'read' | 'write';

/** Where a private copy is. */
export type Address = `&${string}`;

export type Resolve = { readonly op: 'OnRead' | 'OnWrite'; readonly key: Key };

export type Open = {
  readonly op: 'OpenObjectForRead' | 'OpenObjectForWrite';
  readonly key: Key;
  readonly address: Address;
};

export type Command = Resolve | Open | { readonly op: 'OnStart' | 'OnRetry' | 'OnValidate' | 'OnCommit' | 'OnAbort' };

/** CONFLICT and SPILLED are ours. */
export type Answer = Address | 'SUCCESS' | 'SUCCESS_OVERFLOW' | 'FAIL' | 'CONFLICT' | 'SPILLED';

/** One transaction's R, W and C bits for one object. A transaction is known by its thread. */
export interface Use {
  readonly tx: number;
  readonly read?: boolean;
  readonly write?: boolean;
  readonly conflict?: boolean;
  readonly address?: Address;
}

interface Row {
  readonly key: Key;
  /** Those of transactions without a column stand for the row's list in memory. */
  readonly uses: readonly Use[];
  /** The list has entries of ended transactions. They clash with nothing, but keep the row until they are collected. */
  readonly garbage: boolean;
}

export interface TableSize {
  readonly rows: number;
  readonly columns: number;
}

export const rows = cell<readonly Row[]>('rows', []);
export const columns = cell<readonly { readonly tx: number }[]>('columns', []);

/** The OF bits. Ours: each names the objects that found no row, which then stay in software until the transaction ends. */
export const overflows = cell<readonly { readonly tx: number; readonly keys: readonly Key[] }[]>('overflows', []);

/** The library's own record of an object that has no row. */
export const software = cells<readonly Use[]>('software', []);

export const modeOf = ({ op }: Resolve | Open): Mode => (op.endsWith('Write') ? 'write' : 'read');

export const useBy = <T extends { readonly tx: number }>(all: readonly T[], tx: number): T | undefined =>
  all.find((each) => each.tx === tx);

const byTx = (a: { readonly tx: number }, b: { readonly tx: number }): number => a.tx - b.tx;

export const without = <T extends { readonly tx: number }>(all: readonly T[], tx: number): T[] =>
  all.filter((each) => each.tx !== tx);

/** Adds the bits of `use` to those that its transaction has. */
export const including = (uses: readonly Use[], use: Use): Use[] =>
  [...without(uses, use.tx), { ...useBy(uses, use.tx), ...use }].sort(byTx);

export const clashing = (uses: readonly Use[], tx: number, mode: Mode): Use[] =>
  without(uses, tx).filter(({ read, write }) => write || (read && mode === 'write'));

export const occupied = ({ uses, garbage }: Row): boolean => uses.length > 0 || garbage;

export class Core {
  /** By default the size of section 5.2. */
  constructor(readonly size: TableSize = { rows: 256, columns: 8 }) {}

  execute(shared: Shared, tx: number, command: Command): Answer {
    switch (command.op) {
      case 'OnStart':
        return this.start(shared, tx);
      case 'OnRetry':
        this.release(shared, tx);
        return this.start(shared, tx);
      case 'OnRead':
      case 'OnWrite':
        return this.resolve(shared.get(rows), tx, command.key, modeOf(command));
      case 'OpenObjectForRead':
      case 'OpenObjectForWrite':
        return this.open(shared, tx, command);
      case 'OnValidate':
        return this.validate(shared, tx);
      case 'OnCommit':
      case 'OnAbort':
        this.release(shared, tx);
        return 'SUCCESS';
    }
  }

  start({ get, set }: Shared, tx: number): Answer {
    if (get(columns).length >= this.size.columns) return 'FAIL';
    set(columns, [...get(columns), { tx }].sort(byTx));
    return 'SUCCESS';
  }

  resolve(table: readonly Row[], tx: number, key: Key, mode: Mode): Answer {
    const use = useBy(table.find((row) => row.key === key)?.uses ?? [], tx);
    return use?.address && this.covers(use, mode) ? use.address : 'FAIL';
  }

  /** Ours: an object that is open for writing can be read. */
  covers(use: Use, mode: Mode): boolean {
    return use.write === true || mode === 'read';
  }

  open(shared: Shared, tx: number, command: Open): Answer {
    const { key, address } = command;
    const table = shared.get(rows);
    const row = table.find((each) => each.key === key);
    if (!row && (table.length >= this.size.rows || this.inSoftware(shared, key))) return this.spill(shared, tx, key);
    const mode = modeOf(command);
    const opened = including(row?.uses ?? [], { tx, [mode]: true, address });
    const rivals = this.rivals(opened, tx, mode).map((use) => use.tx);
    const losers = rivals.length > 0 ? this.losers(tx, rivals) : [];
    const uses = opened.map((use) => (losers.includes(use.tx) ? { ...use, conflict: true } : use));
    const updated = [...table.filter((each) => each !== row), { garbage: false, ...row, key, uses }];
    shared.set(
      rows,
      updated.sort((a, b) => (a.key < b.key ? -1 : 1)),
    );
    return losers.includes(tx) ? 'CONFLICT' : 'SUCCESS';
  }

  /** An object stays in software for as long as anyone uses it there. */
  inSoftware({ get }: Shared, key: Key): boolean {
    return get(software(key)).length > 0 || get(overflows).some(({ keys }) => keys.includes(key));
  }

  spill({ get, set }: Shared, tx: number, key: Key): Answer {
    const keys = inOrder([...(useBy(get(overflows), tx)?.keys ?? []), key]);
    set(overflows, [...without(get(overflows), tx), { tx, keys }].sort(byTx));
    return 'SPILLED';
  }

  rivals(uses: readonly Use[], tx: number, mode: Mode): Use[] {
    return clashing(uses, tx, mode);
  }

  /** The opener, since a holder may have validated already. */
  losers(opener: number, _holders: readonly number[]): readonly number[] {
    return [opener];
  }

  validate({ get }: Shared, tx: number): Answer {
    if (get(rows).some(({ uses }) => useBy(uses, tx)?.conflict)) return 'CONFLICT';
    if (!useBy(get(columns), tx)) return 'FAIL';
    return useBy(get(overflows), tx) ? 'SUCCESS_OVERFLOW' : 'SUCCESS';
  }

  release({ get, set }: Shared, tx: number): void {
    const listed = get(columns).every((column) => column.tx !== tx);
    const cleared = (row: Row): Row =>
      useBy(row.uses, tx) ? { ...row, uses: without(row.uses, tx), garbage: row.garbage || listed } : row;
    set(rows, get(rows).map(cleared).filter(occupied));
    set(columns, without(get(columns), tx));
    set(overflows, without(get(overflows), tx));
  }
}
