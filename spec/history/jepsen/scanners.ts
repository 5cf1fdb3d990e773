// The entries of a Jepsen log in EDN and in JSON. A scanner unwinds at the first fault, and is fenced.
import * as E from 'fp-ts/lib/Either.js';
import { fenced, InputError, orThrow } from '../../errors.js';
import { excerpt } from '../../text.js';
import { EdnReader, END, unclosed } from '../formats/edn.js';
import { readJson } from '../formats/json.js';
import type { Scanner } from '../formats/scanner.js';
import type { Entries, Fields } from './entries.js';
import { QuickReader } from './quick.js';

const ELIDED = "a value is shortened with '...'; check the run's history.edn instead";

export function nextValue(reader: EdnReader): unknown {
  const value = reader.value();
  return reader.elided ? reader.fail(ELIDED) : value;
}

const hasEllipsis = (value: unknown): boolean => value === '...' || (Array.isArray(value) && value.some(hasEllipsis));

function ednFields(reader: EdnReader): Fields {
  reader.elided = false;
  const items = reader.fields() ?? reader.fail('an entry should be a map');
  const field = (name: keyof Fields): unknown => {
    let value: unknown;
    for (let i = 0; i < items.length; i += 2)
      if (items[i] === name) value = value === undefined ? items[i + 1] : reader.twice(name);
    return value;
  };
  const [process, value] = [field('process'), field('value')];
  if (reader.elided && process !== 'nemesis' && hasEllipsis(value)) reader.fail(ELIDED);
  return {
    type: field('type'),
    process,
    f: field('f'),
    value,
    key: field('key'),
    index: field('index'),
    time: field('time'),
  };
}

/** Maps, one after another or in one vector or list. */
export function ednScanner(entries: Entries): Scanner {
  const quick = new QuickReader(entries, false);
  let line = 1;
  let begun = false;
  let outer: { readonly closer: string; readonly line: number; closed: boolean } | undefined;
  return (text, last) => {
    const reader = new EdnReader(text, line);
    quick.load(text);
    let taken = 0;
    const scanned = fenced(() => {
      while (reader.peek() !== END) {
        const [next, start] = [text[reader.at], reader.line];
        if (outer?.closed) reader.fail('something follows the end of the history');
        if (!begun && (next === '[' || next === '(')) {
          outer = { closer: next === '[' ? ']' : ')', line: start, closed: false };
          reader.at++;
        } else if (next === outer?.closer) {
          outer.closed = true;
          reader.at++;
        } else {
          const end = quick.read(reader.at, start);
          if (end > 0) reader.at = end;
          else orThrow(entries.add(ednFields(reader), start));
        }
        begun = true;
        taken = reader.at;
        line = reader.line;
      }
      if (last && outer && !outer.closed) throw new InputError(unclosed(outer.closer), outer.line);
    });
    // A fault at the very end may be only that the rest has not come yet.
    const unfinished = !last && reader.at >= text.length;
    return E.isLeft(scanned) && !unfinished ? scanned : E.right(taken);
  };
}

/** Just past the brace that closes the one at `start`, or 0. */
function endOfObject(text: string, start: number): number {
  for (let at = start, depth = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 123) depth++;
    else if (code === 125 && --depth === 0) return at + 1;
    else if (code === 34)
      for (at++; at < text.length && text.charCodeAt(at) !== 34 && text.charCodeAt(at + 1) !== 10; at++)
        if (text.charCodeAt(at) === 92) at++;
  }
  return 0;
}

/** Objects, one after another or in one array. Each is parsed alone, so that we know its line. */
export function jsonScanner(entries: Entries, inArray: boolean): Scanner {
  let [line, startLine, count] = [1, 1, 0];
  /** What stands between the last entry and here. */
  let between = '';
  const quick = new QuickReader(entries, true);
  const expect = (separator: string): void => {
    if (between !== separator)
      throw new InputError(
        between ? `unexpected '${excerpt(between)}' between entries` : "a ',' or ']' is missing",
        line,
      );
  };

  /** Takes the entry at `start`, and returns its end; or 0 if that is not here. */
  function take(text: string, start: number): number {
    const end = endOfObject(text, start);
    if (end === 0) return 0;
    const source = text.slice(start, end);
    orThrow(E.flatMap(readJson(source, line), (data) => entries.add(data as Fields, line)));
    for (let at = source.indexOf('\n'); at >= 0; at = source.indexOf('\n', at + 1)) line++;
    return end;
  }

  return (text, last) =>
    fenced(() => {
      quick.load(text);
      for (let at = 0; at < text.length; ) {
        const code = text.charCodeAt(at);
        if (code !== 123) {
          if (code === 10) line++;
          else if (code > 32) between += text[at];
          if (between.length > 2) expect('');
          at++;
          continue;
        }
        expect(!inArray ? '' : count === 0 ? '[' : ',');
        startLine = line;
        const end = quick.read(at, line) || take(text, at);
        if (end === 0 && last) throw new InputError('the entry that opens here is cut off, or unbalanced', line);
        if (end === 0) return at;
        at = end;
        between = '';
        count++;
      }
      if (last && inArray && !between.endsWith(']'))
        throw new InputError("the file is cut off: the closing ']' is missing", startLine);
      if (last) expect(!inArray ? '' : count === 0 ? '[]' : ']');
      return text.length;
    });
}
