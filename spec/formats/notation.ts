// The text notation:  init(y,4) b1 r1(x,0) w2(x,1) try2 r1(y,4) c2 a1
import { InputError } from '../errors.js';
import type { Event, History, Key, TxId, Value } from '../history.js';
import { excerpt, splitLines } from '../text.js';
import { HistoryBuilder } from './builder.js';
import { BARE_KEY, isValue, normalized, parseNumber, showKey, showValue } from './value.js';

const STRING = String.raw`"(?:[^"\\\0-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4}){0,10000}"`;
const VALUE = String.raw`-?\d{1,1000}(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null|${STRING}`;
const PAIR = String.raw`\(\s*(?<key>${BARE_KEY}|${STRING})\s*,\s*(?<value>${VALUE})\s*\)`;
const TOKEN = new RegExp(String.raw`(?<name>init|try|[brwca])(?<tx>\d{1,15})?(?:${PAIR})?(?=[\s#]|$)`, 'uy');

const FORMS: Readonly<Record<string, string>> = {
  init: 'init(x,5)',
  b: 'b1',
  r: 'r1(x,0)',
  w: 'w1(x,5)',
  try: 'try1',
  c: 'c1',
  a: 'a1',
};

function badToken(rest: string): string {
  const word = /^\S*/.exec(rest)?.[0] ?? '';
  const name = /^(init|try|[brwca])(?=[\d(]|$)/.exec(word)?.[1];
  if (!name) return `unknown token '${excerpt(word)}'; tokens look like ${Object.values(FORMS).join(' ')}`;
  const cut = word.includes('(') && !rest.includes(')');
  return `${cut ? 'cut-off' : 'malformed'} token '${excerpt(word)}'; it should look like ${FORMS[name]}`;
}

const readKey = (text: string): Key => (text.startsWith('"') ? JSON.parse(text) : text);
const readValue = (text: string): Value => (/^[-\d]/.test(text) ? normalized(parseNumber(text)) : JSON.parse(text));

export function readNotation(text: string): History {
  const history = new HistoryBuilder();
  const tried = new Set<TxId>();

  function accept(line: number, groups: Partial<Record<string, string>>): boolean {
    const { name } = groups;
    if ((name === 'init') !== (groups.tx === undefined)) return false;
    if ((name === 'init' || name === 'r' || name === 'w') !== (groups.key !== undefined)) return false;
    const [tx, key, value] = [Number(groups.tx), readKey(groups.key ?? ''), readValue(groups.value ?? '0')];
    if (!isValue(value)) return false;
    if (name === 'init') history.initialize(line, key, value);
    else if (name === 'b') history.add(line, { type: 'begin', tx }, { type: 'ok', tx });
    else if (name === 'r') history.add(line, { type: 'read', tx, key }, { type: 'value', tx, value });
    else if (name === 'w') history.add(line, { type: 'write', tx, key, value }, { type: 'ok', tx });
    else {
      if (name === 'try' || !tried.has(tx)) history.add(line, { type: name === 'a' ? 'tryAbort' : 'tryCommit', tx });
      if (name === 'try') tried.add(tx);
      else history.add(line, { type: name === 'a' ? 'aborted' : 'committed', tx });
    }
    return true;
  }

  splitLines(text).forEach((content, index) => {
    for (let at = 0; ; at = TOKEN.lastIndex) {
      while (/\s/.test(content.charAt(at))) at++;
      if (at === content.length || content[at] === '#') return;
      TOKEN.lastIndex = at;
      const groups = TOKEN.exec(content)?.groups;
      if (!groups || !accept(index + 1, groups)) throw new InputError(badToken(content.slice(at)), index + 1, at + 1);
    }
  });
  return history.build();
}

const pair = (key: Key, value: Value): string => `(${showKey(key)},${showValue(value)})`;

/** The token, if any, that stands for each event. A read or write stands where it returns. */
export function tokens({ events }: History): (string | undefined)[] {
  const latest = new Map<TxId, Event>();
  return events.map((event, at) => {
    const { tx } = event;
    const call = latest.get(tx);
    const answer = events[at + 1]?.tx === tx ? events[at + 1].type : undefined;
    latest.set(tx, event);
    if (event.type === 'value' && call?.type === 'read') return `r${tx}${pair(call.key, event.value)}`;
    if (event.type === 'ok' && call?.type === 'write') return `w${tx}${pair(call.key, call.value)}`;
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
  return [...init, ...tokens(history).filter(Boolean)].join(' ');
}
