// The options of a question: their codec and their defaults.

import { inspect } from 'node:util';
import { isRight } from 'fp-ts/lib/Either.js';
import * as t from 'io-ts';
import type { Bounds, Query } from '../../hw/claims/query.js';
import { memoryModels } from '../../hw/machine/memory.js';
import { InputError } from '../../spec/errors.js';
import { progressConditions } from '../../spec/properties/progress.js';
import { excerpt, listed } from '../../spec/text.js';
import { type Shard, WHOLE } from './shard.js';
import { assertSpelt } from './spelling.js';

/** The ways in which the exhaustive search saves work. None changes a verdict, and each can be switched off. */
export const reductions = ['symmetry', 'merging', 'fusion', 'summary', 'laziness', 'subsumption'] as const;
export type ReductionName = (typeof reductions)[number];

export interface Options extends Query {
  readonly without?: readonly ReductionName[];
  /** The file to which a proof without bounds is saved. */
  readonly certificate?: string;
}

/** The options, checked, with their defaults filled in. */
export interface Settings
  extends Required<Omit<Options, keyof Bounds | 'program' | 'property' | 'itl' | 'certificate'>> {
  readonly certificate?: string;
  readonly itl?: string;
  readonly property?: string;
  readonly bounds: Bounds;
  readonly program?: string;
  readonly shard: Shard;
  /** The first thread runs only one transaction. That leaves room for more on the others. */
  readonly lopsided?: boolean;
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

/** A field whose error says `complaint`, as well as its `name` where it is part of a file. */
const field = <A>(name: string, is: (input: unknown) => boolean, complaint: (input: unknown) => string): t.Type<A> =>
  new t.Type<A>(
    name,
    (input): input is A => is(input),
    (input, context) => (is(input) ? t.success(input as A) : t.failure(input, context, complaint(input))),
    t.identity,
  );

const typed = <A>(option: string, name: string, is: (input: unknown) => boolean): t.Type<A> =>
  field(name, is, (input) => `${option} must be ${name}, not ${excerpt(inspect(input))}`);

function whole(option: keyof typeof RANGES): t.Type<number> {
  const [min, max] = RANGES[option];
  const within = (input: unknown): boolean => Number.isInteger(input) && Number(input) >= min && Number(input) <= max;
  return typed(option, `a whole number from ${min} to ${max}`, within);
}

const text = (option: string): t.Type<string> => typed(option, 'a string', t.string.is);
const flag = (option: string): t.Type<boolean> => typed(option, 'true or false', t.boolean.is);

const choice = <A extends string>(what: string, names: readonly A[]): t.Type<A> =>
  field(
    listed(names, 'or'),
    (input) => names.includes(input as A),
    (input) => `unknown ${what} '${excerpt(String(input))}'; choose from ${names.join(', ')}`,
  );

/** The command line, the library, claims and saved counterexamples all pass through this. Other keys are let be. */
export const OptionsCodec = t.partial(
  {
    property: text('property'),
    itl: text('itl'),
    memory: choice('memory model', memoryModels),
    exhaustive: flag('exhaustive'),
    unbounded: flag('unbounded'),
    certificate: text('certificate'),
    threads: whole('threads'),
    txns: whole('txns'),
    ops: whole('ops'),
    vars: whole('vars'),
    retries: whole('retries'),
    values: whole('values'),
    aborts: flag('aborts'),
    runs: whole('runs'),
    seed: whole('seed'),
    program: text('program'),
    without: t.readonlyArray(choice('reduction', reductions), 'a list of reductions'),
  } satisfies Record<keyof Options, unknown>,
  'an object',
);

const positive = (option: string): t.Type<number> =>
  typed(option, 'a positive number', (input) => typeof input === 'number' && input > 0);

/** These say how long to search, not what for, so they are not saved. */
const LimitsCodec = t.partial({
  // What is left of a time limit may be nothing.
  timeout: typed('timeout', 'a number of seconds', (input) => typeof input === 'number' && !Number.isNaN(input)),
  budget: positive('budget'),
  maxMemory: typed('maxMemory', 'a number of megabytes', (input) => typeof input === 'number' && input >= 0),
  signal: typed(
    'signal',
    'an AbortSignal',
    (input) => typeof input === 'object' && input !== null && 'aborted' in input,
  ),
  onProgress: typed('onProgress', 'a function', (input) => typeof input === 'function'),
});

const NAMES = [...Object.keys(OptionsCodec.props), ...Object.keys(LimitsCodec.props)];

const SYNONYMS = {
  memoryModel: 'memory',
  criterion: 'property',
  properties: 'property',
  formula: 'itl',
  numThreads: 'threads',
  clients: 'threads',
  transactions: 'txns',
  operations: 'ops',
  variables: 'vars',
  retry: 'retries',
  numRuns: 'runs',
  timeoutMs: 'timeout',
};

function decodeOptions(input: unknown): Options {
  const decoded = t.intersection([OptionsCodec, LimitsCodec]).decode(input);
  if (isRight(decoded)) {
    assertSpelt('option', input as object, NAMES, SYNONYMS);
    return decoded.right;
  }
  const [{ message, context }] = decoded.left;
  const { key, type } = context[context.length - 1];
  throw new InputError(
    message ?? (context.length > 2 ? `${key} must be ${type.name}` : 'the options must be an object'),
  );
}

export function settle(input: Options, shard = WHOLE): Settings {
  const options = decodeOptions(input);
  const { itl, property = itl === undefined ? undefined : 'itl', program, runs = 2000, seed = 1 } = options;
  if ((itl !== undefined) !== (property === 'itl')) throw new InputError('give either a property or an ITL formula');
  const { unbounded = false, certificate } = options;
  const bound = (['txns', 'ops', 'values', 'aborts', 'program'] as const).find((name) => options[name] !== undefined);
  if (unbounded && (bound || options.retries))
    throw new InputError(`unbounded covers every transaction, retry and value, so leave out ${bound ?? 'retries'}`);
  if (certificate !== undefined && !unbounded) throw new InputError('only a proof that is unbounded has a certificate');
  // No sample can show an endless run, so progress is always searched exhaustively.
  const exhaustive = unbounded || options.exhaustive === true || Object.hasOwn(progressConditions, property ?? '');
  const size = exhaustive ? 2 : 3;
  const { threads = size, txns = 1, ops = size, vars = 2, retries = 0, values, aborts } = options;
  const { memory = 'sc', without = [] } = options;
  return {
    property,
    itl,
    memory,
    exhaustive,
    runs,
    seed,
    program,
    without: unbounded ? [] : without,
    unbounded,
    certificate,
    shard,
    bounds: { threads, txns, ops, vars, retries, values, aborts },
  };
}
