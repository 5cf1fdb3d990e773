import type { Either } from 'fp-ts/lib/Either.js';
import { attempt, InputError, oneOf } from '../../errors.js';
import { excerpt, plainText } from '../../text.js';
import { assertWellFormed, type History, type Key, type Value } from '../history.js';
import { ednEntries, jsonEntries, logEntries } from './entries.js';
import { invocations } from './jepsen.js';
import { decode, ValueCodec } from './json.js';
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

function withInitialValues(history: History, { initial, init = {} }: ReadOptions): History {
  if (initial === undefined && Object.keys(init).length === 0) return history;
  const keys = new Set(history.events.flatMap((event) => ('key' in event ? [event.key] : [])));
  const stray = Object.keys(init).find((key) => !keys.has(key));
  if (stray !== undefined)
    throw new InputError(`an initial value is given for '${excerpt(stray)}', which the history does not have`);
  // A Jepsen log has no initial values of its own, only its workload's.
  const defaults =
    initial === undefined
      ? [...(history.init ?? [])]
      : [...[...keys].map((key) => [key, initial] as const), ...(history.coarse ? [] : (history.init ?? []))];
  return toHistory({ ...history, init: new Map([...defaults, ...Object.entries(init)]) });
}

/** Reads any format, recognised by its content: a history of transactions, or operations on an object. */
export function readLog(source: string, options: ReadOptions = {}): History | OperationLog {
  const text = plainText(source);
  const syntax = syntaxOf(text);
  const named = options.workload === undefined ? undefined : oneOf('workload', options.workload, workloads);
  if (syntax === 'notation' || syntax === 'json-lines') {
    if (named && !isTransactional(named))
      throw new InputError(`it holds transactions, which the workload ${named} does not have`);
    return withInitialValues(syntax === 'notation' ? readNotation(text) : readJsonLines(text), options);
  }
  const all = invocations({ json: jsonEntries, edn: ednEntries, log: logEntries }[syntax](text));
  const workload = named ?? inferWorkload(all);
  if (isTransactional(workload)) return withInitialValues(transactionsOf(all, workload), options);
  if (Object.keys(options.init ?? {}).length > 0)
    throw new InputError(`the workload ${workload} takes one initial value, for all keys`);
  return operationsOf(all, workload, syntax === 'log', options.initial);
}

/** Reads a history of transactions, in any format. */
export const parseHistory = (text: string, options?: ReadOptions): Either<InputError, History> =>
  attempt(() => toHistory(text, options));

/** A history that can be trusted, from text or from objects that no compiler may have checked. Throws `InputError`. */
export function toHistory(source: History | string, options: ReadOptions = {}): History {
  if (typeof source === 'string') {
    const log = readLog(source, options);
    if ('events' in log) return log;
    throw new InputError(
      'it holds operations on an object, not transactions, so it can only be checked to be linearizable',
      1,
    );
  }
  if (!Array.isArray(source?.events)) throw new InputError('a history is a string, or an object with an events array');
  if (source.init !== undefined && !(source.init instanceof Map)) throw new InputError("'init' should be a Map");
  const init = new Map(
    [...(source.init ?? [])].map(([key, value]) => [String(key), normalized(decode(ValueCodec, value))]),
  );
  const events = source.events.map((event, at) => {
    try {
      return decodeEvent(event);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`event ${at + 1}: ${error.reason}`) : error;
    }
  });
  const history = { ...source, init, events };
  assertWellFormed(history);
  return withInitialValues(history, options);
}
