// `wa` and `ra` produce and consume the dependency a. `a2` is a second dependency at the same address. `A.wa` and `B.ra`
// are unguarded accesses through those ports.
import type { Use, Uses } from '../../../spec/systems/broadcast.js';
import { excerpt } from '../../../spec/text.js';
import type { Listing, Size } from '../../machine/protocol.js';

const WORD = /^([rw][a-z]\d?|[AB]\.[rw][a-z])$/;

export interface Access extends Use {
  readonly port: 'A' | 'B' | 'guarded';
}

export const addressOf = (dependency: string): string => dependency[0];

export function decode(word: string): Access {
  const port = word[0] === 'A' || word[0] === 'B' ? word[0] : 'guarded';
  const rest = port === 'guarded' ? word : word.slice(2);
  return { port, write: rest[0] === 'w', dependency: rest.slice(1) };
}

export const usesOf = (program: Listing): Uses =>
  program.map((words) => words.map(decode).filter(({ port }) => port === 'guarded'));

/** Guarded accesses only: nothing is promised of the others. */
export function operations(program: Listing, { vars }: Size): string[] {
  const own = program[program.length - 1];
  return [...'abcdefghijklmnopqrstuvwxyz'.slice(0, vars)].flatMap((name) => {
    const [write, read] = [`w${name}`, `r${name}`];
    if (own.includes(write)) return [write];
    return program.flat().includes(write) || own.includes(read) ? [read] : [write, read];
  });
}

export function malformed(program: Listing): string | undefined {
  for (const [t, words] of program.entries())
    for (const word of words) {
      if (!WORD.test(word)) return `'${excerpt(word)}' is not like wa, ra, wa2, A.wa or B.ra`;
      if (word[0] !== 'w') continue;
      const name = word.slice(1);
      if (program.some((other, u) => u !== t && other.includes(word))) return `${name} has two producers`;
      if (words.includes(`r${name}`)) return `thread ${t + 1} consumes ${name}, which it produces`;
    }
  return undefined;
}
