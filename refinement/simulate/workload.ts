// What the simulated clients do.
import { InputError } from '../../spec/errors.js';
import type { Key } from '../../spec/history/history.js';
import { excerpt } from '../../spec/text.js';
import type { Op } from '../questions/tm/clients/program.js';
import type { Random } from './random.js';

/** Each number of a workload: its default, its least and its greatest value. */
const NUMBERS = {
  threads: [4, 1, 1024],
  /** On each thread, in each run. */
  txns: [100, 1, 1e6],
  /** Reads and writes in each transaction. */
  ops: [10, 1, 10_000],
  /** Each operation draws one, all being equally likely. */
  objects: [1000, 1, 1e9],
  /** The chance that an operation is a write. */
  writes: [0.5, 0, 1],
  /** The mean time that a client computes after each read or write. */
  work: [100, 0, 1e5],
  /** The mean time from an abort to the restart. */
  backoff: [100, 0, 1e7],
  runs: [10, 2, 1e6],
  seed: [1, -(2 ** 31), 2 ** 31 - 1],
} as const;

/** The numbers that a workload has only if they are given: the least and the greatest value of each. */
const EXTRAS = {
  /** Half of the transactions draw from this many objects of their own, instead of from the others. */
  hot: [1, 1e9],
  /** The mean time from a commit to the thread's next transaction. */
  think: [0, 1e7],
  /** The time that it takes to fetch a cell from another core's cache. */
  miss: [0, 1e5],
} as const;

type Extra = keyof typeof EXTRAS;
export type Quantity = keyof typeof NUMBERS | Extra;
export const quantities = Object.keys({ ...NUMBERS, ...EXTRAS }) as Quantity[];

const isExtra = (name: Quantity): name is Extra => name in EXTRAS;

/** Those that a workload has. */
export const quantitiesOf = (workload: Workload): Quantity[] =>
  quantities.filter((name) => workload[name] !== undefined);

const MAX_IN_FLIGHT = 1e6;
const FRACTIONAL: readonly Quantity[] = ['writes', 'work', 'backoff', 'think', 'miss'];

export interface Access {
  readonly address: number;
  readonly write: boolean;
  /** In place of the workload's. */
  readonly work?: number;
}

export interface Workload extends Readonly<Record<keyof typeof NUMBERS, number> & Partial<Record<Extra, number>>> {
  /** Draws a transaction, for a benchmark that the numbers cannot describe. It has at most `ops` accesses. */
  readonly draw?: (random: Random, thread: number) => readonly Access[];
  /** The kinds of the operations, such as `rrw`, repeated. It settles `writes`. */
  readonly pattern?: string;
  /** Threads begin each transaction together, and make their requests on a common beat of length `work`. */
  readonly lockStep: boolean;
  /** A restart draws new operations, as analytic models assume, and so does not run into the same owner again. */
  readonly redraw: boolean;
}

/** Checks a workload, and fills in its defaults. */
export function settleWorkload(given: Partial<Workload>): Workload {
  const numbers = {} as Record<Quantity, number>;
  for (const name of quantities) {
    const [usual, min, max] = isExtra(name) ? [undefined, ...EXTRAS[name]] : NUMBERS[name];
    const value = given[name] ?? usual;
    if (value === undefined) continue;
    const whole = !FRACTIONAL.includes(name);
    if (!(value >= min && value <= max) || (whole && !Number.isInteger(value)))
      throw new InputError(`${name} must be a ${whole ? 'whole ' : ''}number from ${min} to ${max}, not ${value}`);
    numbers[name] = value;
  }
  if (numbers.threads * numbers.ops > MAX_IN_FLIGHT)
    throw new InputError(`threads times ops must be at most ${MAX_IN_FLIGHT}`);
  const { pattern, draw, lockStep = false, redraw = false } = given;
  if (lockStep && numbers.work === 0) throw new InputError('lock step needs work above 0, which is its beat');
  if (lockStep && numbers.think > 0) throw new InputError('in lock step threads begin together, so they cannot think');
  if (pattern === undefined) return { ...numbers, lockStep, redraw, ...(draw && { draw }) };
  if (!/^[rw]+$/.test(pattern))
    throw new InputError(`a pattern is made of the letters r and w, such as rrw, not '${excerpt(pattern)}'`);
  if (given.writes !== undefined) throw new InputError('give either a share of writes or a pattern');
  const kinds = ''.padEnd(numbers.ops, pattern);
  return { ...numbers, writes: kinds.replaceAll('r', '').length / numbers.ops, pattern, lockStep, redraw };
}

/** The name of an object, by its address. */
export const keyAt = (address: number): Key => `x${address + 1}`;

/** The addresses in use are below this. */
export const extentOf = ({ objects, hot }: Workload): number => (hot ? 2 * Math.max(objects, hot) : objects);

/** With a hot set, its addresses are the even ones and the others the odd ones. */
function drawAccesses({ ops, objects, hot, writes, pattern }: Workload, random: Random): Access[] {
  const [count, stride, first] = !hot ? [objects, 1, 0] : random.below(2) === 0 ? [hot, 2, 0] : [objects, 2, 1];
  return Array.from({ length: ops }, (_, i) => ({
    address: first + stride * random.below(count),
    write: pattern ? pattern[i % pattern.length] === 'w' : random.uniform() < writes,
  }));
}

export type Drawn = Op & Pick<Access, 'work'>;

/** The operations of one of a thread's transactions. Its writes have the values from `firstValue` up. */
export function drawOps(workload: Workload, random: Random, thread: number, firstValue: number): Drawn[] {
  return (workload.draw?.(random, thread) ?? drawAccesses(workload, random)).map(({ address, write, work }, i) => {
    const key = keyAt(address);
    return write ? { type: 'write', key, value: firstValue + i, work } : { type: 'read', key, work };
  });
}
