// A name that is nearly right would be ignored, and the user would get an answer to another question.

import { InputError } from '../../spec/errors.js';
import { excerpt } from '../../spec/text.js';

const folded = (name: string): string => name.toLowerCase().replace(/[-_]/g, '');

/** They differ by at most one letter, which is missing, wrong, or swapped with the next. */
function close(a: string, b: string): boolean {
  const at = [...a].findIndex((letter, i) => letter !== b[i]);
  const [x, y] = [a, b].map((name) => name.slice(at < 0 ? a.length : at));
  const swapped = x[1] + x[0] + x.slice(2);
  return x.slice(1) === y || x === y.slice(1) || x.slice(1) === y.slice(1) || swapped === y;
}

/** The known name that `name` was probably meant to be. `synonyms` has other words for some of them. */
export function meant(
  name: string,
  known: readonly string[],
  synonyms: Readonly<Record<string, string>> = {},
): string | undefined {
  if (known.includes(name)) return undefined;
  const candidates = [...known.map((each) => [each, each]), ...Object.entries(synonyms)];
  const word = folded(name);
  const found =
    candidates.find(([each]) => folded(each) === word) ??
    candidates.find(([each]) => each.length > 2 && close(word, folded(each)));
  return found?.[1];
}

/** Refuses a key that is nearly one of the `known`, unless that is given too. Any other key is let be. */
export function assertSpelt(
  what: string,
  given: object,
  known: readonly string[],
  synonyms?: Readonly<Record<string, string>>,
): void {
  for (const name in given) {
    const right = meant(name, known, synonyms);
    if (right && !(right in given))
      throw new InputError(`unknown ${what} '${excerpt(name)}'; did you mean '${right}'?`);
  }
}
