// The options of a search of a store.
import { inspect } from 'node:util';
import { type Criterion, criteria } from '../../spec/criteria/definitions.js';
import { InputError, oneOf } from '../../spec/errors.js';
import { excerpt } from '../../spec/text.js';
import { type Options, type Settings, settle } from '../questions/options.js';
import { assertSpelt } from '../questions/spelling.js';
import { type Program, parseProgram } from '../questions/tm/clients/program.js';
import type { Limits } from '../search/control.js';
import type { Timing } from './schedule/outside.js';

const BOUNDS = ['threads', 'txns', 'ops', 'vars', 'values', 'aborts'] as const;

export interface StoreOptions
  extends Pick<Options, (typeof BOUNDS)[number] | 'runs' | 'seed' | 'program' | 'exhaustive'>,
    Partial<Timing>,
    Limits {
  /** `opacity` by default. */
  readonly criterion?: Criterion;
  /** The same, by the name that `verify` has for it. */
  readonly property?: Criterion;
  /** For a file: try every schedule with at most so many, and no other. */
  readonly preemptions?: number;
  /** For a file: the seconds for which to search. */
  readonly budget?: number;
}

export interface StoreSettings
  extends Pick<Settings, 'bounds' | 'seed' | 'exhaustive'>,
    Pick<StoreOptions, 'runs' | 'preemptions' | 'budget'> {
  readonly criterion: Criterion;
  readonly program?: Program;
  /** No bound was given, so the search chooses its own. */
  readonly climbs: boolean;
  readonly timing: Timing;
}

const AMOUNTS = ['patience', 'stuckAfter', 'preemptions'] as const;

export function settleStore(options: StoreOptions): StoreSettings {
  if (Object(options) !== options) throw new InputError('the options must be an object');
  const { criterion = options.property ?? 'opacity', property = criterion, ...others } = options;
  if (property !== criterion) throw new InputError('give either a criterion or a property');
  assertSpelt('option', options, ['criterion', ...AMOUNTS], {
    criteria: 'criterion',
    isolation: 'criterion',
    level: 'criterion',
  });
  const { bounds, seed, exhaustive } = settle(others);
  for (const name of ['itl', 'memory', 'retries', 'without', 'unbounded', 'certificate'])
    if (Reflect.get(options, name) !== undefined) throw new InputError(`${name} is for models, and not for a store`);
  for (const name of AMOUNTS) {
    const [amount, whole] = [options[name] ?? 0, name === 'preemptions'];
    if (typeof amount !== 'number' || !(amount >= 0) || (whole && !Number.isInteger(amount)))
      throw new InputError(
        `${name} must be a ${whole ? 'whole ' : ''}number, 0 or more, not ${excerpt(inspect(amount))}`,
      );
  }
  const { runs, preemptions, budget, patience, stuckAfter = 5000 } = options;
  if (exhaustive && preemptions !== undefined) throw new InputError('an exhaustive search has no bound on preemptions');
  const program = options.program === undefined ? undefined : parseProgram(options.program);
  if (program?.flat().some(({ routine, plain }) => routine || plain))
    throw new InputError('a store runs only transactions of reads, writes, scans and deletes');
  const complete = exhaustive || preemptions !== undefined;
  if (complete && (runs ?? budget) !== undefined)
    throw new InputError('a search of all schedules takes a timeout, and neither runs nor a budget');
  return {
    criterion: oneOf('criterion', criterion, criteria),
    bounds: complete ? settle({ ...others, exhaustive: true }).bounds : bounds,
    climbs: !program && !complete && BOUNDS.every((name) => options[name] === undefined),
    timing: { patience, stuckAfter: Math.min(stuckAfter, 2 ** 31 - 1) },
    seed,
    exhaustive,
    runs,
    preemptions,
    budget,
    program,
  };
}

/** How far a ladder is climbed: by steps, which answer alike everywhere, unless the store is so slow that time ends first. */
export interface Effort {
  readonly steps: number;
  readonly seconds: number;
}

/** The command line's, and one that fits in the time that a test is usually given. */
export const EFFORTS = {
  full: { steps: 3_000_000, seconds: 14 },
  quick: { steps: 400_000, seconds: 2.5 },
} as const satisfies Record<string, Effort>;
