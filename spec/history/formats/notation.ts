// The text notation:  init(y,4) b1 r1(x,0) w2(x,1) try2 r1(y,4) c2 a1
import * as E from 'fp-ts/lib/Either.js';
import { type Checked, refuse } from '../../errors.js';
import { excerpt } from '../../text.js';
import type { Event, History, Key, TxId, Value } from '../history.js';
import { HistoryBuilder } from './builder.js';
import { readJson } from './json.js';
import { byLine, type Reader } from './scanner.js';
import { BARE_KEY, isValue, normalized, parseNumber, showKey, showValue } from './value.js';

const STRING = String.raw`"(?:[^"\\\0-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4}){0,10000}"`;
const VALUE = String.raw`-?\d{1,1000}(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null|${STRING}`;
const PAIR = String.raw`\(\s*(${BARE_KEY}|${STRING})\s*,\s*(?:(${VALUE})|(\[[^\]"]*(?:${STRING}[^\]"]*)*\]))\s*\)`;
/** Its groups are the name, the transaction, the process, the key, and a value or a list. */
const TOKEN = new RegExp(
  String.raw`(init|try|app|[brwca])(\d{1,15})?(?:@(\d{1,15}))?(?:${PAIR})?(?:\s+|(?=#)|$)`,
  'uy',
);

const FORMS: Readonly<Record<string, string>> = {
  init: 'init(x,5)',
  b: 'b1',
  r: 'r1(x,0)',
  w: 'w1(x,5)',
  app: 'app1(x,5)',
  try: 'try1',
  c: 'c1',
  a: 'a1',
};

function badToken(rest: string): string {
  const word = /^\S*/.exec(rest)?.[0] ?? '';
  const name = /^(init|try|app|[brwca])(?=[\d(]|$)/.exec(word)?.[1];
  if (!name) return `unknown token '${excerpt(word)}'; tokens look like ${Object.values(FORMS).join(' ')}`;
  const cut = word.includes('(') && !rest.includes(')');
  return `${cut ? 'cut-off' : 'malformed'} token '${excerpt(word)}'; it should look like ${FORMS[name]}`;
}

const readValue = (text: string): Value =>
  text[0] !== '"' && text[0] <= '9' ? normalized(parseNumber(text)) : JSON.parse(text);

const [ACCEPTED, MALFORMED] = [E.right(true), E.right(false)];

export function notationReader(): Reader<History> {
  const history = new HistoryBuilder();
  const tried = new Set<TxId>();
  // One string for each key keeps a long history small, and its look-ups quick.
  const keys = new Map<string, Key>();
  const readKey = (text: string): Key =>
    keys.get(text) ?? (keys.set(text, text[0] === '"' ? JSON.parse(text) : text).get(text) as Key);

  /** Whether the token has the parts that its name calls for. */
  function accept(line: number, token: readonly (string | undefined)[]): Checked<boolean> {
    const { 1: name, 2: id, 3: process, 4: keyText, 5: valueText, 6: listText } = token;
    if ((name === 'init') !== (id === undefined) || (process !== undefined && name !== 'b')) return MALFORMED;
    const tx = Number(id);
    if (name === 'b')
      history.add(line, { type: 'begin', tx, ...(process && { process: Number(process) }) }, { type: 'ok', tx });
    else if (name === 'try' || name === 'c' || name === 'a') {
      if (name === 'try' || !tried.delete(tx)) history.add(line, { type: name === 'a' ? 'tryAbort' : 'tryCommit', tx });
      if (name === 'try') tried.add(tx);
      else history.add(line, { type: name === 'a' ? 'aborted' : 'committed', tx });
    } else if (keyText !== undefined && listText !== undefined) {
      const list = readJson(listText, line);
      if (E.isLeft(list)) return list;
      const values = list.right as unknown[];
      if (name !== 'r' || !values.every(isValue)) return MALFORMED;
      history.add(
        line,
        { type: 'read', tx, key: readKey(keyText) },
        { type: 'list', tx, values: values.map(normalized) },
      );
      return ACCEPTED;
    } else {
      const value = valueText === undefined ? undefined : readValue(valueText);
      if (keyText === undefined || !isValue(value)) return MALFORMED;
      const key = readKey(keyText);
      if (name === 'init') return E.as(history.initialize(line, key, value), true);
      if (name === 'r') history.add(line, { type: 'read', tx, key }, { type: 'value', tx, value });
      else history.add(line, { type: name === 'w' ? 'write' : 'append', tx, key, value }, { type: 'ok', tx });
      return ACCEPTED;
    }
    return keyText === undefined ? ACCEPTED : MALFORMED;
  }

  const scan = byLine((content, line) => {
    for (
      let at = content.length - content.trimStart().length;
      at < content.length && content[at] !== '#';
      at = TOKEN.lastIndex
    ) {
      TOKEN.lastIndex = at;
      const token = TOKEN.exec(content);
      const accepted = token ? accept(line, token) : MALFORMED;
      if (E.isLeft(accepted)) return accepted;
      if (!accepted.right) return refuse(badToken(content.slice(at)), line, at + 1);
    }
    return ACCEPTED;
  });
  return { scan, finish: () => history.build() };
}

const pair = (key: Key, value: Value): string => `(${showKey(key)},${showValue(value)})`;

/** The token, if any, that stands for each event. A read or write stands where it returns. `shared` processes are named. */
export function tokens(
  { events }: History,
  shared: ReadonlySet<number | undefined> = new Set(),
): (string | undefined)[] {
  const latest = new Map<TxId, Event>();
  return events.map((event, at) => {
    const { tx } = event;
    const call = latest.get(tx);
    const answer = events[at + 1]?.tx === tx ? events[at + 1].type : undefined;
    latest.set(tx, event);
    if (event.type === 'value' && call?.type === 'read') return `r${tx}${pair(call.key, event.value)}`;
    if (event.type === 'list' && call?.type === 'read')
      return `r${tx}(${showKey(call.key)},[${event.values.map(showValue)}])`;
    if (event.type === 'ok' && (call?.type === 'write' || call?.type === 'append'))
      return `${call.type === 'write' ? 'w' : 'app'}${tx}${pair(call.key, call.value)}`;
    if (event.type === 'begin' && shared.has(event.process)) return `b${tx}@${event.process}`;
    if (event.type === 'tryCommit') return answer === 'committed' ? undefined : `try${tx}`;
    if (event.type === 'committed') return `c${tx}`;
    if (event.type === 'aborted') return `a${tx}`;
    // The start of a transaction matters to real-time order, so it is kept even when no begin marks it.
    return !call && (event.type === 'begin' || !answer) ? `b${tx}` : undefined;
  });
}

/** A history in the text notation, which drops the gap between the invocation of a read or write and its response. */
export function toNotation(history: History): string {
  const init = [...(history.init ?? [])].map(([key, value]) => `init${pair(key, value)}`);
  const processes = history.events
    .flatMap((event) => (event.type === 'begin' ? (event.process ?? []) : []))
    .sort((a, b) => a - b);
  const shared = new Set(processes.filter((process, i) => process === processes[i + 1]));
  return [...init, ...tokens(history, shared).filter(Boolean)].join(' ');
}
