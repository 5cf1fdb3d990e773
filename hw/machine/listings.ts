// What the programs of protocols have in common. Each agent has a list of words.
import { excerpt } from '../../spec/text.js';
import { alternatives, type Listing, type Size } from './protocol.js';

/** Why a program is malformed, if it has a word that `pattern` rejects. `like` gives examples of those that it accepts. */
export function misfit(program: Listing, pattern: RegExp, like: string): string | undefined {
  const word = program.flat().find((each) => !pattern.test(each));
  return word === undefined ? undefined : `'${excerpt(word)}' is not like ${like}`;
}

/** The program in which any word may be any of these. */
export const anyOf = ({ threads, ops }: Size, words: readonly string[]): Listing =>
  Array(threads).fill(Array(ops).fill(words.join('/')));

/** Each alternative as a word of its own. */
export const spelledOut = (program: Listing): Listing => program.map((words) => words.flatMap(alternatives));
