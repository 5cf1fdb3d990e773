// A program on one line, a word for each instruction:  Sa1 A>1 | A<0 La
import { InputError } from '../errors.js';
import { excerpt } from '../text.js';
import { atomicAccess, type Instruction, type Program, type Segment, segmentOf } from './program.js';

/** Any other address is a segment by itself. */
const SEGMENTS: ReadonlyMap<string, Segment> = new Map([
  ['A', { addresses: ['a', 'b'] }],
  ['B', { addresses: ['c', 'd'] }],
]);

const WORD =
  /^(?:(?<atomic>TM)?(?:L(?<loaded>[a-z])|S(?<stored>[a-z])(?<value>-?\d{1,9}))|X(?<swapped>[a-z])(?<given>-?\d{1,9}))(?:=(?<seen>-?\d{1,9}))?$/;

function instructions(word: string): Instruction[] {
  if (word === 'F') return [{ op: 'fence' }];
  const [, segment, arrow, peer] = /^([A-Z])([<>])(m|\d{1,2})$/.exec(word) ?? [];
  if (segment)
    return [{ op: arrow === '>' ? 'relay-to' : 'relay-from', segment, peer: peer === 'm' ? 'memory' : Number(peer) }];
  const { atomic, loaded, stored, value, swapped, given, seen } = WORD.exec(word)?.groups ?? {};
  const address = loaded ?? stored ?? swapped;
  if (!address || (stored && seen))
    throw new InputError(
      `'${excerpt(word)}' is no instruction; they look like La, La=1, Sa1, Xa1, F, A>1, A<m, TMLa and TMSa1`,
    );
  const observed = seen === undefined ? undefined : Number(seen);
  const access: Instruction = loaded
    ? { op: 'load', address, observed }
    : stored
      ? { op: 'store', address, value: Number(value) }
      : { op: 'swap', address, value: Number(given), observed };
  return atomic ? atomicAccess(segmentOf({ threads: [], segments: SEGMENTS }, address), access) : [access];
}

export const programOfWords = (threads: readonly (readonly string[])[]): Program => ({
  threads: threads.map((words) => words.flatMap(instructions)),
  segments: SEGMENTS,
});

export const readWords = (text: string): Program =>
  programOfWords(text.split('|').map((thread) => thread.split(/\s+/).filter(Boolean)));
