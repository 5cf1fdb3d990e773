import { type MemoryModel, memoryModels } from '../../hw/machine/memory.js';
import { InputError, oneOf } from '../../spec/errors.js';
import { progressConditions } from '../../spec/properties/progress.js';
import { type Shard, WHOLE } from './shard.js';

/** Which programs a search covers. Each is a maximum. */
export interface Bounds {
  readonly threads: number;
  /** Transactions on each thread. */
  readonly txns: number;
  /** Reads and writes in each transaction. */
  readonly ops: number;
  readonly vars: number;
  /** How often an aborted transaction is run again. */
  readonly retries: number;
  /** Writes draw from 0 up to this number less one. Without it, each write has a value of its own. */
  readonly values?: number;
  /** A client may end a transaction by asking to abort. */
  readonly aborts?: boolean;
}

/** The ways in which the exhaustive search saves work. None changes a verdict, and each can be switched off. */
export const reductions = ['symmetry', 'merging', 'fusion', 'summary', 'laziness', 'subsumption'] as const;
export type Reduction = (typeof reductions)[number];

export interface Options extends Partial<Bounds> {
  /** `opacity` by default. */
  readonly property?: string;
  /** An ITL formula, to hold on the history of every complete run. It takes the place of `property`. */
  readonly itl?: string;
  readonly memory?: MemoryModel;
  /** Search every program and schedule within the bounds, instead of a random sample. */
  readonly exhaustive?: boolean;
  readonly runs?: number;
  readonly seed?: number;
  /** One program instead of all within the bounds, such as `rx wy | ry wx`. */
  readonly program?: string;
  readonly without?: readonly Reduction[];
}

/** The options, checked, with their defaults filled in. */
export interface Settings extends Required<Omit<Options, keyof Bounds | 'program' | 'property' | 'itl'>> {
  readonly itl?: string;
  readonly property?: string;
  readonly bounds: Bounds;
  readonly program?: string;
  readonly shard: Shard;
}

export const RANGES = {
  threads: [1, 16],
  txns: [1, 16],
  ops: [1, 32],
  vars: [1, 32],
  retries: [0, 16],
  values: [1, 32],
  runs: [1, 1e9],
  seed: [-(2 ** 31), 2 ** 31 - 1],
} as const;

export function settle(options: Options, shard = WHOLE): Settings {
  for (const [name, [min, max]] of Object.entries(RANGES)) {
    const value = options[name as keyof typeof RANGES];
    if (value !== undefined && !(Number.isInteger(value) && value >= min && value <= max)) {
      throw new InputError(`${name} must be a whole number from ${min} to ${max}, not ${value}`);
    }
  }
  const { itl, property = itl === undefined ? undefined : 'itl', program, runs = 2000, seed = 1 } = options;
  if ((itl !== undefined) !== (property === 'itl')) throw new InputError('give either a property or an ITL formula');
  // No sample can show an endless run, so progress is always searched exhaustively.
  const exhaustive = options.exhaustive === true || Object.hasOwn(progressConditions, property ?? '');
  const size = exhaustive ? 2 : 3;
  const { threads = size, txns = 1, ops = size, vars = 2, retries = 0, values, aborts } = options;
  const memory = oneOf('memory model', options.memory ?? 'sc', memoryModels);
  const without = (options.without ?? []).map((name) => oneOf('reduction', name, reductions));
  return {
    property,
    itl,
    memory,
    exhaustive,
    runs,
    seed,
    program,
    without,
    shard,
    bounds: { threads, txns, ops, vars, retries, values, aborts },
  };
}
