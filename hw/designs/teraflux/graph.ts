// A program has one agent for each thread that exists at the start. Such a thread awaits every write that names it.
import type { Effect, Frame, Graph, Handle } from '../../../spec/systems/dataflow.js';
import { excerpt } from '../../../spec/text.js';
import type { Listing, Size } from '../../machine/protocol.js';
import { fibonacci, product, spawn, twrite } from './examples.js';

const WORD = /^((to|via|race)-[1-9]\d?|count|fib-\d|product-[1-4]-[1-9]\d?)$/;

const targetOf = (word: string): number | undefined =>
  /^(to|via|race)-/.test(word) ? Number(word.split('-')[1]) : undefined;

/** Edges lead to later threads and have a slot each, so no generated graph has a cycle or a race. */
export function operations(program: Listing, { threads }: Size): string[] {
  const later = Array.from({ length: threads - program.length }, (_, i) => program.length + i + 1);
  return [...later.flatMap((thread) => [`to-${thread}`, `via-${thread}`]), 'count'];
}

export function malformed(program: Listing): string | undefined {
  for (const word of program.flat()) {
    if (!WORD.test(word)) return `'${excerpt(word)}' is not like to-2, via-2, race-2, count, fib-4 or product-2-2`;
    if ((targetOf(word) ?? 0) > program.length) return `'${word}' names no thread`;
    const [verb, size, parts] = word.split('-');
    if (verb === 'product' && Number(size) ** 2 % Number(parts) !== 0) return `the parts of '${word}' are not equal`;
  }
  return undefined;
}

/** Ours: by default the join of a product awaits two arguments and a signal from each part, as the appendix's text says. */
export function graphOf(program: Listing, joinCount = (parts: number): number => parts + 2): Graph {
  function root(words: readonly string[], frame: Frame, self: Handle): Effect[] {
    const value = Object.values(frame).reduce<number>((sum, input) => sum + 2 * Number(input), Number(self));
    const effects: Effect[] = [];
    for (const [pc, word] of words.entries()) {
      const [verb, argument] = word.split('-');
      const born = effects.filter(({ kind }) => kind === 'tschedule').length;
      const [child, sibling, slot] = [`${self}.${born + 1}`, `${self}.${born + 2}`, `${self}:${pc + 1}`];
      if (verb === 'to' || verb === 'race') effects.push(twrite(argument, verb === 'to' ? slot : 'shared', value));
      else if (verb === 'via') effects.push(...spawn(child, `relay ${argument} ${slot}`, { value }));
      else if (verb === 'count') effects.push({ kind: 'add', address: 'counter', value });
      else if (verb === 'product') effects.push(...spawn(child, `main ${word}`, {}));
      else {
        const call = { n: Number(argument), to: child, slot: 'result' };
        effects.push(...spawn(child, 'sink', {}, 1), ...spawn(sibling, 'fib', call));
      }
    }
    return effects;
  }

  /** The threads of a product carry its word after the name of their code. */
  function multiply(name: string, word: string, frame: Frame, self: Handle): Effect[] {
    const [size, parts] = word.split('-').slice(1).map(Number);
    const effects = product(size, parts, joinCount(parts))[name](frame, self);
    return effects.map((each) => (each.kind === 'tschedule' ? { ...each, code: `${each.code} ${word}` } : each));
  }

  return {
    roots: program.map((_, t) => {
      const count = program.flat().filter((word) => targetOf(word) === t + 1).length;
      return { kind: 'tschedule', thread: `${t + 1}`, code: 'root', count };
    }),
    run(code, frame, self) {
      const [name, argument, slot] = code.split(' ');
      if (name === 'root') return root(program[Number(self) - 1], frame, self);
      if (name === 'relay') return [twrite(argument, slot, frame.value)];
      if (name === 'sink') return [];
      return argument ? multiply(name, argument, frame, self) : fibonacci[name](frame, self);
    },
  };
}
