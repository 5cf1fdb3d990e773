import { InputError } from '../../spec/errors.js';
import { plainText } from '../../spec/text.js';

/** A piece of a litmus file that knows where it is. */
export class Span {
  constructor(
    private readonly whole: string,
    readonly from = 0,
    readonly to = whole.length,
  ) {}

  get text(): string {
    return this.whole.slice(this.from, this.to);
  }

  slice(from: number, to = this.to - this.from): Span {
    return new Span(this.whole, this.from + from, this.from + to);
  }

  trim(): Span {
    const start = this.text.length - this.text.trimStart().length;
    return this.slice(start, start + this.text.trim().length);
  }

  /** The trimmed pieces between separators. */
  split(separator: string): Span[] {
    let at = 0;
    return this.text.split(separator).map((piece) => {
      at += piece.length + separator.length;
      return this.slice(at - piece.length - separator.length, at - separator.length).trim();
    });
  }

  fail(reason: string): never {
    throw new InputError(reason, this.whole.slice(0, this.from).split('\n').length);
  }
}

const MAX_LENGTH = 1_000_000;

/** The file with its comments and `<< >>` blocks blanked out, and its lines where they were. */
export function withoutComments(source: string): Span {
  if (source.length > MAX_LENGTH) throw new InputError(`it is longer than the limit of ${MAX_LENGTH} characters`);
  const text = plainText(source);
  const pieces: string[] = [];
  const open: string[] = [];
  let from = 0;
  for (const { 0: mark, index } of text.matchAll(/\(\*|\*\)|<<|>>|"[^"\n]*"/g)) {
    const closes = mark === open.at(-1) || (open.length === 0 && mark[0] === '"');
    if (open.length === 0 && (closes || mark === '(*' || mark === '<<')) {
      pieces.push(text.slice(from, index));
      from = index;
    }
    if (closes) open.pop();
    else if (mark === '(*' && open[0] !== '>>') open.push('*)');
    else if (mark === '<<' && open.length === 0) open.push('>>');
    if (!closes || open.length > 0) continue;
    pieces.push(text.slice(from, index + mark.length).replace(/[^\n]/g, ' '));
    from = index + mark.length;
  }
  if (open.length > 0) new Span(text, from).fail(`this comment has no closing ${open[0]}`);
  return new Span(pieces.join('') + text.slice(from));
}
