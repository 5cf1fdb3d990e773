// A short cut for the entry that long logs are made of: one line of JSON or EDN with a transaction on integers. It goes
// straight into the columns, with no object made. It refuses nothing: whatever else it meets is left to the full readers.
import { NONE } from '../../columns.js';
import { orThrow } from '../../errors.js';
import { internalized } from '../formats/edn.js';
import { ADDED_PARTS, type Entries } from './entries.js';
import { kindOf } from './parts.js';

const [SPACE, QUOTE, COMMA, ZERO, COLON, OPEN, CLOSE, BEGIN, END, A, Z] = new TextEncoder().encode(' ",0:[]{}az');

export class QuickReader {
  private text = '';
  /** The text as bytes, which are much quicker to look at. */
  private bytes = new Uint8Array(0);
  private at = 0;
  /** Words that have been met, each with the number that has its letters for digits. */
  private readonly words: string[] = Array(256).fill('');
  private readonly numbers = new Float64Array(256);
  private readonly nil: readonly number[];

  constructor(
    private readonly entries: Entries,
    private readonly json: boolean,
  ) {
    this.nil = [...new TextEncoder().encode(json ? 'null' : 'nil')];
  }

  load(text: string): void {
    if (this.bytes.length <= text.length) this.bytes = new Uint8Array(2 * text.length + 1);
    const { read } = new TextEncoder().encodeInto(text, this.bytes.subarray(0, text.length));
    // Past a character of several bytes, places in the one are not those in the other.
    this.bytes.fill(0, read === text.length ? read : text.search(/[^\0-\x7f]/));
    this.text = text;
  }

  /** Adds the entry that opens at `start`, and returns its end; or else 0. */
  read(start: number, line: number): number {
    const { parts } = this.entries;
    const before = parts.kind.length;
    this.at = start;
    if (this.entry(line)) return this.at;
    parts.truncate(before);
    return 0;
  }

  private entry(line: number): boolean {
    let type: unknown, process: unknown, f: unknown, index: unknown, time: unknown, parts: unknown;
    if (!this.take(BEGIN)) return false;
    do {
      const name = this.word();
      if (name === undefined || (this.json && !this.take(COLON))) return false;
      const value = name === 'value' ? this.parts() : this.scalar(name === 'time');
      if (value === undefined || name === 'key') return false;
      // A field that comes twice is for the full readers to judge.
      let earlier: unknown;
      if (name === 'value') [earlier, parts] = [parts, value];
      else if (name === 'type') [earlier, type] = [type, value];
      else if (name === 'process') [earlier, process] = [process, value];
      else if (name === 'f') [earlier, f] = [f, value];
      else if (name === 'index') [earlier, index] = [index, value];
      else if (name === 'time') [earlier, time] = [time, value];
      if (earlier !== undefined) return false;
    } while (this.more(END));
    if (!this.take(END) || !parts || process === 'nemesis') return false;
    orThrow(this.entries.add({ type, process, f, index, time, value: ADDED_PARTS, key: undefined }, line));
    return true;
  }

  private parts(): true | undefined {
    if (!this.take(OPEN)) return undefined;
    do {
      const kind = this.take(OPEN) ? kindOf(this.word()) : NONE;
      const key = kind !== NONE && this.more(CLOSE) ? this.scalar() : undefined;
      if (key === undefined || !this.more(CLOSE)) return undefined;
      const item = this.take(OPEN) ? this.list() : this.scalar();
      if (item === undefined || !this.take(CLOSE)) return undefined;
      this.entries.parts.addPart(kind, key, item);
    } while (this.more(CLOSE));
    return this.take(CLOSE) || undefined;
  }

  private list(): unknown[] | undefined {
    const items: unknown[] = [];
    if (this.take(CLOSE)) return items;
    do {
      const item = this.scalar();
      if (item === undefined) return undefined;
      items.push(item);
    } while (this.more(CLOSE));
    return this.take(CLOSE) ? items : undefined;
  }

  /** An integer, a word or nil. Only a time may have more digits than a number holds. */
  private scalar(rounded = false): unknown {
    const { text } = this;
    const first = this.next();
    let { at } = this;
    if (first < ZERO || first > ZERO + 9) {
      if (first === QUOTE || first === COLON) return this.word();
      return this.nil.every((code, i) => this.bytes[at + i] === code) && this.endsAt(at + this.nil.length)
        ? null
        : undefined;
    }
    let value = 0;
    for (let code = first; code >= ZERO && code <= ZERO + 9; code = this.bytes[++at]) value = 10 * value + code - ZERO;
    const digits = at - this.at;
    if (digits > (rounded ? 20 : 15) || (digits > 1 && first === ZERO)) return undefined;
    if (digits > 15) value = Number(text.slice(this.at, at));
    return this.endsAt(at) ? value : undefined;
  }

  /** A keyword, or a string, of a few small letters. */
  private word(): string | undefined {
    if (!this.take(this.json ? QUOTE : COLON)) return undefined;
    const { bytes, at: start } = this;
    let end = start;
    let number = 0;
    for (let code = bytes[end]; code >= A && code <= Z; code = bytes[++end]) number = 27 * number + code - A + 1;
    if (end === start || end > start + 10 || !(this.json ? bytes[end] === QUOTE : this.endsAt(end))) return undefined;
    if (this.json) this.at = end + 1;
    const slot = number & 255;
    if (this.numbers[slot] !== number) {
      this.numbers[slot] = number;
      this.words[slot] = internalized(this.text.slice(start, end));
    }
    return this.words[slot];
  }

  /** Moves there, if a token ends there. */
  private endsAt(at: number): boolean {
    const code = this.bytes[at];
    this.at = at;
    return code === COMMA || code === SPACE || code === CLOSE || code === END;
  }

  /** Is there another item before `closer`? It passes the comma. */
  private more(closer: number): boolean {
    return this.take(COMMA) || (!this.json && this.next() !== closer);
  }

  private take(code: number): boolean {
    if (this.next() !== code) return false;
    this.at++;
    return true;
  }

  private next(): number {
    let code = this.bytes[this.at];
    while (code === SPACE) code = this.bytes[++this.at];
    return code;
  }
}
