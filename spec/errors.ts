import * as E from 'fp-ts/lib/Either.js';

/** Something that a user gave us is wrong. The message is complete, and needs no stack trace. */
export class InputError extends Error {
  override readonly name: string = 'InputError';

  constructor(
    readonly reason: string,
    readonly line?: number,
    readonly column?: number,
  ) {
    const place = [line && `line ${line}`, column && `column ${column}`].filter(Boolean).join(', ');
    super(place ? `${place}: ${reason}` : reason);
  }
}

/** Readers throw from wherever they are; their callers get a value. */
export function attempt<A>(read: () => A): E.Either<InputError, A> {
  try {
    return E.right(read());
  } catch (error) {
    if (error instanceof InputError) return E.left(error);
    throw error;
  }
}

/** Narrows a name from outside to one of `known`, or says which names there are. */
export function oneOf<Name extends string>(what: string, name: unknown, known: readonly Name[]): Name {
  const found = known[known.indexOf(name as Name)];
  if (found === undefined) throw new InputError(`unknown ${what} '${name}'; choose from ${known.join(', ')}`);
  return found;
}
