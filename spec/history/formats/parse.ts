import * as E from 'fp-ts/lib/Either.js';
import { pipe } from 'fp-ts/lib/function.js';
import { among, type Checked, InputError, orThrow, refuse } from '../../errors.js';
import { type Event, type History, type Key, type Value, wellFormed } from '../history.js';
import { Entries } from '../jepsen/entries.js';
import { jepsenLog } from '../jepsen/log.js';
import { ednScanner, jsonScanner } from '../jepsen/scanners.js';
import { isTextLog, textScanner } from '../jepsen/text-log.js';
import type { Log } from '../log.js';
import { decoded, ValueCodec } from './json.js';
import { decodeEvent, jsonLinesReader } from './json-lines.js';
import { MAX_ENTRY_MEGABYTES } from './limits.js';
import { notationReader } from './notation.js';
import { type ReadOptions, strayInitial } from './options.js';
import type { Reader } from './scanner.js';
import { normalized } from './value.js';
import { isTransactional, workloads } from './workloads.js';

type Syntax = 'notation' | 'json-lines' | 'json' | 'edn' | 'log';

/** A format is recognised by this much of the start of a text. */
export const PIECE = 2 ** 18;

export function syntaxOf(text: string): Syntax {
  const whole = text.trimStart().slice(0, PIECE);
  const start = whole.slice(0, 10_000);
  const [first] = start.split('\n', 1);
  const jepsen =
    /"process"\s*:|"invoke"/.test(start) || (/"type"\s*:/.test(start) && /"f"\s*:|"value"\s*:\s*\[/.test(start));
  if (/^\{\s*"/.test(start) && jepsen && !/"(tx|format)"\s*:|"type"\s*:\s*"init"/.test(first)) return 'json';
  if (/^\{\s*("|$)/.test(start)) return 'json-lines';
  if (/^\[\s*(\{\s*("|$)|\]|$)/.test(start)) return 'json';
  if (/^([;({]|\[(?!\w)|#[\w.-]+[./][\w/-]+\s*\{|#[\w-]+\s*\{\s*:)/.test(start)) return 'edn';
  if (/^(init\(|(try|app|[brwca])\d)/.test(start)) return 'notation';
  return isTextLog(whole) ? 'log' : start[0] === '[' ? 'edn' : 'notation';
}

function withInitialValues(history: History, { initial, init = {} }: ReadOptions): Checked<History> {
  if (initial === undefined && Object.keys(init).length === 0) return E.right(history);
  const keys = new Set(history.events.flatMap((event) => ('key' in event ? [event.key] : [])));
  const stray = strayInitial(init, () => keys);
  if (stray) return stray;
  // A Jepsen log has no initial values of its own, only its workload's.
  const defaults =
    initial === undefined
      ? [...(history.init ?? [])]
      : [...[...keys].map((key) => [key, initial] as const), ...(history.coarse ? [] : (history.init ?? []))];
  return decodeHistory({ ...history, init: new Map([...defaults, ...Object.entries(init)]) });
}

function readerOf(start: string, options: ReadOptions): Checked<Reader<Log>> {
  const { workload } = options;
  const syntax = syntaxOf(start);
  const known = among('workload', workload === undefined ? workloads[0] : workload, workloads);
  if (E.isLeft(known)) return known;
  if (syntax === 'notation' || syntax === 'json-lines') {
    if (!isTransactional(known.right))
      return refuse(`it holds transactions, which the workload ${workload} does not have`);
    const { scan, finish } = syntax === 'notation' ? notationReader() : jsonLinesReader();
    return E.right({
      scan,
      finish: () =>
        pipe(
          finish(),
          E.flatMap((history) => withInitialValues(history, options)),
          E.map((subject) => ({ subject })),
        ),
    });
  }
  const entries = new Entries();
  const scan =
    syntax === 'json'
      ? jsonScanner(entries, /^\s*\[/.test(start))
      : syntax === 'edn'
        ? ednScanner(entries)
        : textScanner(entries);
  return E.right({ scan, finish: () => jepsenLog(entries, options) });
}

/** Reads any format, recognised by its content, from a text that comes in pieces. */
export class LogReader {
  private reader?: Checked<Reader<Log>>;
  private rest = '';
  /** What could not be taken is tried again once it has doubled, which keeps a very long entry linear. */
  private wanted = PIECE;
  private afterReturn = false;

  constructor(private readonly options: ReadOptions = {}) {}

  push(piece: string): Checked<unknown> {
    const text = this.afterReturn && piece[0] === '\n' ? piece.slice(1) : piece;
    if (piece) this.afterReturn = piece.endsWith('\r');
    this.rest += text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
    if (this.rest.length < this.wanted) return E.right(undefined);
    return E.flatMap(this.scan(false), () =>
      this.rest.length < MAX_ENTRY_MEGABYTES * 2 ** 20
        ? E.right(undefined)
        : refuse(`a line or an entry is longer than the limit of ${MAX_ENTRY_MEGABYTES} MB`),
    );
  }

  end(): Checked<Log> {
    return E.flatMap(this.scan(true), (reader) => reader.finish());
  }

  private scan(last: boolean): Checked<Reader<Log>> {
    if (!this.reader) this.rest = this.rest.replace(/^\uFEFF/, '');
    this.reader ??= readerOf(this.rest, this.options);
    return E.flatMap(this.reader, (reader) =>
      pipe(
        reader.scan(this.rest, last),
        E.map((taken) => {
          this.rest = this.rest.slice(taken);
          this.wanted = Math.min(2 * this.rest.length, MAX_ENTRY_MEGABYTES * 2 ** 20);
          return reader;
        }),
      ),
    );
  }
}

/** Reads a whole text. If `stop` names a budget that has run out on the way, that is the result. */
export function readLog(text: string, options?: ReadOptions): Checked<Log>;
export function readLog(text: string, options: ReadOptions, stop?: () => string | undefined): Checked<Log | string>;
export function readLog(text: string, options?: ReadOptions, stop?: () => string | undefined): Checked<Log | string> {
  const reader = new LogReader(options);
  for (let at = 0; at < text.length; at += PIECE) {
    const exhausted = at > 0 && stop?.();
    if (exhausted) return E.right(exhausted);
    const read = reader.push(text.slice(at, at + PIECE));
    if (E.isLeft(read)) return read;
  }
  return reader.end();
}

const transactional = ({ subject }: Log): Checked<History> =>
  'operations' in subject
    ? refuse('it holds operations on an object, not transactions, so it can only be checked to be linearizable', 1)
    : E.right('events' in subject ? subject : subject.history());

function decodeHistory(source: History): Checked<History> {
  if (!Array.isArray(source?.events)) return refuse('a history is a string, or an object with an events array');
  if (source.init !== undefined && !(source.init instanceof Map)) return refuse("'init' should be a Map");
  const initial = ([key, value]: [Key, Value]): Checked<[Key, Value]> =>
    pipe(
      decoded(ValueCodec, value),
      E.map((valid) => [String(key), normalized(valid)]),
    );
  const event = (at: number, input: unknown): Checked<Event> =>
    pipe(
      decodeEvent(input),
      E.mapLeft(({ reason }) => new InputError(`event ${at + 1}: ${reason}`)),
    );
  return E.flatMap(E.traverseArray(initial)([...(source.init ?? [])]), (init) =>
    E.flatMap(E.traverseArrayWithIndex(event)(source.events), (events) =>
      wellFormed({ ...source, init: new Map(init), events }),
    ),
  );
}

/** A history that can be trusted, from text or from objects that no compiler may have checked. */
export const trusted = (source: History | string, options: ReadOptions = {}): Checked<History> =>
  typeof source === 'string'
    ? E.flatMap(readLog(source, options), transactional)
    : E.flatMap(decodeHistory(source), (history) => withInitialValues(history, options));

/** Reads a history of transactions, in any format. */
export const parseHistory: (text: string, options?: ReadOptions) => Checked<History> = trusted;

/** As `trusted`, but it throws `InputError`. */
export const toHistory = (source: History | string, options?: ReadOptions): History =>
  orThrow(trusted(source, options));
