import * as E from 'fp-ts/lib/Either.js';
import { pipe } from 'fp-ts/lib/function.js';
import { among, type Checked, fenced, InputError, orThrow, refuse } from '../../errors.js';
import { excerpt, plainText } from '../../text.js';
import { type Event, type History, type Key, type Value, wellFormed } from '../history.js';
import { ednEntries, jsonEntries, logEntries } from './entries.js';
import { type Invocation, invocations } from './jepsen.js';
import { decoded, ValueCodec } from './json.js';
import { decodeEvent, readJsonLines } from './json-lines.js';
import { readNotation } from './notation.js';
import { normalized } from './value.js';
import {
  inferWorkload,
  isTransactional,
  type OperationLog,
  operationsOf,
  transactionsOf,
  type Workload,
  workloads,
} from './workloads.js';

export interface ReadOptions {
  /** For a Jepsen log. By default it is inferred. */
  readonly workload?: Workload;
  /** The initial value of every key or object, in place of the format's own. */
  readonly initial?: Value;
  /** Initial values of particular keys of a history of transactions. */
  readonly init?: Readonly<Record<Key, Value>>;
}

type Syntax = 'notation' | 'json-lines' | 'json' | 'edn' | 'log';

export function syntaxOf(text: string): Syntax {
  const start = text.trimStart().slice(0, 10_000);
  const [first] = start.split('\n', 1);
  if (
    /^\{\s*"/.test(start) &&
    !(/"(tx|format)"\s*:|"type"\s*:\s*"init"/.test(first) || (!/"process"\s*:/.test(start) && !/"invoke"/.test(start)))
  )
    return 'json';
  if (/^\{\s*("|$)/.test(start)) return 'json-lines';
  if (/^\[\s*(\{\s*("|$)|\]|$)/.test(start)) return 'json';
  if (/^([;[({]|#[\w.]+\.[\w/]+\s*\{)/.test(start)) return 'edn';
  return /^(?!#)(.*jepsen\.util|\s*\S+\s+:(invoke|info)\s)/m.test(start) ? 'log' : 'notation';
}

function withInitialValues(history: History, { initial, init = {} }: ReadOptions): Checked<History> {
  if (initial === undefined && Object.keys(init).length === 0) return E.right(history);
  const keys = new Set(history.events.flatMap((event) => ('key' in event ? [event.key] : [])));
  const stray = Object.keys(init).find((key) => !keys.has(key));
  if (stray !== undefined)
    return refuse(`an initial value is given for '${excerpt(stray)}', which the history does not have`);
  // A Jepsen log has no initial values of its own, only its workload's.
  const defaults =
    initial === undefined
      ? [...(history.init ?? [])]
      : [...[...keys].map((key) => [key, initial] as const), ...(history.coarse ? [] : (history.init ?? []))];
  return decodeHistory({ ...history, init: new Map([...defaults, ...Object.entries(init)]) });
}

function readOwn(text: string, syntax: Syntax, options: ReadOptions): Checked<History> {
  if (options.workload && !isTransactional(options.workload))
    return refuse(`it holds transactions, which the workload ${options.workload} does not have`);
  return E.flatMap(syntax === 'notation' ? readNotation(text) : readJsonLines(text), (history) =>
    withInitialValues(history, options),
  );
}

function logOf(
  all: readonly Invocation[],
  workload: Workload,
  syntax: Syntax,
  options: ReadOptions,
): Checked<History | OperationLog> {
  if (isTransactional(workload))
    return E.flatMap(transactionsOf(all, workload), (history) => withInitialValues(history, options));
  if (Object.keys(options.init ?? {}).length > 0)
    return refuse(`the workload ${workload} takes one initial value, for all keys`);
  return operationsOf(all, workload, syntax === 'log', options.initial);
}

/** Reads any format, recognised by its content: a history of transactions, or operations on an object. */
export function readLog(source: string, options: ReadOptions = {}): Checked<History | OperationLog> {
  const text = plainText(source);
  const syntax = syntaxOf(text);
  const named = options.workload === undefined ? undefined : among('workload', options.workload, workloads);
  if (named && E.isLeft(named)) return named;
  if (syntax === 'notation' || syntax === 'json-lines') return readOwn(text, syntax, options);
  return pipe(
    fenced(() => ({ json: jsonEntries, edn: ednEntries, log: logEntries })[syntax](text)),
    E.flatMap(invocations),
    E.flatMap((all) => E.flatMap(named ?? inferWorkload(all), (workload) => logOf(all, workload, syntax, options))),
  );
}

const transactional = (log: History | OperationLog): Checked<History> =>
  'events' in log
    ? E.right(log)
    : refuse('it holds operations on an object, not transactions, so it can only be checked to be linearizable', 1);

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
