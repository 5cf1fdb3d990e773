// A strict reader of EDN. Keywords and symbols become strings, as they do in Jepsen's JSON; a tag is passed over.
import { InputError } from '../../errors.js';
import { canonical } from '../../linearizability/operation.js';
import { excerpt } from '../../text.js';
import { MAX_NESTING } from './limits.js';
import { parseNumber } from './value.js';

const BLANK = /(?:[\s,]|;[^\n\r]*)*/y;
const WORD = /\\.[^\s,;()[\]{}"]*|[^\s,;()[\]{}"]+/y;
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', t: '\t', r: '\r', b: '\b', f: '\f', '"': '"', '\\': '\\' };
const CONSTANTS = new Map<string, unknown>([
  ['nil', null],
  ['true', true],
  ['false', false],
]);

const code = (character: string): number => character.charCodeAt(0);
const [NEWLINE, SPACE, COMMA, SEMICOLON, HASH, QUOTE, COLON, ZERO, NINE] = [...'\n ,;#":09'].map(code);
const [LIST, LIST_END, VECTOR, VECTOR_END, MAP, MAP_END] = [...'()[]{}'].map(code);
export const END = -1;

/** For each ASCII character, whether it ends a word. */
const DELIMITS = Uint8Array.from({ length: 128 }, (_, i) => Number(/[\s,;()[\]{}"]/.test(String.fromCharCode(i))));

/** As the name of a property a string becomes the one copy of its text, which compares quickly and keeps no file alive. */
export const internalized = (text: string): string => Object.keys({ [text]: true })[0];

/** Keywords by a hash of their text. A log has few, and making a string of each anew would double its reading time. */
const KEYWORDS: string[] = Array(256).fill('');

const inOrder = (a: unknown, b: unknown): number =>
  typeof a === 'number' && typeof b === 'number' ? a - b : canonical([typeof a, a]) < canonical([typeof b, b]) ? -1 : 1;

export class EdnReader {
  at = 0;
  /** It has met the `...` with which Clojure shortens what it prints. */
  elided = false;
  private nextBreak: number;

  constructor(
    private readonly text: string,
    private lines = 1,
  ) {
    this.nextBreak = text.indexOf('\n');
  }

  /** The line of whatever comes next. */
  get line(): number {
    for (; this.nextBreak >= 0 && this.nextBreak < this.at; this.lines++)
      this.nextBreak = this.text.indexOf('\n', this.nextBreak + 1);
    return this.lines;
  }

  /** The code of the next character that counts, or `END`. */
  peek(depth = 0): number {
    const { text } = this;
    while (this.at < text.length) {
      const next = text.charCodeAt(this.at);
      if (next === SPACE || next === COMMA || next === NEWLINE) this.at++;
      else if (next < SPACE || next === SEMICOLON || next > 126) {
        BLANK.lastIndex = this.at;
        BLANK.test(text);
        if (BLANK.lastIndex === this.at) return next;
        this.at = BLANK.lastIndex;
      } else if (next === HASH && text[this.at + 1] === '_') {
        this.at += 2;
        this.value(depth + 1);
      } else return next;
    }
    return END;
  }

  value(depth = 0): unknown {
    if (depth > MAX_NESTING) this.fail(`nested more than ${MAX_NESTING} deep`);
    const first = this.peek(depth);
    if (first >= ZERO && first <= NINE) return this.natural() ?? this.word(depth);
    if (first === COLON) return this.keyword() ?? this.word(depth);
    if (first === VECTOR) return this.collection(VECTOR_END, depth);
    if (first === LIST) return this.collection(LIST_END, depth);
    if (first === MAP) return this.map(this.collection(MAP_END, depth));
    if (first === QUOTE) return this.unescaped(this.string());
    if (!this.text.startsWith('nil', this.at) || !this.endsWord(this.at + 3)) return this.word(depth);
    this.at += 3;
    return null;
  }

  /** The keys and values, in turn, of the map that comes next, tagged or not. Nothing if it is no map. */
  fields(): unknown[] | undefined {
    while (this.peek() === HASH && /[^#{"]/.test(this.text.charAt(this.at + 1))) this.token();
    if (this.peek() === MAP) return this.paired(this.collection(MAP_END, 0));
    this.value();
    return undefined;
  }

  private endsWord(at: number): boolean {
    return at >= this.text.length || DELIMITS[this.text.charCodeAt(at)] === 1;
  }

  /** This and `keyword` are short cuts for the commonest words, and leave any other to `word`. */
  private natural(): number | undefined {
    const { text } = this;
    let end = this.at;
    let value = 0;
    for (; end < text.length; end++) {
      const digit = text.charCodeAt(end) - ZERO;
      if (digit < 0 || digit > 9) break;
      value = 10 * value + digit;
    }
    if (end - this.at > 15 || !this.endsWord(end)) return undefined;
    this.at = end;
    return value;
  }

  private keyword(): string | undefined {
    const { text } = this;
    const start = this.at + 1;
    let end = start;
    let hash = 0;
    for (; end < text.length; end++) {
      const next = text.charCodeAt(end);
      if (next > 126) return undefined;
      if (DELIMITS[next] === 1) break;
      hash = (31 * hash + next) & 255;
    }
    if (end === start) return undefined;
    this.at = end;
    if (KEYWORDS[hash].length !== end - start || !text.startsWith(KEYWORDS[hash], start))
      KEYWORDS[hash] = internalized(text.slice(start, end));
    return KEYWORDS[hash];
  }

  private token(): string {
    WORD.lastIndex = this.at;
    const first = this.text.charAt(this.at);
    const word =
      WORD.exec(this.text)?.[0] ??
      this.fail(first ? `unbalanced '${first}'` : 'the file is cut off: a value is missing');
    this.at += word.length;
    return word;
  }

  private word(depth: number): unknown {
    const word = this.token();
    if (word[0] === ':') return word.length > 1 ? word.slice(1) : this.fail("a keyword is missing after ':'");
    if (word === '#' && this.text[this.at] === '{') return this.collection(MAP_END, depth).sort(inOrder);
    if (word === '#' && this.text[this.at] === '"') return this.string();
    if (word[0] === '#' && word[1] !== '#' && word[1] !== "'") return this.value(depth + 1);
    this.elided ||= word === '...';
    if (!/^[+-]?\d/.test(word)) return CONSTANTS.has(word) ? CONSTANTS.get(word) : word;
    if (/^[+-]?\d{1,1000}(N|(\.\d*)?(e[+-]?\d+)?M?)$/i.test(word)) return parseNumber(word.replace(/^\+|[NM]$/g, ''));
    return /^[+-]?(\d+\/\d+|0x[\da-f]+)$/i.test(word) ? word : this.fail(`'${excerpt(word)}' is not a number`);
  }

  private collection(closer: number, depth: number): unknown[] {
    const opening = this.at++;
    const items: unknown[] = [];
    for (let next = this.peek(depth); next !== closer; next = this.peek(depth)) {
      if (next === END) this.cutOff(opening, unclosed(String.fromCharCode(closer)));
      items.push(this.value(depth + 1));
    }
    this.at++;
    return items;
  }

  private paired(items: unknown[]): unknown[] {
    if (items.length % 2 === 1) this.fail('this map has a key without a value');
    return items;
  }

  private map(items: unknown[]): Record<string, unknown> {
    const map: Record<string, unknown> = Object.create(null);
    for (let i = 0; i < this.paired(items).length; i += 2) {
      const key = typeof items[i] === 'string' ? (items[i] as string) : canonical(items[i]);
      if (key in map && typeof items[i] === 'string') this.twice(key);
      map[key] = items[i + 1];
    }
    return map;
  }

  private string(): string {
    const start = this.at + 1;
    let end = start;
    while (end < this.text.length && this.text[end] !== '"') end += this.text[end] === '\\' ? 2 : 1;
    if (end >= this.text.length) this.cutOff(this.at, 'the file is cut off: the string that opens here is not closed');
    this.at = end + 1;
    return this.text.slice(start, end);
  }

  private unescaped(string: string): string {
    return string.replace(/\\(?:u([\da-fA-F]{4})|(.))/gs, (_, hex, plain) =>
      hex
        ? String.fromCharCode(Number.parseInt(hex, 16))
        : (ESCAPES[plain] ?? this.fail(`unknown escape \\${excerpt(plain)}`)),
    );
  }

  private cutOff(opening: number, reason: string): never {
    this.at = opening;
    const { line } = this;
    this.at = this.text.length;
    throw new InputError(reason, line);
  }

  twice(key: string): never {
    return this.fail(`this map has the key :${excerpt(key)} twice`);
  }

  fail(reason: string): never {
    throw new InputError(reason, this.line);
  }
}

export const unclosed = (closer: string): string =>
  `the file is cut off: the '${closer}' that would close what opens here is missing`;
