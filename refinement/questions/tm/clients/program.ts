// What the clients of a TM run:  rx wy=1 ; dx sx-y | readonly rx ry

import fc from 'fast-check';
import type { Bounds } from '../../../../hw/claims/query.js';
import { keysOf } from '../../../../hw/machine/tm.js';
import { InputError } from '../../../../spec/errors.js';
import type { Key } from '../../../../spec/history/history.js';
import { excerpt } from '../../../../spec/text.js';
import { upTo } from '../../arbitraries.js';
import { RANGES } from '../../options.js';

export type Op =
  /** With `to`, it scans from `key` to that. */
  | { readonly type: 'read'; readonly key: Key; readonly to?: Key }
  | { readonly type: 'write'; readonly key: Key; readonly value: number; readonly deletes?: boolean };

/** Transactions whose operations depend on what they read. */
const ROUTINES = [
  ...(['produce', 'consume', 'privatize', 'flag', 'proxy', 'update', 'inspect'] as const),
  // These wait or signal.
  ...(['put', 'take', 'up', 'down', 'flood', 'meet', 'open', 'pass'] as const),
];
export type Routine = (typeof ROUTINES)[number];

/** Some operations, then commit or abort; or else a routine. */
export interface Txn {
  readonly ops: readonly Op[];
  readonly readOnly: boolean;
  readonly aborts?: boolean;
  readonly routine?: Routine;
  /** The operations are no transaction, but plain accesses to memory. */
  readonly plain?: boolean;
}

export const routineTxn = (routine: Routine): Txn => ({ ops: [], readOnly: false, routine });

/** The transactions of each thread. */
export type Program = readonly (readonly Txn[])[];

export const opsOf = (program: Program): Op[] => program.flat().flatMap(({ ops }) => ops);

export const isScan = (op: Op): op is Op & { readonly to: Key } => op.type === 'read' && op.to !== undefined;
export const isDelete = (op: Op): boolean => op.type === 'write' && op.deletes === true;

/** The keys that a program names, and the first `vars` whether it names them or not. */
export const keysIn = (program: Program, vars: number): Key[] => [
  ...new Set([...keysOf(vars), ...opsOf(program).flatMap((op) => (isScan(op) ? [op.key, op.to] : [op.key]))]),
];

const mapOps = (program: Program, change: (op: Op) => Op): Program =>
  program.map((txns) => txns.map((txn) => ({ ...txn, ops: txn.ops.map(change) })));

/** Gives the writes the values 1, 2, 3 and so on. */
export function renumbered(program: Program): Program {
  let value = 0;
  return mapOps(program, (op) => (op.type === 'write' && !op.deletes ? { ...op, value: ++value } : op));
}

export function printProgram(program: Program): string {
  const op = (each: Op): string => {
    if (each.type === 'read') return isScan(each) ? `s${each.key}-${each.to}` : `r${each.key}`;
    return each.deletes ? `d${each.key}` : `w${each.key}=${each.value}`;
  };
  const txn = ({ ops, readOnly, aborts, routine, plain }: Txn): string =>
    routine ??
    ([...(plain ? ['plain'] : readOnly ? ['readonly'] : []), ...ops.map(op), ...(aborts ? ['abort'] : [])].join(' ') ||
      'commit');
  return program.map((txns) => txns.map(txn).join(' ; ') || 'idle').join(' | ');
}

/** A counter that wraps takes many transactions to show. */
const MOST = { threads: RANGES.threads[1], txns: 1024, ops: RANGES.ops[1] };

export function parseProgram(text: string): Program {
  const fail = (reason: string): never => {
    throw new InputError(`in the program '${excerpt(text)}': ${reason}`);
  };
  const limited = <A>(name: 'threads' | 'txns' | 'ops', items: A[]): A[] =>
    items.length > MOST[name] ? fail(`more than ${MOST[name]} ${name}`) : items;
  let fresh = Math.max(0, ...(text.match(/(?<==)\d+/g) ?? []).map(Number));
  const op = (word: string): Op => {
    const [, read, written, value] = /^(?:r([a-z]\d*)|w([a-z]\d*)(?:=(\d{1,9}))?)$/.exec(word) ?? [];
    if (read) return { type: 'read', key: read };
    if (written) return { type: 'write', key: written, value: value ? Number(value) : ++fresh };
    const [, deleted, from, to] = /^(?:d([a-z]\d*)|s([a-z]\d*)-([a-z]\d*))$/.exec(word) ?? [];
    if (deleted) return { type: 'write', key: deleted, value: 0, deletes: true };
    if (from) return from <= to ? { type: 'read', key: from, to } : fail(`the range of '${excerpt(word)}' is empty`);
    return fail(`'${excerpt(word)}' is no operation; they look like rx, wx and wx=5, or dx and sx-y`);
  };
  const txn = (part: string): Txn => {
    const words = part.trim().split(/\s+/);
    const routine = ROUTINES.find((name) => name === part.trim());
    if (routine) return routineTxn(routine);
    if (words[0] === 'plain' && words.length > 1)
      return { ops: limited('ops', words.slice(1)).map(op), readOnly: false, plain: true };
    const aborts = words.at(-1) === 'abort';
    const readOnly = words[0] === 'readonly';
    const ops = limited('ops', words.slice(readOnly ? 1 : 0, aborts || words.at(-1) === 'commit' ? -1 : undefined)).map(
      op,
    );
    return readOnly && ops.some(({ type }) => type === 'write')
      ? fail('a readonly transaction writes')
      : { ops, readOnly, aborts };
  };
  return limited('threads', text.split('|')).map((part) =>
    part.trim() === 'idle' ? [] : limited('txns', part.split(';')).map(txn),
  );
}

export const programsOf = ({ threads, txns }: Bounds, txn: fc.Arbitrary<Txn>): fc.Arbitrary<Program> =>
  fc
    .tuple(upTo(threads, Math.min(threads, 2), upTo(txns, 1, txn)), fc.nat(16 * threads))
    // A bound is a maximum, so now and then one thread runs nothing.
    .map(([program, idle]) =>
      idle > 0 && idle <= program.length && program.length > 1 ? program.with(idle - 1, []) : program,
    );

export function programs(bounds: Bounds, declaresReadOnly: boolean): fc.Arbitrary<Program> {
  const { ops, vars, values, aborts } = bounds;
  const key = fc.constantFrom(...keysOf(vars));
  const read = fc.record({ type: fc.constant('read' as const), key });
  const write = fc.record({ type: fc.constant('write' as const), key, value: fc.nat((values ?? 1) - 1) });
  const ending = fc.integer({ min: 0, max: aborts ? 3 : 0 }).map((n) => n === 3);
  const txn = (op: fc.Arbitrary<Op>, readOnly: boolean): fc.Arbitrary<Txn> =>
    fc.record({ ops: upTo(ops, 0, op), readOnly: fc.constant(readOnly), aborts: ending });
  const general = txn(fc.oneof(read, write), false);
  const program = programsOf(bounds, declaresReadOnly ? fc.oneof(general, txn(read, true)) : general);
  return values ? program : program.map(renumbered);
}

/** Programs with a thread, a transaction, an operation or a variable less; then this one in a more usual form. */
export function* simpler(program: Program): Generator<Program> {
  if (program.length > 1) for (const i of program.keys()) yield program.toSpliced(i, 1);
  for (const [i, txns] of program.entries()) for (const j of txns.keys()) yield program.with(i, txns.toSpliced(j, 1));
  for (const [i, txns] of program.entries()) {
    for (const [j, txn] of txns.entries()) {
      if (txn.plain && txn.ops.length === 1) continue;
      for (const k of txn.ops.keys()) yield program.with(i, txns.with(j, { ...txn, ops: txn.ops.toSpliced(k, 1) }));
    }
  }
  // A renaming would change what lies in a range.
  const keys = opsOf(program).some(isScan) ? [] : keysIn(program, 0);
  const renaming = (name: (key: Key) => Key): Program => mapOps(program, (op) => ({ ...op, key: name(op.key) }));
  for (const other of keys.slice(1)) yield renaming((key) => (key === other ? keys[0] : key));
  // The rest are no smaller. They make the result depend less on where a search happened to strike first.
  const kinds = (txns: readonly Txn[]): string =>
    opsOf([txns])
      .map(({ type }) => type)
      .join();
  for (let i = 1; i < program.length; i++) {
    const [left, right] = [kinds(program[i - 1]), kinds(program[i])];
    if (right && right < left) yield program.toSpliced(i - 1, 2, program[i], program[i - 1]);
  }
  const usual = keysOf(keys.length);
  if (String(keys) !== String(usual) && !program.flat().some(({ routine }) => routine))
    yield renaming((key) => usual[keys.indexOf(key)]);
  if (printProgram(renumbered(program)) !== printProgram(program)) yield renumbered(program);
}
