// Jepsen's text: history.txt has a line for each entry, and jepsen.log has those lines among everything else that it logs.
import * as E from 'fp-ts/lib/Either.js';
import { type Checked, fenced, refuse } from '../../errors.js';
import { excerpt } from '../../text.js';
import { EdnReader } from '../formats/edn.js';
import { byLine, type Scanner } from '../formats/scanner.js';
import type { Entries } from './entries.js';
import { nextValue } from './scanners.js';

/** The loggers of entries, as the old layout, the console and the file each end a line's prefix. */
const ENTRY_LOGGER = /jepsen\.(?:util|print)\S*\s+(?:-\s+)?/;
const ANY_LOGGER = /^(?:\d{4}-\d\d-\d\d[ T]|.{0,80}?\b(?:INFO|WARN|ERROR|DEBUG)\b.*\w\.\w)/;
const ENTRY = /^\s*(\S+)\s+:(\S+)(.*)$/s;
const STARTS_ENTRY = /^\s*(?:\d+|:?nemesis)\s+:(?:invoke|ok|fail|info)\b/;

export const isTextLog = (start: string): boolean =>
  start
    .split('\n')
    .some((line) => line[0] !== '#' && (STARTS_ENTRY.test(line) || /\bjepsen\.(util|print|core|cli)\b/.test(line)));

/** What a test map says of a bank. Its own keys are indented by at most two. */
const SETTING = /^ ?[ {]:(total-amount|negative-balances\?|accounts) (\d+\b|true|false|\[[\d ]+\])/;

export function textScanner(entries: Entries): Scanner {
  /** Once a line has a logger's prefix, one without is part of a message: a test map, a stack trace or an analysis. */
  let prefixed = false;
  /** The line before was an entry with nothing after its value, so this one cannot be more of the same. */
  let complete = true;

  function entry(text: string, line: number): Checked<unknown> {
    const [, process, type, rest] = ENTRY.exec(text) ?? [];
    complete = prefixed;
    if (/^:?nemesis$/.test(process)) return entries.add({ process: 'nemesis' }, line);
    if (!/^\d+$/.test(process))
      return refuse(`'${excerpt(text)}' is not a process, a type, an operation and a value`, line);
    const reader = new EdnReader(rest, line);
    return E.flatMap(
      fenced(() => [reader.value(), nextValue(reader)]),
      ([f, value]) => {
        complete = rest.slice(reader.at).trim() === '';
        return entries.add({ process: Number(process), type, f, value }, line, complete);
      },
    );
  }

  function message(content: string, line: number): Checked<unknown> {
    complete = false;
    if (entries.length > 0 && /jepsen\.core\W+Running test/.test(content))
      return refuse('a second run starts here; check each run by itself', line);
    const [, name, value] = (entries.length === 0 && SETTING.exec(content)) || [];
    if (name) entries.settings.set(name, name === 'accounts' ? value.match(/\d+/g) : JSON.parse(value));
    return E.right(undefined);
  }

  return byLine((content, line, ended) => {
    const logger = ENTRY_LOGGER.exec(content);
    if (!prefixed && STARTS_ENTRY.test(content)) return entry(content, line);
    const text = logger && content.slice(logger.index + logger[0].length);
    // A bare log stays bare, whatever its errors quote.
    if (!prefixed && entries.length > 0) return complete ? entry(content, line) : E.right(undefined);
    prefixed ||= logger !== null || ANY_LOGGER.test(content);
    if (text && /^(\d+\s+:|\d+\s*$|:nemesis\s)/.test(text)) return entry(text, line);
    const cutOff = !ended && complete && entries.length > 0 && (logger || !/\w\.\w+:? +(- )?[^\s-]/.test(content));
    return cutOff ? entry(content, line) : message(content, line);
  });
}
