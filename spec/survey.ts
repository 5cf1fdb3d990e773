// Every level at once: the strongest that a history meets, and an anomaly for each of the weakest that it does not.
import * as E from 'fp-ts/lib/Either.js';
import { type CheckOptions, checkLog, defaultQuestion, hasTimedAccesses, type Question } from './check.js';
import { type Criterion, criteria } from './criteria/definitions.js';
import { implies, SYNONYMS } from './criteria/implications.js';
import { explain } from './deciders/explain.js';
import type { Unknown, Verdict, Violated } from './deciders/verdict.js';
import type { Checked } from './errors.js';
import type { Log } from './history/log.js';
import { indented } from './text.js';
import { isChecker } from './workloads/check.js';

export interface Survey extends Pick<Verdict, 'verdict' | 'workload' | 'notes'> {
  readonly criterion: 'all';
  readonly strongest: readonly Question[];
  readonly weakest: readonly Violated[];
  readonly undecided: readonly Unknown[];
  /** The verdict on each level, found or implied. */
  readonly levels: Readonly<Partial<Record<Question, Verdict['verdict']>>>;
}

/** A Jepsen log shows nothing of a transaction that fails, so opacity says no more of it than strict serializability. */
function levelsOf(log: Log): Question[] {
  const { subject } = log;
  if ('operations' in subject)
    return [
      ...new Set<Question>([
        ...(subject.object ? (['linearizable', 'sequential'] as const) : []),
        defaultQuestion(log),
      ]),
    ];
  const coarse = !('events' in subject) || subject.coarse;
  const moot = coarse ? /opacity|tms2/ : hasTimedAccesses(subject) ? undefined : /conflict|tms2/;
  return criteria.filter((each) => !SYNONYMS[each] && !moot?.test(each));
}

const entails = (strong: Question, weak: Question): boolean =>
  isChecker(strong) || isChecker(weak) ? strong === weak : implies(strong, weak);

const FIRST_STEPS = 2_000_000;

export function surveyLog(log: Log, options: CheckOptions): Checked<Survey> {
  const all = levelsOf(log);
  const found = new Map<Question, Verdict>();
  const verdictOn = (level: Question): Verdict['verdict'] =>
    [...found].find(([other, { verdict }]) =>
      verdict === 'holds' ? entails(other, level) : verdict === 'violated' && entails(level, other),
    )?.[1].verdict ?? 'unknown';
  const strength = (level: Question): number => all.filter((each) => entails(level, each)).length;
  const rising = all.toSorted((a, b) => strength(a) - strength(b));
  // A good store is done after one of the first few. Otherwise the first failure on the way up settles all above it.
  const likely = (['strict-serializable', 'linearizable', 'strong-snapshot-isolation'] as const).filter((each) =>
    all.includes(each),
  );
  const { subject } = log;
  const size =
    'operations' in subject ? subject.operations.length : 'events' in subject ? subject.events.length : subject.length;

  // The levels take turns with growing budgets, so that a hard one does not keep the others waiting.
  let open: Question[] = [...new Set([...likely, ...rising])];
  for (let steps = FIRST_STEPS + 2000 * size; open.length > 0; steps *= 8) {
    const limit = Math.min(steps, options.steps ?? Infinity);
    for (const level of open) {
      if (verdictOn(level) !== 'unknown') continue;
      const checked = checkLog(log, level, { ...options, steps: limit });
      if (E.isLeft(checked)) return checked;
      found.set(level, checked.right);
    }
    open = open.filter(
      (level) => verdictOn(level) === 'unknown' && (found.get(level) as Unknown).budget === 'steps' && limit === steps,
    );
  }

  const [held, failed, unsure] = ['holds', 'violated', 'unknown'].map((verdict) =>
    all.filter((level) => verdictOn(level) === verdict),
  );
  const bare = (level: Question): Verdict => ({
    ...(found.get(level) as Verdict),
    workload: undefined,
    notes: undefined,
  });
  const synonyms = 'operations' in subject ? [] : (Object.entries(SYNONYMS) as [Criterion, Criterion][]);
  return E.right({
    verdict: failed.length > 0 ? 'violated' : unsure.length > 0 ? 'unknown' : 'holds',
    criterion: 'all',
    strongest: held.filter((level) => !held.some((other) => other !== level && entails(other, level))),
    weakest: failed
      .filter((level) => !failed.some((other) => other !== level && entails(level, other)))
      .map(bare) as Violated[],
    undecided: unsure.map(bare) as Unknown[],
    levels: Object.fromEntries(
      [...all.map((level) => [level, level]), ...synonyms].map(([name, level]) => [name, verdictOn(level)]),
    ),
    workload: log.workload,
    notes: log.notes,
  });
}

export function explainSurvey({ strongest, weakest, undecided, notes = [] }: Survey): string {
  const headline =
    strongest.length > 0
      ? `the strongest that hold${strongest.length > 1 ? '' : 's'}: ${strongest.join(', ')}`
      : `no level ${undecided.length > 0 ? 'is known to hold' : 'holds'}`;
  const reasons = new Map<string, Question[]>();
  for (const { criterion, budget, reason = `the ${budget} budget ran out` } of undecided)
    reasons.set(reason, [...(reasons.get(reason) ?? []), criterion]);
  const unknown = [...reasons].map(([reason, levels]) => `${levels.join(', ')} unknown: ${reason}`);
  return [headline, ...indented([...weakest.flatMap((each) => explain(each).split('\n')), ...unknown, ...notes])].join(
    '\n',
  );
}
