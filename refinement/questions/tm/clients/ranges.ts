// Scans and deletes. Over a fixed set of keys, a delete is a write of null, and a scan is a read of each key in its range,
// the absent ones too. So no criterion needs to know of them.

import { types } from 'node:util';
import type { TmModel } from '../../../../hw/machine/tm.js';
import { check } from '../../../../spec/check.js';
import { reasons } from '../../../../spec/deciders/explain.js';
import type { Violated } from '../../../../spec/deciders/verdict.js';
import { showKey } from '../../../../spec/history/formats/value.js';
import type { Event, History, Key } from '../../../../spec/history/history.js';
import { excerpt } from '../../../../spec/text.js';
import type { Random } from '../../../simulate/random.js';
import { specimenOf } from '../checked.js';
import type { Op, Program } from './program.js';

/** Which of the two a store or a model has. */
export interface Offered {
  readonly scan?: boolean;
  readonly delete?: boolean;
}

/** A model that declares its keys, or rolls back in part, can have neither. */
export function offeredBy(model: TmModel): Offered {
  const transaction = model.declaresKeys || model.partialRollback ? undefined : specimenOf(model);
  // A model may have a helper by one of these names, which a client must not call.
  const takes = (method: unknown, count: number): boolean =>
    types.isGeneratorFunction(method) && (method as () => void).length >= count;
  return { scan: takes(transaction?.scan, 2), delete: takes(transaction?.delete, 1) };
}

/** A read that is part of a scan says so, for the explanation alone. */
export type Scanned = Event & { readonly scanned?: boolean };

export const deletion = (key: Key): Op => ({ type: 'write', key, value: 0, deletes: true });

/** Both ends are included, and keys compare as strings. */
export const rangeOf = (keys: readonly Key[], from: Key, to: Key): Key[] =>
  keys.filter((key) => from <= key && key <= to).sort();

/** What a scan found for each key of its range. Rows are pairs of a key and a value, or a record. */
export function valuesIn(rows: unknown, range: readonly Key[], fail: (reason: string) => never): unknown[] {
  if (Object(rows) !== rows) fail(`a scan returned ${excerpt(String(rows))}, and not its rows`);
  const found = new Map<unknown, unknown>();
  for (const row of Symbol.iterator in (rows as object) ? (rows as unknown[]) : Object.entries(rows as object)) {
    if (!Array.isArray(row)) fail('a row of a scan is a pair of a key and a value');
    const [key, value] = row as [Key, unknown];
    if (!range.includes(key)) fail(`a scan from ${range[0]} to ${range.at(-1)} returned ${excerpt(String(key))}`);
    if (found.has(key)) fail(`a scan returned ${key} twice`);
    found.set(key, value);
  }
  return range.map((key) => found.get(key) ?? null);
}

/** Turns some reads into scans and some writes into deletes. Often the first transaction only deletes, to make room. */
export function withScansAndDeletes(program: Program, keys: readonly Key[], offered: Offered, random: Random): Program {
  if (!offered.scan && !offered.delete) return program;
  const change = (op: Op): Op => {
    if (op.type === 'write') return offered.delete && random.below(5) === 0 ? deletion(op.key) : op;
    const [key, to] = [op.key, keys[random.below(keys.length)]].sort();
    return offered.scan && random.below(2) === 0 ? { type: 'read', key, to } : op;
  };
  const changed = program.map((txns) => txns.map((txn) => ({ ...txn, ops: txn.ops.map(change) })));
  const [first] = changed[0];
  if (!first || !offered.delete || changed.flat().length < 3 || random.below(2) === 0) return changed;
  const deleted = keys.slice(0, Math.max(1, first.ops.length));
  return changed.with(0, changed[0].with(0, { ops: deleted.map(deletion), readOnly: false }));
}

/** The reasons for a violation. It is a phantom if the history would be correct but for the keys that scans found absent. */
export function reasonsWithPhantoms(history: History, verdict: Violated): string[] {
  const events: readonly Scanned[] = history.events;
  const answerTo = (at: number): number => events.findIndex(({ tx }, i) => i > at && tx === events[at].tx);
  const misses = events.flatMap((event, at) => {
    const answer = event.type === 'read' && event.scanned ? events[answerTo(at)] : undefined;
    return event.type === 'read' && answer?.type === 'value' && answer.value === null ? [{ ...event, at }] : [];
  });
  if (misses.length === 0) return reasons(verdict);
  if (verdict.refutation.kind === 'read' && verdict.refutation.writers.length === 0) {
    const { tx, key } = verdict.refutation;
    const omitted = misses.some((miss) => miss.tx === tx && miss.key === key);
    return [
      ...reasons(verdict),
      ...(omitted ? [`The scan left out ${showKey(key)}. A range includes both its ends.`] : []),
    ];
  }
  const dropped = new Set(misses.flatMap(({ at }) => [at, answerTo(at)]));
  const rest = { ...history, events: events.filter((_, at) => !dropped.has(at)) };
  if (check(rest, verdict.criterion).verdict !== 'holds') return reasons(verdict);
  const phantoms = misses.flatMap(({ tx, key }) =>
    events.flatMap((write) =>
      write.type === 'write' &&
      write.key === key &&
      write.value !== null &&
      write.tx !== tx &&
      [tx, write.tx].every((id) => verdict.core.includes(id))
        ? [`The key ${showKey(key)} is a phantom: a scan by T${tx} found it absent, and T${write.tx} inserts it.`]
        : [],
    ),
  );
  return [...reasons(verdict), ...new Set(phantoms)];
}
