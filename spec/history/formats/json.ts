// JSON without silent misreads, and io-ts errors as one line.
import { isLeft } from 'fp-ts/lib/Either.js';
import * as t from 'io-ts';
import * as lossless from 'lossless-json';
import { InputError } from '../../errors.js';
import { excerpt, printable } from '../../text.js';
import { MAX_NESTING } from './limits.js';
import { isValue, parseNumber } from './value.js';

function assertShallow(text: string, line: number): void {
  let depth = 0;
  let inString = false;
  for (let i = 0; i < text.length; i++) {
    const character = text[i];
    if (character === '\\') i++;
    else if (character === '"') inString = !inString;
    else if (character === '\n') line++;
    else if (inString) continue;
    else if (character === ']' || character === '}') depth--;
    else if ((character === '[' || character === '{') && ++depth > MAX_NESTING) {
      throw new InputError(`nested more than ${MAX_NESTING} deep`, line);
    }
  }
}

/** Parses JSON that starts on line `line` of its file. Integers past 2^53 become bigints. */
export function parseJson(text: string, line = 1): unknown {
  if (text.length > MAX_NESTING) assertShallow(text, line);
  if (!/\d{16}|\de\+?\d/i.test(text)) {
    try {
      return JSON.parse(text);
    } catch {
      // The slower parser below fails too, and says where.
    }
  }
  try {
    return lossless.parse(text, null, parseNumber);
  } catch (error) {
    const [, cause, position = '0'] = /^(.*?)(?: at position (\d+))?$/s.exec((error as Error).message) ?? [];
    const before = text.slice(0, Number(position)).split('\n');
    const column = before[before.length - 1].length + 1;
    throw new InputError(`not valid JSON: ${printable(cause)}`, line + before.length - 1, column);
  }
}

export const printJson = (data: unknown): string => printable(lossless.stringify(data) ?? 'null');

export const guarded = <A>(name: string, is: (input: unknown) => input is A): t.Type<A> =>
  new t.Type<A>(name, is, (input, context) => (is(input) ? t.success(input) : t.failure(input, context)), t.identity);

export const Natural = guarded(
  'a whole number',
  (input): input is number => Number.isSafeInteger(input) && (input as number) >= 0,
);
export const ValueCodec = guarded('a finite number, a string, a boolean or null', isValue);

/** Decodes `input`, or throws an error that names the first field at fault. */
export function decode<A>(codec: t.Type<A>, input: unknown, line?: number): A {
  // Our codecs only validate, and the guard does that several times faster.
  if (codec.is(input)) return input;
  const result = codec.decode(input);
  if (!isLeft(result)) return result.right;
  const [{ context, value }] = result.left;
  const isBranch = (i: number): boolean =>
    context[i - 1].type instanceof t.UnionType || context[i - 1].type instanceof t.IntersectionType;
  const path = context.flatMap(({ key }, i) => (i === 0 || isBranch(i) ? [] : [key])).join('.');
  const expected = context.findLast((_, i) => i === 0 || !isBranch(i))?.type.name;
  const reason = value === undefined ? 'is missing' : `should be ${expected}, not ${excerpt(printJson(value))}`;
  throw new InputError(`${path ? `'${excerpt(path)}'` : 'this'} ${reason}`, line);
}
