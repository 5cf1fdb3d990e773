// `5:notify-e` computes for 5 cycles and then notifies e; `wait`, `put` and `get` are alike, and `5` only computes. The
// channel `a` has one slot, and `a2` has two.

import type { Operation, Tasks } from '../../../spec/systems/timing.js';
import { excerpt } from '../../../spec/text.js';
import type { Listing, Size } from '../../machine/protocol.js';

const WORD = /^[1-9]\d{0,5}(:((notify|wait)-[a-z]|(put|get)-[a-z][2-9]?))?$/;

const callOf = (word: string): string => word.split(':')[1] ?? '';

function decode(word: string): Operation {
  const [kind, object = ''] = callOf(word).split('-');
  const capacity = Number(object[1] ?? 1);
  return { after: Number.parseInt(word, 10), kind: (kind || 'work') as Operation['kind'], object, capacity };
}

export const tasksOf = (program: Listing): Tasks => program.map((words) => words.map(decode));

/** Two lengths give both orders and a tie. */
const timed = (calls: readonly string[]): string[] => calls.flatMap((call) => [`1:${call}`, `2:${call}`]);

/** A task uses one end of a channel, and only an end that no earlier task has. */
export function channelOperations(program: Listing, { vars }: Size): string[] {
  const own = program[program.length - 1].map(callOf);
  const taken = program.slice(0, -1).flat().map(callOf);
  const ends = ['a', 'b2', 'c', 'd3'].slice(0, vars).flatMap((channel) => {
    const both = [`put-${channel}`, `get-${channel}`];
    return both.filter((end, i) => !taken.includes(end) && !own.includes(both[1 - i]));
  });
  return timed(ends);
}

export const operations = (program: Listing, size: Size): string[] => [
  ...channelOperations(program, size),
  ...timed(['notify-e', 'wait-e']),
];

export function malformed(program: Listing): string | undefined {
  for (const [t, words] of program.entries())
    for (const word of words) {
      if (!WORD.test(word)) return `'${excerpt(word)}' is not like 5, 5:notify-e, 5:wait-e, 5:put-a or 5:get-a2`;
      const call = callOf(word);
      if (/^(put|get)/.test(call) && program.slice(0, t).flat().map(callOf).includes(call))
        return `two tasks ${call}, but a channel has one writer and one reader`;
    }
  return undefined;
}
