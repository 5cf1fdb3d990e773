// The entries of a Jepsen log, in each of the syntaxes that it comes in.
import { InputError } from '../../errors.js';
import { excerpt } from '../../text.js';
import { EdnReader } from './edn.js';
import { parseJson } from './json.js';

export interface Located {
  readonly data: unknown;
  readonly line: number;
}

/** Maps, one after another or in one vector or list. */
export function ednEntries(text: string): Located[] {
  const reader = new EdnReader(text);
  const entries: Located[] = [];
  const take = (): void => {
    const { line } = reader;
    entries.push({ data: reader.value(), line });
  };
  if (/[[(]/.test(reader.peek())) {
    for (const _ of reader.items(0)) take();
    if (reader.peek()) reader.fail('something follows the end of the history');
  }
  while (reader.peek()) take();
  return entries;
}

/** Objects, one after another or in one array. Each is parsed alone, so that we know its line. */
export function jsonEntries(text: string): Located[] {
  const entries: Located[] = [];
  const inArray = /^\s*\[/.test(text);
  /** What stands between the entries so far. */
  let between = '';
  let [line, depth, start, startLine] = [1, 0, 0, 1];
  const separator = (expected: RegExp): void => {
    if (!expected.test(between))
      throw new InputError(
        between ? `unexpected '${excerpt(between)}' between entries` : "a ',' or ']' is missing",
        line,
      );
    between = '';
  };
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 10) line++;
    else if (code === 123 && depth++ === 0) {
      separator(!inArray ? /^$/ : entries.length === 0 ? /^\[$/ : /^,$/);
      [start, startLine] = [at, line];
    } else if (depth === 0) {
      if (code > 32) between += text[at];
      if (between.length > 2) separator(/^$/);
    } else if (code === 34) {
      for (at++; at < text.length && text.charCodeAt(at) !== 34 && text.charCodeAt(at + 1) !== 10; at++)
        if (text.charCodeAt(at) === 92) at++;
    } else if (code === 125 && --depth === 0)
      entries.push({ data: parseJson(text.slice(start, at + 1), startLine), line: startLine });
  }
  if (depth > 0) throw new InputError('the entry that opens here is cut off, or unbalanced', startLine);
  if (inArray && !between.endsWith(']'))
    throw new InputError("the file is cut off: the closing ']' is missing", startLine);
  separator(!inArray ? /^$/ : entries.length === 0 ? /^\[\]$/ : /^\]$/);
  return entries;
}

const OPERATION = /^(?:.*?jepsen\.util\S*\s+(?:-\s+)?)?\s*(\S+)\s+:(\S+)(.*)$/;
const OTHER_LOGGER = /^(?!.*jepsen\.util)(?:\d{4}-\d\d-\d\d|(?:INFO|WARN|ERROR|DEBUG)\b)/;

/** `INFO  jepsen.util - PROCESS :TYPE :F VALUE`, or the same without its prefix. */
export function logEntries(text: string): Located[] {
  return text.split('\n').flatMap((content, index, all) => {
    const line = index + 1;
    // A last line without its end may be an operation that was cut off within its prefix.
    if (content.trim() === '' || (OTHER_LOGGER.test(content) && index < all.length - 1)) return [];
    const [, process, type, rest] = OPERATION.exec(content) ?? [];
    if (process === ':nemesis') return [];
    if (!/^\d+$/.test(process))
      throw new InputError(`'${excerpt(content)}' is not a process, a type, an operation and a value`, line);
    const reader = new EdnReader(rest, line);
    const f = reader.value();
    return [{ data: { process: Number(process), type, f, value: reader.value() }, line }];
  });
}
