import * as E from 'fp-ts/lib/Either.js';
import type { Budget } from '../deciders/budget.js';
import { type Checked, refuse } from '../errors.js';
import { readJson } from '../history/formats/json.js';
import { isHistoryEntry } from '../history/formats/json-lines.js';
import { syntaxOf, trusted } from '../history/formats/parse.js';
import { isValue, normalized } from '../history/formats/value.js';
import { type History, hasLists, type Value } from '../history/history.js';
import { splitLines } from '../text.js';
import { historyInterval } from './history-atoms.js';
import type { Interval } from './terms.js';

/** States, each an object of variables; or a history; or the text of either. */
export type Trace = readonly Readonly<Record<string, Value>>[] | History | string;

function stateInterval(
  count: number,
  stateAt: (state: number) => Checked<unknown>,
  lines?: readonly number[],
): Checked<Interval> {
  if (count === 0) return refuse('the trace is empty: it has no states', lines && 1);
  const variables = new Map<string, (Value | undefined)[]>();
  for (let state = 0; state < count; state++) {
    const read = stateAt(state);
    if (E.isLeft(read)) return read;
    const record = read.right as Record<string, unknown>;
    if (typeof record !== 'object' || record === null || Array.isArray(record)) {
      return refuse(`state ${state} should be an object of variables`, lines?.[state]);
    }
    for (const name of Object.keys(record)) {
      const values = variables.get(name) ?? [];
      if (values.length === 0) variables.set(name, values);
      // Anything else is an error only if a formula looks at it.
      values[state] = isValue(record[name]) ? normalized(record[name]) : undefined;
    }
  }
  const predicates = new Map(
    [...variables].map(([name, values]) => [name, { arity: 0, holds: (state: number) => values[state] === true }]),
  );
  return E.right({
    length: count - 1,
    variables,
    predicates,
    functions: new Map(),
    domains: new Map(),
    line: (state) => lines?.[state],
  });
}

export function toInterval(trace: Trace, budget: Budget): Checked<Interval> {
  if (Array.isArray(trace)) return stateInterval(trace.length, (state) => E.right(trace[state]));
  if (typeof trace === 'string' && /^\s*[{[]/.test(trace)) {
    const texts = splitLines(trace);
    const lines: number[] = [];
    for (let i = 0; i < texts.length; i++) if (texts[i].trim() !== '') lines.push(i + 1);
    const stateAt = (state: number): Checked<unknown> => readJson(texts[lines[state] - 1], lines[state]);
    if (
      syntaxOf(trace) === 'json-lines'
        ? !E.exists(isHistoryEntry)(stateAt(0))
        : !/"invoke"|:invoke/.test(trace.slice(0, 10_000))
    )
      return stateInterval(lines.length, stateAt, lines);
  }
  return E.flatMap(trusted(trace as History | string), (history) =>
    hasLists(history) ? refuse('formulas have no atoms for lists') : E.right(historyInterval(history, budget)),
  );
}
