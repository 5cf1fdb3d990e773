// What a search of a store's file covered, in words.
import { aligned, counted, listed, printable } from '../../../spec/text.js';
import type { Result } from '../../evidence/result.js';

export function storeCovered(result: Result): string {
  const { runs = 0, cutOff, coverage, schedules = [], uncontrolled = [], counterexample } = result;
  const counts = Object.entries(coverage).map(([name, count]) => counted(count, name.slice(0, -1)));
  const rows = schedules
    .filter((rung) => rung.runs > 0 && !counterexample)
    .map(({ scope, runs, complete }) => [complete ? 'all' : 'some', counted(runs, 'schedule'), scope]);
  return [
    `${counted(runs, 'schedule')}${cutOff ? ` (${cutOff} ended in the fair order)` : ''}; ${counts.join(', ')}`,
    ...aligned(rows).map((row) => `  ${row}`),
    ...(uncontrolled.length > 0 ? [`Not controlled: ${listed(uncontrolled)}.`] : []),
  ]
    .map(printable)
    .join('\n  ');
}
