// What Jepsen's entries mean: each process invokes an operation, and its next entry says how that ended.
import * as E from 'fp-ts/lib/Either.js';
import * as t from 'io-ts';
import { among, atLine, type Checked, refuse } from '../../errors.js';
import type { Located } from './entries.js';
import { decoded, Natural } from './json.js';

export interface Entry {
  /** Its place among the entries, from 0. */
  readonly index: number;
  readonly line: number;
  readonly type: 'invoke' | 'ok' | 'fail' | 'info';
  readonly process: number;
  readonly f?: string;
  readonly value: unknown;
  readonly key: unknown;
}

/** An operation that is `ok` took effect, and one that is `fail` did not. Of any other, nobody knows. */
export interface Invocation extends Entry {
  completion?: Entry;
}

const TYPES = ['invoke', 'ok', 'fail', 'info'] as const;
const Fields = t.intersection(
  [t.type({ type: t.string, process: Natural }), t.partial({ f: t.union([t.string, t.null], 'a name') })],
  'a map',
);

export function invocations(entries: readonly Located[]): Checked<Invocation[]> {
  const all: Invocation[] = [];
  const open = new Map<number, Invocation>();
  for (const [index, { data, line }] of entries.entries()) {
    const { process: who, value, key } = (data ?? {}) as Record<string, unknown>;
    if (who === 'nemesis') continue;
    const fields = decoded(Fields, data, line);
    if (E.isLeft(fields)) return fields;
    const named = atLine(line)(among('entry type', fields.right.type, TYPES));
    if (E.isLeft(named)) return named;
    const [{ process, f }, type] = [fields.right, named.right];
    const entry: Invocation = { index, line, type, process, f: f ?? undefined, value, key, completion: undefined };
    const pending = open.get(process);
    if (type === 'invoke') {
      if (pending)
        return refuse(`process ${process} invokes again, while its operation of line ${pending.line} is open`, line);
      open.set(process, entry);
      all.push(entry);
    } else {
      if (!pending) return refuse(`process ${process} completes an operation that it did not invoke`, line);
      if (entry.f !== undefined && pending.f !== undefined && entry.f !== pending.f)
        return refuse(`this completes another operation than line ${pending.line} invokes`, line);
      pending.completion = entry;
      open.delete(process);
    }
  }
  if (all.length === 0) return refuse('the history is empty: it has no operations', 1);
  return E.right(all);
}
