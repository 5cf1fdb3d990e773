// The programs of a protocol are lists of words, so one enumerator, arbitrary and shrinker serve them all.
import fc from 'fast-check';
import { alternatives, type Listing, type Protocol, type Size } from '../../../hw/machine/protocol.js';
import { InputError } from '../../../spec/errors.js';
import { excerpt } from '../../../spec/text.js';
import { pick, upTo } from '../arbitraries.js';
import { RANGES } from '../options.js';

/** Which programs a protocol has. */
export type Language = Required<Pick<Protocol, 'operations' | 'malformed'>>;

export const printProgram = (program: Listing): string => program.map((words) => words.join(' ') || 'idle').join(' | ');

export function parseProgram({ malformed }: Language, text: string): Listing {
  const program = text.split('|').map((part) => part.split(/\s+/).filter((word) => word !== '' && word !== 'idle'));
  const large = program.length > RANGES.threads[1] || program.some((words) => words.length > RANGES.ops[1]);
  const fault = large ? 'it is larger than the greatest bounds' : malformed(program);
  if (fault) throw new InputError(`in the program '${excerpt(text)}': ${fault}`);
  return program;
}

const extended = (program: Listing, word: string): Listing => program.with(-1, [...program[program.length - 1], word]);

export function* everyProgram(language: Language, size: Size, program: Listing = [[]]): Generator<Listing> {
  if (program.length < size.threads) yield* everyProgram(language, size, [...program, []]);
  else if (!language.malformed(program)) yield program;
  if (program[program.length - 1].length === size.ops) return;
  for (const word of language.operations(program, size)) yield* everyProgram(language, size, extended(program, word));
}

/** The same programs, for a search whose counterexamples are not shrunk. */
export function* shortestFirst(language: Language, size: Size): Generator<Listing> {
  const unbounded: Language = { ...language, operations: (program) => language.operations(program, size) };
  for (let ops = 0; ops <= size.ops; ops++) {
    for (const program of everyProgram(unbounded, { ...size, ops }))
      if (program.some((words) => words.length === ops)) yield program;
  }
}

const MAX_REFUSED = 20_000;

export function programs({ operations, malformed }: Language, size: Size): fc.Arbitrary<Listing> {
  const build = (picks: number[][]): Listing => {
    let program: Listing = [];
    for (const own of picks) {
      program = [...program, []];
      for (const number of own) {
        const words = operations(program, size);
        if (words.length > 0) program = extended(program, words[number % words.length]);
      }
    }
    return program;
  };
  let refused = 0;
  const accepted = (program: Listing): boolean => {
    const fault = malformed(program);
    refused = fault ? refused + 1 : 0;
    // fast-check would go on drawing for ever.
    if (refused > MAX_REFUSED) throw new InputError(`it refuses every program that was drawn: ${fault}`);
    return !fault;
  };
  const agents = fc.array(upTo(size.ops, 0, pick), { minLength: size.threads, maxLength: size.threads });
  return agents.map(build).filter(accepted);
}

/** Programs with an agent, a word or two words less: some operations, such as lock and unlock, can only go in pairs. */
export function* simpler(program: Listing): Generator<Listing> {
  if (program.length > 1) for (const i of program.keys()) yield program.toSpliced(i, 1);
  const dropOne = (from: Listing): Listing[] =>
    from.flatMap((words, i) => words.map((_, j) => from.with(i, words.toSpliced(j, 1))));
  yield* dropOne(program);
  yield* dropOne(program).flatMap(dropOne);
}

/** Programs in which one choice has been made. */
export const decided = (program: Listing): Listing[] =>
  program.flatMap((words, i) =>
    words.flatMap((word, j) =>
      alternatives(word).flatMap((choice) => (choice === word ? [] : [program.with(i, words.with(j, choice))])),
    ),
  );
