import * as E from 'fp-ts/lib/Either.js';
import type { Checked } from '../../errors.js';

/** Takes what is complete at the start of `text`, and returns its length. It gets the rest again, with what follows. */
export type Scanner = (text: string, last: boolean) => Checked<number>;

/** A format that is read piece by piece. */
export interface Reader<A> {
  readonly scan: Scanner;
  finish(): Checked<A>;
}

/** `accept` gets each line that is not blank. One that is not `ended` may have been cut off. */
export function byLine(accept: (content: string, line: number, ended: boolean) => Checked<unknown>): Scanner {
  let line = 0;
  return (text, last) => {
    let from = 0;
    while (from < text.length) {
      const end = text.indexOf('\n', from);
      if (end < 0 && !last) break;
      const content = text.slice(from, end < 0 ? undefined : end);
      line++;
      const accepted = content.trim() === '' ? undefined : accept(content, line, end >= 0);
      if (accepted && E.isLeft(accepted)) return accepted;
      from += content.length + 1;
    }
    return E.right(from);
  };
}
