// The lossless format: an optional header, the initial values, then one event a line.
import * as E from 'fp-ts/lib/Either.js';
import { pipe } from 'fp-ts/lib/function.js';
import * as t from 'io-ts';
import { among, atLine, type Checked, refuse } from '../../errors.js';
import type { Event, History } from '../history.js';
import { HistoryBuilder } from './builder.js';
import { decoded, Natural, printJson, readJson, ValueCodec } from './json.js';
import { byLine, type Reader } from './scanner.js';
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
const Binding = t.intersection([Keyed, Valued]);
const Coarse = t.partial({ coarse: t.boolean });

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

function eventOf(type: Event['type'], tx: number, input: unknown): Checked<Event> {
  const having = <A>(fields: t.Type<A>, event: (found: A) => Event): Checked<Event> =>
    E.map(event)(decoded(fields, input));
  switch (type) {
    case 'begin':
      return having(Begin, ({ process, readOnly }) => ({
        type,
        tx,
        ...(process !== undefined && { process }),
        ...(readOnly !== undefined && { readOnly }),
      }));
    case 'read':
      return having(Keyed, ({ key }) => ({ type, tx, key }));
    case 'write':
    case 'append':
      return having(Binding, ({ key, value }) => ({ type, tx, key, value: normalized(value) }));
    case 'value':
      return having(Valued, ({ value }) => ({ type, tx, value: normalized(value) }));
    case 'list':
      return having(Listed, ({ values }) => ({ type, tx, values: values.map(normalized) }));
    default:
      return E.right({ type, tx });
  }
}

/** Fields that are not ours, such as a log's timestamps, are passed over. */
export const decodeEvent = (input: unknown): Checked<Event> =>
  pipe(
    decoded(Typed, input),
    E.flatMap(({ type }) => among('event type', type, TYPES)),
    E.flatMap((type) => E.flatMap(decoded(Tx, input), ({ tx }) => eventOf(type, tx, input))),
  );

const decodeHeader = (input: unknown): Checked<t.TypeOf<typeof Coarse>> =>
  E.flatMap(decoded(Header, input), ({ version }) =>
    version > HEADER.version ? refuse(`format version ${version} needs a newer tmspec`) : decoded(Coarse, input),
  );

export function jsonLinesReader(): Reader<History> {
  const history = new HistoryBuilder();
  let coarse: boolean | undefined;
  function accept(line: number, input: t.TypeOf<typeof Entry>): Checked<unknown> {
    if (input.format !== undefined && !Typed.is(input))
      return pipe(
        decodeHeader(input),
        E.map((header) => ({ coarse } = header)),
      );
    if (Typed.is(input) && input.type === 'init')
      return E.flatMap(decoded(Binding, input), ({ key, value }) => history.initialize(line, key, normalized(value)));
    return pipe(
      decodeEvent(input),
      E.map((event) => history.add(line, event)),
    );
  }
  return {
    scan: byLine((content, line) =>
      pipe(
        readJson(content, line),
        E.flatMap((input) => decoded(Entry, input)),
        E.flatMap((input) => accept(line, input)),
        atLine(line),
      ),
    ),
    finish: () =>
      pipe(
        history.build(),
        E.map((built) => (coarse ? { ...built, coarse } : built)),
      ),
  };
}

export function toJsonLines({ init, events, coarse }: History): string {
  const initial = [...(init ?? [])].map(([key, value]) => ({ type: 'init', key, value }));
  return [{ ...HEADER, coarse }, ...initial, ...events].map((entry) => `${printJson(entry)}\n`).join('');
}
