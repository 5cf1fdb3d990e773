// The results of a simulation as text.

import type { Estimate } from '../../refinement/simulate/statistics.js';
import { type Outcome, valueAt } from '../../refinement/simulate/sweep.js';
import { quantitiesOf } from '../../refinement/simulate/workload.js';
import { aligned, printable } from '../../spec/text.js';

/** Rounded to two digits of the margin, since the rest are noise. */
export function shown({ mean, margin }: Estimate): string {
  if (margin < 1e-9) return `${Number(mean.toFixed(4))} ± 0`;
  const decimals = Math.min(6, Math.max(0, 1 - Math.floor(Math.log10(margin))));
  return `${mean.toFixed(decimals)} ± ${margin.toFixed(decimals)}`;
}

export function table(outcomes: readonly Outcome[], swept: readonly string[], names: readonly string[]): string[] {
  const rows = [
    ['model', ...swept, ...names],
    ...outcomes.map((outcome) => [
      outcome.model.id,
      ...swept.map((name) => String(valueAt(outcome, name) ?? '-')),
      ...names.map((name) => (outcome.measures ? shown(outcome.measures[name]) : 'unknown')),
    ]),
  ].map((row) => row.map(printable));
  return aligned(rows);
}

/** What all the rows have in common. */
export function caption(outcomes: readonly Outcome[], settings: readonly string[]): string[] {
  const { workload } = outcomes[0];
  const common = quantitiesOf(workload)
    .filter((name) => outcomes.every((outcome) => outcome.workload[name] === workload[name]))
    .filter((name) => name !== 'writes' || !workload.pattern)
    .map((name) => `${name} ${workload[name]}`);
  const modes = [
    workload.pattern && `pattern ${workload.pattern}`,
    workload.lockStep && 'lock step',
    workload.redraw && 'redraw',
  ];
  return [
    printable(`With ${[...common, ...modes, ...settings].filter(Boolean).join(', ')}.`),
    'Means over the runs, with 95% confidence intervals.',
  ];
}

function field(value: string | number | boolean | undefined): string {
  if (typeof value !== 'string') return String(value ?? '');
  // A spreadsheet would run text that starts like a formula.
  const text = printable(value).replace(/^[=+\-@]/, "'$&");
  return /[",]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Each row has all that is needed to run it again. */
export function csv(outcomes: readonly Outcome[], names: readonly string[]): string[] {
  const own = new Set(outcomes.flatMap(({ parameters }) => Object.keys(parameters)));
  const numbers = [...quantitiesOf(outcomes[0].workload), ...own];
  return [
    ['model', ...numbers, 'pattern', 'lock-step', 'redraw', ...names.flatMap((name) => [name, `${name}-margin`])],
    ...outcomes.map((outcome) => [
      outcome.model.id,
      ...numbers.map((name) => valueAt(outcome, name)),
      outcome.workload.pattern,
      outcome.workload.lockStep,
      outcome.workload.redraw,
      ...names.flatMap((name) => [outcome.measures?.[name].mean, outcome.measures?.[name].margin]),
    ]),
  ].map((row) => row.map(field).join(','));
}
