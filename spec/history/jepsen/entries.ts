// The entries of a Jepsen log, as columns. What they mean is known only once all of them have been read.
import * as E from 'fp-ts/lib/Either.js';
import * as t from 'io-ts';
import { Column, Floats, NONE } from '../../columns.js';
import { among, atLine, type Checked, refuse } from '../../errors.js';
import { decoded, Natural } from '../formats/json.js';
import { isTooDeep, MAX_NESTING } from '../formats/limits.js';
import { isParts, Parts } from './parts.js';

export type Fields = Partial<Record<'type' | 'process' | 'f' | 'value' | 'key' | 'index' | 'time', unknown>>;

const TYPES = ['invoke', 'ok', 'fail', 'info'] as const;
export const [INVOKE, OK, FAIL, INFO, NEMESIS] = [0, 1, 2, 3, 4];

const Shape = t.intersection(
  [t.type({ type: t.string }), t.partial({ process: Natural, f: t.union([t.string, t.null], 'a name') })],
  'a map',
);

export const isPair = (value: unknown): value is [unknown, unknown] => Array.isArray(value) && value.length === 2;

const numeric = (field: unknown): number =>
  typeof field === 'number' ? field : typeof field === 'bigint' ? Number(field) : Number.NaN;

/** In place of a value whose parts are in the columns already. */
export const ADDED_PARTS = Symbol();

const MAX_NAMES = 100;

const ADDED = E.right(undefined);

export class Entries {
  readonly type = new Column();
  readonly line = new Column();
  /** `NONE` where the field is missing. */
  readonly process = new Floats();
  /** An index into `names`. */
  readonly f = new Column();
  readonly names: (string | undefined)[] = [undefined];
  /** NaN where the field is missing. */
  readonly index = new Floats();
  readonly time = new Floats();
  /** The value of an entry is here if it is the parts of a transaction, and otherwise in `value`. */
  readonly parts = new Parts();
  readonly value: unknown[] = [];
  readonly key = new Map<number, unknown>();
  /** The failures in a text log that give no error. */
  readonly plainFailures = new Set<number>();
  /** From the test map, where the log has one. */
  readonly settings = new Map<string, unknown>();

  get length(): number {
    return this.type.length;
  }

  add(fields: Fields, line: number, plain = false): Checked<unknown> {
    const { process = NONE, f, value, key } = fields;
    const type = process === 'nemesis' ? NEMESIS : TYPES.indexOf(fields.type as 'ok');
    // The codec is too slow for every entry, and is asked only to say what is wrong.
    const regular = type >= 0 && (fields.process === undefined || Natural.is(process)) && typeof (f ?? '') === 'string';
    if (type !== NEMESIS && !regular)
      return atLine(line)(E.flatMap(decoded(Shape, fields), (entry) => among('entry type', entry.type, TYPES)));
    const client = type !== NEMESIS;
    const plainValue = client && value !== ADDED_PARTS && !isParts(value) && !(isPair(value) && isParts(value[1]));
    const shallow = plainValue
      ? !isTooDeep(value)
      : !client || value === ADDED_PARTS || this.parts.add(value as unknown[], !isParts(value));
    if (!shallow || isTooDeep(key)) return refuse(`nested more than ${MAX_NESTING} deep`, line);
    this.parts.close();
    const entry = this.type.push(type);
    this.line.push(line);
    this.process.push(client ? (process as number) : NONE);
    const name = client ? ((f ?? undefined) as string | undefined) : undefined;
    const known = this.names.indexOf(name);
    if (known < 0 && this.names.length > MAX_NAMES)
      return refuse(`its operations have more than ${MAX_NAMES} names, so it is of no workload that we know`, line);
    this.f.push(known < 0 ? this.names.push(name) - 1 : known);
    this.index.push(numeric(fields.index));
    this.time.push(numeric(fields.time));
    if (plainValue) this.value[entry] = value;
    if (key !== undefined) this.key.set(entry, key);
    if (plain && type === FAIL) this.plainFailures.add(entry);
    return ADDED;
  }

  name(entry: number): string | undefined {
    return this.names[this.f.data[entry]];
  }

  refuse(entry: number, reason: string): Checked<never> {
    return refuse(reason, this.line.data[entry]);
  }
}
