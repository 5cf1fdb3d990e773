// The ladder: what is searched when the user gives no bounds. Its rungs are fixed in states and in runs, not in seconds,
// so that it answers alike on every machine.

import type { Model } from '../../hw/claims/claim.js';
import { InputError } from '../../spec/errors.js';
import { type Assignment, settingsOf } from '../answer.js';
import type { VerifyOptions } from '../evidence/result.js';
import { questionOf, suited } from '../questions/model.js';
import { type Options, settle } from '../questions/options.js';
import { specimenOf } from '../questions/tm/checked.js';
import { ownProperties } from '../questions/tm/properties/table.js';

export interface Rung extends Assignment {
  readonly options: VerifyOptions;
}

/** Giving any of these asks for one search instead. */
const FIXING = ['threads', 'txns', 'ops', 'vars', 'retries', 'values', 'aborts', 'runs', 'program'] as const;

export const fixedBy = (options: Options): string | undefined =>
  options.unbounded ? 'unbounded' : FIXING.find((name) => options[name] !== undefined);

export function assertClimbable(options: Options): void {
  settle(options);
  const fixed = fixedBy(options);
  if (fixed)
    throw new InputError(`a budget is for climbing through bounds, so it cannot go with '${fixed}'; use a timeout`);
}

/** Each widens 2 threads x 1 transaction x 2 operations, over 2 variables. The cheapest come first. */
const SMALL: readonly Options[] = [
  {},
  { values: 2 },
  { aborts: true },
  { ops: 3 },
  { retries: 1 },
  { threads: 3, ops: 1 },
  { txns: 2, ops: 1 },
];
const LARGER: readonly Options[] = [{ ops: 3, vars: 3 }, { threads: 3 }, { txns: 2 }];

/** One transaction beside a stream of them: enough for a value to come back, or for a small log to overflow. */
const LOPSIDED: readonly Options[] = [{ txns: 2, values: 2 }, { txns: 3 }];

const MAX_STATES = 300_000;

/** The search that the library makes when it is given no bounds. */
const PLAIN_SAMPLE: Options = { runs: 2000 };
const SWARM: Options = { threads: 4, txns: 10, ops: 5, vars: 4, values: 3, aborts: true, runs: 2000 };

/** What a budget goes on to, in turn and with ever more states. */
const BEYOND: readonly Options[] = [
  { threads: 3 },
  { txns: 2 },
  { threads: 3, values: 2 },
  { threads: 3, aborts: true },
  { ops: 4 },
  { threads: 3, retries: 1 },
  { threads: 3, ops: 3 },
  { txns: 3, ops: 1 },
  { threads: 4, ops: 1 },
  { txns: 2, ops: 3 },
  { threads: 4 },
];

/** Clients ask to abort only where the model has said how to undo a transaction. */
const rollsBack = (model: Model): boolean =>
  'transaction' in model && !model.irrevocable && specimenOf(model)?.rollback !== undefined;

/** What a model is asked besides opacity, when no property is named. */
export function ownPropertiesOf(model: Model, { property, itl }: Options): string[] {
  if (!('transaction' in model) || property !== undefined || itl !== undefined) return [];
  const waits = model.waitsBy && !model.indirect ? ['no-lost-wakeup'] : [];
  return [...ownProperties(model).map(({ name }) => name), ...waits];
}

function* widening(options: Options, own: readonly string[], endless: boolean): Generator<Rung> {
  const { seed = 1, exhaustive } = options;
  const proof = (bounds: Options, maxStates = MAX_STATES): Rung => ({
    options: { ...bounds, exhaustive: true },
    maxStates,
  });
  const swarm = (round: number, more: Options = {}): Rung => ({
    options: { ...SWARM, retries: round % 2, seed: (seed + round) | 0, ...more },
    swarm: true,
  });
  // Whoever asks for a proof gets one of the first rung, however large it is.
  yield* SMALL.map((bounds, i) => proof(bounds, i === 0 && exhaustive ? Infinity : MAX_STATES));
  if (!exhaustive) yield swarm(0, { runs: 500 });
  yield* LOPSIDED.map((bounds) => ({ ...proof(bounds, 2.5 * MAX_STATES), lopsided: true }));
  yield* LARGER.map((bounds) => proof(bounds));
  for (const property of own) {
    for (const bounds of [{}, { threads: 3, ops: 1 }, { txns: 2, ops: 1 }])
      yield proof({ ...bounds, property }, MAX_STATES / 5);
    if (!exhaustive) yield swarm(1, { property, txns: 3, runs: 200 });
  }
  if (!exhaustive) yield* [{ options: PLAIN_SAMPLE }, swarm(0), swarm(1)];
  for (let round = 2, states = 5 * MAX_STATES; endless; states *= 4) {
    for (const bounds of BEYOND) {
      yield proof(bounds, states);
      if (!exhaustive) yield swarm(round++);
    }
    if (exhaustive && states > 2 ** 30) return;
  }
}

/** The rungs for a question with no bounds. `proved` has the scopes that need not be searched again. */
export function* ladderOf(
  model: Model,
  options: VerifyOptions,
  own: readonly string[],
  proved: ReadonlySet<string>,
): Generator<Rung> {
  const { exhaustive } = settle(suited(model, options));
  const aborts = rollsBack(model);
  const asked = new Set<string>();
  for (const rung of widening({ ...options, exhaustive }, own, options.budget !== undefined)) {
    const wanted = { ...options, ...rung.options, ...(!aborts && { aborts: undefined }) };
    const settings = settingsOf(model, wanted, rung);
    const { property, scope, swarm } = questionOf(model, settings);
    if (rung.lopsided && !swarm) continue;
    // Only a swarm can make use of bounds as large as its own.
    if (rung.swarm && !swarm) Object.assign(wanted, { threads: 4, txns: 2, ops: 4, vars: 3, runs: 500 });
    // A bound may mean nothing to a property, as `values` does to a queue.
    const key = `${property} ${scope}`;
    const effort = `${key} ${settings.exhaustive ? rung.maxStates : `${settings.seed} ${settings.runs} ${rung.swarm}`}`;
    if (asked.has(effort) || (settings.exhaustive && proved.has(key))) continue;
    asked.add(effort);
    yield { ...rung, options: wanted };
  }
}
