// What Jepsen's entries mean: each process invokes an operation, and its next entry says how that ended.
import * as t from 'io-ts';
import { InputError, oneOf } from '../../errors.js';
import type { Located } from './entries.js';
import { decode, Natural } from './json.js';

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

export function invocations(entries: readonly Located[]): Invocation[] {
  const all: Invocation[] = [];
  const open = new Map<number, Invocation>();
  for (const [index, { data, line }] of entries.entries()) {
    const { process: who, value, key } = (data ?? {}) as Record<string, unknown>;
    if (who === 'nemesis') continue;
    const { type: named, process, f } = decode(Fields, data, line);
    const type = TYPES.find((each) => each === named) ?? located(line, () => oneOf('entry type', named, TYPES));
    const entry: Invocation = { index, line, type, process, f: f ?? undefined, value, key, completion: undefined };
    const pending = open.get(process);
    if (type === 'invoke') {
      if (pending)
        throw new InputError(
          `process ${process} invokes again, while its operation of line ${pending.line} is open`,
          line,
        );
      open.set(process, entry);
      all.push(entry);
    } else {
      if (!pending) throw new InputError(`process ${process} completes an operation that it did not invoke`, line);
      if (entry.f !== undefined && pending.f !== undefined && entry.f !== pending.f)
        throw new InputError(`this completes another operation than line ${pending.line} invokes`, line);
      pending.completion = entry;
      open.delete(process);
    }
  }
  if (all.length === 0) throw new InputError('the history is empty: it has no operations', 1);
  return all;
}

function located<A>(line: number, read: () => A): A {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError && error.line === undefined ? new InputError(error.reason, line) : error;
  }
}
