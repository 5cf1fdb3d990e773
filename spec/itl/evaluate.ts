import * as E from 'fp-ts/lib/Either.js';
import { pipe } from 'fp-ts/lib/function.js';
import { Budget, type Limits, withinBudget } from '../deciders/budget.js';
import { fenced, orThrow } from '../errors.js';
import { normalized } from '../history/formats/value.js';
import type { Value } from '../history/history.js';
import { indented } from '../text.js';
import { holds } from './evaluator.js';
import { readFormula } from './parser.js';
import { type Reason, reasonFor, reasonLines } from './reason.js';
import { assertMeaningful } from './scope.js';
import type { Formula } from './syntax.js';
import type { Interval } from './terms.js';
import { tmDefinitions } from './tm-properties.js';
import { type Trace, toInterval } from './trace.js';

export type Evaluation =
  | { readonly verdict: 'holds' | 'violated'; readonly reason: Reason }
  | { readonly verdict: 'unknown'; readonly budget: string };

interface EvaluateOptions extends Limits {
  /** Values for static variables that no quantifier binds. */
  readonly statics?: Readonly<Record<string, Value>>;
}

/** Reads the ASCII syntax, in which the TM properties are predefined. Throws `InputError`, with the column. */
export const parse = (text: string): Formula => readFormula(text, tmDefinitions);

/** Is the formula true of the whole trace, and why? Throws `InputError` for a name that the trace does not have. */
export function evaluate(source: Formula | string, trace: Trace, options: EvaluateOptions = {}): Evaluation {
  const statics = new Map(Object.entries(options.statics ?? {}).map(([name, value]) => [name, normalized(value)]));
  const budget = new Budget(options);
  const judge = (formula: Formula, interval: Interval): Evaluation => {
    assertMeaningful(formula, interval, statics);
    const truth = holds(formula, interval, 0, interval.length, statics, budget);
    return { verdict: truth ? 'holds' : 'violated', reason: reasonFor(formula, interval, statics, truth, budget) };
  };
  return pipe(
    E.Do,
    E.bind('formula', () => (typeof source === 'string' ? fenced(() => parse(source)) : E.right(source))),
    E.bind('interval', () => toInterval(trace, budget)),
    // The walks of a formula unwind at a term that has no meaning.
    E.flatMap(({ formula, interval }) => fenced(() => E.toUnion(withinBudget(() => judge(formula, interval))))),
    orThrow,
  );
}

/** An evaluation as text for people. */
export function explain(evaluation: Evaluation): string {
  if (evaluation.verdict === 'unknown') return `unknown: the ${evaluation.budget} budget ran out`;
  return [evaluation.verdict, ...indented(reasonLines(evaluation.reason))].join('\n');
}
