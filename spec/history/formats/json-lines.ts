// The lossless format: an optional header, the initial values, then one event a line.
import * as t from 'io-ts';
import { InputError, oneOf } from '../../errors.js';
import { splitLines } from '../../text.js';
import type { Event, History } from '../history.js';
import { HistoryBuilder } from './builder.js';
import { decode, Natural, parseJson, printJson, ValueCodec } from './json.js';
import { normalized } from './value.js';

const HEADER = { format: 'tmspec-history', version: 1 } as const;

const Entry = t.partial({ format: t.string }, 'an object');
const Header = t.type({ format: t.literal(HEADER.format), version: Natural });
const Typed = t.type({ type: t.string }, 'an object');
const Tx = t.type({ tx: Natural });
const Begin = t.partial({ process: Natural, readOnly: t.boolean });
const Keyed = t.type({ key: t.string });
const Listed = t.type({ values: t.array(ValueCodec, 'a list of values') });
const Valued = t.type({ value: ValueCodec });

const TYPES = [
  'begin',
  'read',
  'write',
  'append',
  'tryCommit',
  'tryAbort',
  'ok',
  'value',
  'list',
  'committed',
  'aborted',
] as const;

/** Could this be the first line of a history? */
export const isHistoryEntry = (input: unknown): boolean =>
  t.type({ format: t.literal(HEADER.format) }).is(input) ||
  (Typed.is(input) &&
    (input.type === 'init' ? 'key' in input : 'tx' in input && TYPES.some((type) => type === input.type)));

/** Fields that are not ours, such as a log's timestamps, are passed over. */
export function decodeEvent(input: unknown): Event {
  const type = oneOf('event type', decode(Typed, input).type, TYPES);
  const { tx } = decode(Tx, input);
  switch (type) {
    case 'begin': {
      const { process, readOnly } = decode(Begin, input);
      return { type, tx, ...(process !== undefined && { process }), ...(readOnly !== undefined && { readOnly }) };
    }
    case 'read':
      return { type, tx, key: decode(Keyed, input).key };
    case 'write':
    case 'append':
      return { type, tx, key: decode(Keyed, input).key, value: normalized(decode(Valued, input).value) };
    case 'value':
      return { type, tx, value: normalized(decode(Valued, input).value) };
    case 'list':
      return { type, tx, values: decode(Listed, input).values.map(normalized) };
    default:
      return { type, tx };
  }
}

export function readJsonLines(text: string): History {
  const history = new HistoryBuilder();
  let coarse: boolean | undefined;
  splitLines(text).forEach((content, index) => {
    if (content.trim() === '') return;
    const line = index + 1;
    const input = parseJson(content, line);
    try {
      if (decode(Entry, input).format !== undefined && !Typed.is(input)) {
        const { version } = decode(Header, input);
        coarse = decode(t.partial({ coarse: t.boolean }), input).coarse;
        if (version > HEADER.version) throw new InputError(`format version ${version} needs a newer tmspec`);
      } else if (decode(Typed, input).type === 'init') {
        history.initialize(line, decode(Keyed, input).key, normalized(decode(Valued, input).value));
      } else {
        history.add(line, decodeEvent(input));
      }
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.reason, line) : error;
    }
  });
  return { ...history.build(), ...(coarse ? { coarse } : {}) };
}

export function toJsonLines({ init, events, coarse }: History): string {
  const initial = [...(init ?? [])].map(([key, value]) => ({ type: 'init', key, value }));
  return [{ ...HEADER, coarse }, ...initial, ...events].map((entry) => `${printJson(entry)}\n`).join('');
}
