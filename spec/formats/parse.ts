import type { Either } from 'fp-ts/lib/Either.js';
import { attempt, InputError } from '../errors.js';
import { assertWellFormed, type History } from '../history.js';
import { decode, ValueCodec } from './json.js';
import { decodeEvent, readJsonLines } from './json-lines.js';
import { readNotation } from './notation.js';
import { normalized } from './value.js';

const read = (text: string): History => (/^\s*\{/.test(text) ? readJsonLines(text) : readNotation(text));

/** Reads a history in the text notation or in JSON Lines, whichever it is. */
export const parseHistory = (text: string): Either<InputError, History> => attempt(() => read(text));

/** A history that can be trusted, from text or from objects that no compiler may have checked. Throws `InputError`. */
export function toHistory(source: History | string): History {
  if (typeof source === 'string') return read(source);
  if (!Array.isArray(source?.events)) throw new InputError('a history is a string, or an object with an events array');
  if (source.init !== undefined && !(source.init instanceof Map)) throw new InputError("'init' should be a Map");
  const init = new Map(
    [...(source.init ?? [])].map(([key, value]) => [String(key), normalized(decode(ValueCodec, value))]),
  );
  const events = source.events.map((event, at) => {
    try {
      return decodeEvent(event);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`event ${at + 1}: ${error.reason}`) : error;
    }
  });
  const history = { ...source, init, events };
  assertWellFormed(history);
  return history;
}
