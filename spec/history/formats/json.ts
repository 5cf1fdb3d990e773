// JSON without silent misreads, and io-ts errors as one line.
import * as E from 'fp-ts/lib/Either.js';
import * as t from 'io-ts';
import * as lossless from 'lossless-json';
import { type Checked, orThrow, refuse } from '../../errors.js';
import { excerpt, printable } from '../../text.js';
import { MAX_NESTING } from './limits.js';
import { isValue, parseNumber } from './value.js';

/** The line on which the brackets get too deep, if they do. */
function tooDeep(text: string, line: number): number | undefined {
  let depth = 0;
  let inString = false;
  for (let i = 0; i < text.length; i++) {
    const character = text[i];
    if (character === '\\') i++;
    else if (character === '"') inString = !inString;
    else if (character === '\n') line++;
    else if (inString) continue;
    else if (character === ']' || character === '}') depth--;
    else if ((character === '[' || character === '{') && ++depth > MAX_NESTING) return line;
  }
  return undefined;
}

/** Parses JSON that starts on line `line` of its file. Integers past 2^53 become bigints. */
export function readJson(text: string, line = 1): Checked<unknown> {
  const deep = text.length > MAX_NESTING ? tooDeep(text, line) : undefined;
  if (deep) return refuse(`nested more than ${MAX_NESTING} deep`, deep);
  if (!/\d{16}|\de\+?\d/i.test(text)) {
    try {
      return E.right(JSON.parse(text));
    } catch {
      // The slower parser below fails too, and says where.
    }
  }
  try {
    return E.right(lossless.parse(text, null, parseNumber));
  } catch (error) {
    const [, cause, position = '0'] = /^(.*?)(?: at position (\d+))?$/s.exec((error as Error).message) ?? [];
    const before = text.slice(0, Number(position)).split('\n');
    const column = before[before.length - 1].length + 1;
    return refuse(`not valid JSON: ${printable(cause)}`, line + before.length - 1, column);
  }
}

export const parseJson = (text: string, line?: number): unknown => orThrow(readJson(text, line));

export const printJson = (data: unknown): string => printable(lossless.stringify(data) ?? 'null');

export const guarded = <A>(name: string, is: (input: unknown) => input is A): t.Type<A> =>
  new t.Type<A>(name, is, (input, context) => (is(input) ? t.success(input) : t.failure(input, context)), t.identity);

export const Natural = guarded(
  'a whole number',
  (input): input is number => Number.isSafeInteger(input) && (input as number) >= 0,
);
export const ValueCodec = guarded('a finite number, a string, a boolean or null', isValue);

/** Decodes `input`, or names the first field at fault. */
export function decoded<A>(codec: t.Type<A>, input: unknown, line?: number): Checked<A> {
  // Our codecs only validate, and the guard does that several times faster.
  if (codec.is(input)) return E.right(input);
  const result = codec.decode(input);
  if (E.isRight(result)) return result;
  const [{ context, value }] = result.left;
  const isBranch = (i: number): boolean =>
    context[i - 1].type instanceof t.UnionType || context[i - 1].type instanceof t.IntersectionType;
  const path = context.flatMap(({ key }, i) => (i === 0 || isBranch(i) ? [] : [key])).join('.');
  const expected = context.findLast((_, i) => i === 0 || !isBranch(i))?.type.name;
  const reason = value === undefined ? 'is missing' : `should be ${expected}, not ${excerpt(printJson(value))}`;
  return refuse(`${path ? `'${excerpt(path)}'` : 'this'} ${reason}`, line);
}

export const decode = <A>(codec: t.Type<A>, input: unknown, line?: number): A => orThrow(decoded(codec, input, line));
