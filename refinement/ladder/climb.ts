// Searches rung after rung, several at a time, until one fails. The lowest that fails is the answer, so that it does not
// depend on which core was quicker.

import type { Model } from '../../hw/claims/claim.js';
import { ModelError } from '../../hw/machine/errors.js';
import { InputError } from '../../spec/errors.js';
import { type PartialResult, pooled, vacuity } from '../evidence/partial-result.js';
import type { RungResult, VerifyOptions } from '../evidence/result.js';
import { fixedBy, ladderOf, type Rung } from './rungs.js';

/** Searches one rung. It is called once at a time for each lane. */
export type Climber = (rung: Rung, signal: AbortSignal, lane: number) => Promise<PartialResult>;

interface Ascent {
  readonly model: Model;
  readonly options: VerifyOptions;
  /** The properties to ask besides the main one. */
  readonly own: readonly string[];
  readonly lanes: number;
  readonly climber: Climber;
}

/** A further property gets only so many states, so that it cannot keep the main one from its answer. */
const FURTHER_STATES = 250_000;

/** Where the bounds are given, the one search of each property. */
const atGivenBounds = ({ options, own }: Ascent): Rung[] => [
  { options },
  ...own
    .filter((property) => property !== 'no-lost-wakeup' || options.program === undefined)
    .map((property) => ({ options: { ...options, property }, maxStates: FURTHER_STATES })),
];

function outcomeOf({ verdict, search, evidence }: PartialResult): RungResult['outcome'] {
  if (verdict === 'violated') return verdict;
  if (verdict === 'unknown' && search === 'exhaustive') return 'unfinished';
  return vacuity(evidence) ? 'vacuous' : search === 'exhaustive' ? 'proved' : 'sampled';
}

function summed(parts: readonly PartialResult[], fixed: boolean, stopped?: string): PartialResult {
  const rungs = parts.map((part): RungResult => {
    const { property, search, bounds, scope, states, runs } = part;
    return {
      property,
      search,
      outcome: outcomeOf(part),
      bounds,
      scope,
      ...(runs === undefined ? { states } : { runs }),
    };
  });
  const [first, last] = [parts[0], parts[parts.length - 1]];
  if (last.counterexample) return { ...last, rungs };
  const main = parts.filter(({ property }) => property === first.property);
  const sample = main.find((part) => outcomeOf(part) === 'sampled');
  const { unreached, partlyReached } = pooled(parts);
  const note = parts.find((part) => part.note)?.note;
  const shared = {
    rungs,
    ...(unreached && { unreached, partlyReached }),
    ...(note && { note }),
    ...(stopped && { stopped }),
  };
  // The first rung must be proved, unless a sample makes up for it.
  if (fixed || (first.verdict !== 'holds' && !sample)) return { ...first, ...shared };
  const { reason: _, largest: __, ...whole } = pooled(main);
  const { search, bounds, scope, seed } = sample ?? first;
  return { ...whole, ...shared, verdict: 'holds', search, bounds, scope, ...(sample && { seed }) };
}

export async function climb(ascent: Ascent): Promise<PartialResult> {
  const { model, options, own, lanes, climber } = ascent;
  const fixed = fixedBy(options) !== undefined;
  const proved = new Set<string>();
  const rungs = fixed ? atGivenBounds(ascent).values() : ladderOf(model, options, own, proved);
  const deadline = performance.now() + 1000 * Math.min(options.budget ?? Infinity, options.timeout ?? Infinity);
  const started: { stop: AbortController; part?: PartialResult; error?: unknown }[] = [];
  let [failed, stopped]: [boolean, string | undefined] = [false, undefined];

  /** Takes the next rung. Returns whether there was one. */
  async function step(lane: number): Promise<boolean> {
    const timeout = (deadline - performance.now()) / 1000;
    if (started.length > 0 && (timeout <= 0 || options.signal?.aborted))
      stopped = options.signal?.aborted ? 'it was interrupted' : 'its time was up';
    const rung: Rung | undefined = failed || stopped ? undefined : rungs.next().value;
    if (!rung) return false;
    const own: (typeof started)[number] = { stop: new AbortController() };
    const at = started.push(own);
    try {
      own.part = await climber({ ...rung, options: { ...rung.options, timeout } }, own.stop.signal, lane);
      if (outcomeOf(own.part) === 'proved') proved.add(`${own.part.property} ${own.part.scope}`);
    } catch (error) {
      // Bounds that the model or the search cannot take are no fault of the model's.
      if (at === 1 || error instanceof ModelError || !(error instanceof InputError)) own.error = error;
    }
    if (own.error || own.part?.counterexample) {
      failed = true;
      for (const { stop } of started.slice(at)) stop.abort();
    }
    return true;
  }

  // Most faults show on the first rung, before another core could have started.
  await step(0);
  await Promise.all(
    Array.from({ length: lanes }, async (_, lane) => {
      while (await step(lane));
    }),
  );
  const end = started.findIndex(({ error, part }) => error || part?.counterexample);
  if (started[end]?.error) throw started[end].error;
  const parts = started.slice(0, end + 1 || undefined).flatMap(({ part }) => part ?? []);
  return summed(parts, fixed, stopped);
}
