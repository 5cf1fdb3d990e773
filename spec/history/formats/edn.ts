// A strict reader of EDN. Keywords and symbols become strings, as they do in Jepsen's JSON; a tag is passed over.
import { InputError } from '../../errors.js';
import { canonical } from '../../linearizability/operation.js';
import { excerpt } from '../../text.js';
import { MAX_NESTING } from './limits.js';
import { parseNumber } from './value.js';

const BLANK = /(?:[\s,]|;[^\n\r]*)*/y;
const WORD = /\\.[^\s,;()[\]{}"]*|[^\s,;()[\]{}"]+/y;
const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', t: '\t', r: '\r', b: '\b', f: '\f', '"': '"', '\\': '\\' };
const CONSTANTS = new Map<string, unknown>([
  ['nil', null],
  ['true', true],
  ['false', false],
]);

export class EdnReader {
  private at = 0;
  private counted = 0;
  private lines: number;

  constructor(
    private readonly text: string,
    firstLine = 1,
  ) {
    this.lines = firstLine;
  }

  /** The line of whatever comes next. */
  get line(): number {
    for (; this.counted < this.at; this.counted++) if (this.text.charCodeAt(this.counted) === 10) this.lines++;
    return this.lines;
  }

  /** The next character that counts, or nothing at the end. */
  peek(depth = 0): string {
    for (;;) {
      const code = this.text.charCodeAt(this.at);
      if (code === 32 || code === 44) this.at++;
      else if (code < 32 || code === 59 || code > 126) {
        BLANK.lastIndex = this.at;
        BLANK.test(this.text);
        if (BLANK.lastIndex === this.at) break;
        this.at = BLANK.lastIndex;
      } else if (code === 35 && this.text[this.at + 1] === '_') {
        this.at += 2;
        this.value(depth + 1);
      } else break;
    }
    return this.text.charAt(this.at);
  }

  /** The items of the collection that opens here, each as it is reached. */
  *items(depth: number): Generator<void> {
    const [closer, line] = [CLOSERS[this.text[this.at++]], this.line];
    for (let next = this.peek(depth); next !== closer; next = this.peek(depth)) {
      if (next === '')
        throw new InputError(`the file is cut off: the '${closer}' that would close what opens here is missing`, line);
      yield;
    }
    this.at++;
  }

  value(depth = 0): unknown {
    if (depth > MAX_NESTING) this.fail(`nested more than ${MAX_NESTING} deep`);
    const first = this.peek(depth);
    if (first === '"') return this.string();
    if (Object.hasOwn(CLOSERS, first)) return first === '{' ? this.map(this.collection(depth)) : this.collection(depth);
    WORD.lastIndex = this.at;
    const word =
      WORD.exec(this.text)?.[0] ??
      this.fail(first ? `unbalanced '${first}'` : 'the file is cut off: a value is missing');
    this.at += word.length;
    if (first === ':') return word.length > 1 ? word.slice(1) : this.fail("a keyword is missing after ':'");
    if (word === '#' && this.text[this.at] === '{')
      return this.collection(depth).sort((a, b) => (canonical(a) < canonical(b) ? -1 : 1));
    if (first === '#' && word[1] !== '#') return this.value(depth + 1);
    if (!/^[+-]?\d/.test(word)) return CONSTANTS.has(word) ? CONSTANTS.get(word) : word;
    if (/^[+-]?\d{1,1000}(N|(\.\d*)?(e[+-]?\d+)?M?)$/i.test(word)) return parseNumber(word.replace(/^\+|[NM]$/g, ''));
    return /^[+-]?(\d+\/\d+|0x[\da-f]+)$/i.test(word) ? word : this.fail(`'${excerpt(word)}' is not a number`);
  }

  private collection(depth: number): unknown[] {
    const items: unknown[] = [];
    for (const _ of this.items(depth)) items.push(this.value(depth + 1));
    return items;
  }

  private map(items: readonly unknown[]): Record<string, unknown> {
    if (items.length % 2 === 1) this.fail('this map has a key without a value');
    const map: Record<string, unknown> = Object.create(null);
    for (let i = 0; i < items.length; i += 2) {
      const key = typeof items[i] === 'string' ? (items[i] as string) : canonical(items[i]);
      if (key in map && typeof items[i] === 'string') this.fail(`this map has the key :${excerpt(key)} twice`);
      map[key] = items[i + 1];
    }
    return map;
  }

  private string(): string {
    const start = this.at + 1;
    let end = start;
    while (end < this.text.length && this.text[end] !== '"') end += this.text[end] === '\\' ? 2 : 1;
    if (end >= this.text.length) this.fail('the file is cut off: the string that opens here is not closed');
    const unescaped = this.text
      .slice(start, end)
      .replace(/\\(?:u([\da-fA-F]{4})|(.))/gs, (_, hex, plain) =>
        hex
          ? String.fromCharCode(Number.parseInt(hex, 16))
          : (ESCAPES[plain] ?? this.fail(`unknown escape \\${excerpt(plain)}`)),
      );
    this.at = end + 1;
    return unescaped;
  }

  fail(reason: string): never {
    throw new InputError(reason, this.line);
  }
}
