// fast-check draws programs and interleavings, a real store runs them, and a criterion judges what its clients saw.

import fc from 'fast-check';
import { keysOf } from '../../hw/machine/tm.js';
import { check } from '../../spec/check.js';
import { type Criterion, criteria } from '../../spec/criteria/definitions.js';
import { reasons } from '../../spec/deciders/explain.js';
import { InputError, oneOf } from '../../spec/errors.js';
import { tokens, toNotation } from '../../spec/history/formats/notation.js';
import { type History, prefix } from '../../spec/history/history.js';
import { counted } from '../../spec/text.js';
import { type Counterexample, HEADER } from '../evidence/counterexample.js';
import { vacuity } from '../evidence/partial-result.js';
import type { Result } from '../evidence/result.js';
import { pick } from '../questions/arbitraries.js';
import { type Options, settle } from '../questions/options.js';
import { opsOf, type Program, parseProgram, printProgram, programs, simpler } from '../questions/tm/clients/program.js';
import { TmMeter } from '../questions/tm/meter.js';
import { exhaustion, type Limits } from '../search/control.js';
import type { StoreAdapter } from './adapter.js';
import { interleave, type Timing } from './interleave.js';

export interface StoreOptions
  extends Pick<Options, 'threads' | 'txns' | 'ops' | 'vars' | 'values' | 'runs' | 'seed' | 'program'>,
    Partial<Timing>,
    Pick<Limits, 'timeout' | 'signal'> {
  /** `opacity` by default. */
  readonly criterion?: Criterion;
}

/** A real store may not do the same twice, so the history that was seen is the evidence. */
interface Failure {
  readonly program: Program;
  readonly schedule: readonly number[];
  readonly history: History;
  readonly explanation: string[];
}

const SCHEDULES_PER_CANDIDATE = 12;

function counterexampleOf(
  model: string,
  property: Criterion,
  { program, history, explanation }: Failure,
): Counterexample {
  const lanes = new Map(
    history.events.flatMap((event) => (event.type === 'begin' ? [[event.tx, `client ${event.process}`] as const] : [])),
  );
  const steps = tokens(history).flatMap((token, at) =>
    token ? [{ lane: lanes.get(history.events[at].tx) ?? '', action: token, events: [], changes: [] }] : [],
  );
  return {
    ...HEADER,
    model,
    property,
    options: { property },
    program: printProgram(program),
    history: toNotation(history),
    explanation,
    schedule: steps.map(({ lane }) => ({ actor: lane, choice: 0 })),
    lanes: program.map((_, i) => `client ${i + 1}`),
    initial: [],
    steps,
  };
}

/** Searches for a run of a real store that violates a criterion. Rejects with any error that the adapter does not classify. */
export async function verifyStore(adapter: StoreAdapter, options: StoreOptions = {}): Promise<Result> {
  if (typeof adapter?.reset !== 'function' || typeof adapter.connect !== 'function')
    throw new InputError('an adapter has the methods reset and connect');
  const criterion = oneOf('criterion', options.criterion ?? 'opacity', criteria);
  const { bounds, runs, seed } = settle({ ...options, property: criterion, runs: options.runs ?? 200 });
  const given = options.program === undefined ? undefined : parseProgram(options.program);
  if (given?.flat().some(({ routine, plain, aborts }) => routine || plain || aborts))
    throw new InputError('a store runs only reads and writes that then commit');
  const keys = [...new Set([...keysOf(bounds.vars), ...opsOf(given ?? []).map(({ key }) => key)])];
  const timing = { patience: options.patience ?? 50, stuckAfter: options.stuckAfter ?? 5000 };
  const stop = exhaustion(options);
  const meter = new TmMeter();
  const length = given
    ? opsOf(given).length + 2 * given.flat().length
    : bounds.threads * bounds.txns * (bounds.ops + 2);
  const schedules = fc.array(pick, { minLength: length, maxLength: length });
  let reason: string | undefined;

  async function fails(program: Program, schedule: readonly number[], counts: boolean): Promise<Failure | undefined> {
    const { history, unfinished } = await interleave(adapter, program, keys, schedule, timing);
    const verdict = check(history, criterion, { stop });
    if (counts) {
      history.events.reduce<ReturnType<TmMeter['record']>>((memory, event) => meter.record(memory, event), meter.start);
      if (unfinished) reason ??= `a run of '${printProgram(program)}' was given up: ${unfinished}`;
      if (verdict.verdict === 'unknown') reason ??= `the ${verdict.budget} budget ran out`;
    }
    if (verdict.verdict !== 'violated') return undefined;
    return {
      program,
      schedule,
      history: prefix(history, (verdict.event?.index ?? Infinity) + 1),
      explanation: reasons(verdict),
    };
  }

  // A schedule says little once the program has changed, so each simpler program gets a few new ones too.
  async function shrink(failure: Failure): Promise<Failure> {
    const fresh = fc.sample(fc.noBias(schedules), { seed, numRuns: SCHEDULES_PER_CANDIDATE });
    for (const program of simpler(failure.program)) {
      for (const schedule of [failure.schedule, ...fresh]) {
        const smaller = stop() ? undefined : await fails(program, schedule, false);
        if (smaller) return shrink(smaller);
      }
    }
    return failure;
  }

  const cases = fc.noBias(fc.tuple(given ? fc.constant(given) : programs(bounds, false), schedules));
  let [made, failure]: [number, Failure | undefined] = [0, undefined];
  for (; made < runs && !failure && !reason; made++) {
    const exhausted = stop();
    if (exhausted) reason = exhausted === 'interrupted' ? exhausted : `the ${exhausted} budget ran out`;
    else failure = await fails(...fc.sample(cases, { seed: Math.imul(seed, 1_000_003) + made, numRuns: 1 })[0], true);
  }

  const model = adapter.name ?? 'the store';
  reason ??= vacuity(meter.evidence());
  const size = `${counted(bounds.threads, 'client')} x ${counted(bounds.txns, 'transaction')} x ${counted(bounds.ops, 'operation')}`;
  return {
    model,
    property: criterion,
    ...(failure ? { verdict: 'violated' } : reason ? { verdict: 'unknown', reason } : { verdict: 'holds' }),
    search: 'random',
    runs: made,
    seed,
    bounds,
    scope: given ? `the program ${printProgram(given)}` : `${size}, ${counted(bounds.vars, 'key')}`,
    coverage: meter.coverage,
    ...(failure && { counterexample: counterexampleOf(model, criterion, await shrink(failure)) }),
  };
}
