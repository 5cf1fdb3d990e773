// `s000 d011 f001` is a cube of three dimensions, with its source, a destination and a faulty node.
import type { Problem } from '../../../spec/systems/hypercube.js';
import { counted } from '../../../spec/text.js';
import { misfit } from '../../machine/listings.js';
import type { Listing, Size } from '../../machine/protocol.js';

/** That of the paper's experiments. */
const MAX_DIMENSION = 10;
/** Larger cubes can only be sampled, and a sample is better drawn without any order. */
const MAX_ORDERED = 5;

export function problemOf([words]: Listing): Problem {
  const nodes = (kind: string): number[] =>
    words.filter((word) => word[0] === kind).map((word) => Number.parseInt(word.slice(1), 2));
  return { dimension: words[0].length - 1, source: nodes('s')[0], destinations: nodes('d'), faults: nodes('f') };
}

/** Read downwards, no column of bits is greater than the one to its right. */
function columnsAscend(words: readonly string[]): boolean {
  const columns = [...words[0].slice(1)].map((_, i) => words.map((word) => word[i + 1]).join(''));
  return columns.every((column, i) => i === 0 || columns[i - 1] <= column);
}

/**
 * `vars` is the dimension. A cube looks the same from every node and with its dimensions in any order, and so do the
 * models. So the source is 0, and it is enough to list problems whose words and whose columns both ascend.
 */
export const operationsOf =
  (kinds: readonly string[], most: (dimension: number) => number) =>
  (program: Listing, { vars }: Size): string[] => {
    const [words, dimension] = [program[0], Math.min(vars, MAX_DIMENSION)];
    const spell = (node: number): string => node.toString(2).padStart(dimension, '0');
    if (program.length > 1 || words.length > most(dimension)) return [];
    if (words.length === 0) return [`s${spell(0)}`];
    const free = Array.from({ length: 2 ** dimension }, (_, node) => spell(node)).filter((bits) =>
      words.every((word) => !word.endsWith(bits)),
    );
    const all = kinds.slice(0, words.length === 1 ? 1 : undefined).flatMap((kind) => free.map((bits) => kind + bits));
    if (dimension > MAX_ORDERED) return all;
    return all.filter(
      (word) => (words.length === 1 || word > words[words.length - 1]) && columnsAscend([...words, word]),
    );
  };

/** `most` is how many nodes besides the source a program may name. */
export const malformedOf =
  (kinds: readonly string[], most: (dimension: number) => number) =>
  (program: Listing): string | undefined => {
    const [[source = '', ...words], ...others] = program;
    if (others.flat().length > 0) return 'only the first agent has words';
    const dimension = source.length - 1;
    if (!/^s[01]+$/.test(source) || dimension > MAX_DIMENSION)
      return `it starts with a source such as s000, of at most ${MAX_DIMENSION} bits`;
    const odd = misfit(
      [words],
      new RegExp(`^[${kinds.join('')}][01]{${dimension}}$`),
      kinds.map((kind) => kind + '1'.repeat(dimension)).join(' or '),
    );
    if (odd) return odd;
    if (new Set([source, ...words].map((word) => word.slice(1))).size <= words.length) return 'it names a node twice';
    return words.length > most(dimension)
      ? `with ${dimension} dimensions it may name ${counted(most(dimension), 'node')} besides the source`
      : undefined;
  };
