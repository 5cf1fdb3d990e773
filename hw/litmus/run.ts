import type { Limits } from '../../spec/deciders/budget.js';
import { outcomes } from '../../spec/memory/oracle.js';
import { printable } from '../../spec/text.js';
import { satisfied, showPlace, showProposition } from './condition.js';
import type { Litmus } from './parse.js';

interface Observation {
  readonly test: string;
  readonly model: string;
  /** In how many final states the proposition is true. Without any, it is neither true nor false. */
  readonly observation: 'Never' | 'Sometimes' | 'Always' | 'Racy-or-deadlocked' | 'Unknown';
  readonly states: readonly string[];
  /** Does the quantified condition hold? */
  readonly ok: boolean;
  /** The executions in which the proposition is true, and false. */
  readonly positive: number;
  readonly negative: number;
  readonly budget?: string;
}

export function observe(
  { name: test, model, program, quantifier, proposition, places }: Litmus,
  limits?: Limits,
): Observation {
  const result = outcomes(program, model, limits);
  const nothing = { states: [], ok: false, positive: 0, negative: 0 };
  if (result.verdict === 'unknown') return { test, model, observation: 'Unknown', ...nothing, budget: result.budget };
  if (result.verdict !== 'complete') return { test, model, observation: 'Racy-or-deadlocked', ...nothing };
  let [positive, negative] = [0, 0];
  const rows = result.outcomes.map(({ final, executions }) => {
    const value = (place: string): number => final.get(place) ?? 0;
    if (satisfied(proposition, value)) positive += executions;
    else negative += executions;
    return places.map(value);
  });
  rows.sort((a, b) => a.map((value, i) => value - b[i]).find(Boolean) ?? 0);
  const states = [...new Set(rows.map((row) => row.map((value, i) => `${showPlace(places[i])}=${value};`).join(' ')))];
  const ok = { exists: positive > 0, '~exists': positive === 0, forall: negative === 0 }[quantifier];
  return {
    test,
    model,
    observation: positive === 0 ? 'Never' : negative === 0 ? 'Always' : 'Sometimes',
    states,
    ok,
    positive,
    negative,
  };
}

/** In the form of herd's own output. */
export function showObservation({ quantifier, proposition }: Litmus, result: Observation): string {
  const { test, observation, states, ok, positive, negative, budget } = result;
  const kind = { exists: 'Allowed', '~exists': 'Forbidden', forall: 'Required' }[quantifier];
  const [pro, contra] = quantifier === '~exists' ? [negative, positive] : [positive, negative];
  const findings = [
    `States ${states.length}`,
    ...states,
    ok ? 'Ok' : 'No',
    'Witnesses',
    `Positive: ${pro} Negative: ${contra}`,
  ];
  return [
    `Test ${test} ${kind}`,
    ...(budget ? [`The ${budget} budget ran out`] : findings),
    `Condition ${quantifier} (${showProposition(proposition)})`,
    `Observation ${test} ${observation} ${positive} ${negative}`,
  ]
    .map(printable)
    .join('\n');
}
