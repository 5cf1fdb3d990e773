// A long Jepsen log is solved as columns. Only the few transactions that refute it become a history, which is then decided
// and explained like any other.

import { NONE } from '../../columns.js';
import type { Criterion } from '../../criteria/definitions.js';
import type { History, Transaction, TxId } from '../../history/history.js';
import { READ } from '../../history/jepsen/parts.js';
import { Table } from '../../history/jepsen/table.js';
import type { Budget } from '../budget.js';
import { decide, type Proof } from '../decide.js';
import { type BadPrefix, shortestBadPrefix } from '../prefixes.js';
import { RULES } from '../problem.js';
import { solveNumbered } from '../solve.js';
import { validate } from '../validate.js';
import type { Violation } from '../violation.js';
import { numberedOf, Pairs } from './versions.js';

/**
 * The suspects, and all that could explain their reads: who wrote a value that they read, or used a list that they did.
 * Whatever else those others did is left out, which only makes a criterion easier to meet.
 */
export function excerptOf(table: Table, suspects: readonly TxId[]): History {
  const { parts, lists, source } = table;
  const whole = new Set(suspects.map((id) => table.indexOf(id)));
  const wanted = new Pairs();
  const codeOf = (part: number): number => (lists ? 0 : parts.whole(part));
  for (const t of whole)
    for (let part = parts.first.data[source[t]]; part < parts.first.data[source[t] + 1]; part++)
      if (lists || parts.kind.data[part] <= READ) wanted.of(parts.key.data[part], codeOf(part));
  const chosen: number[] = [];
  for (let t = 0; t < table.length; t++) {
    let relevant = whole.has(t);
    for (let part = parts.first.data[source[t]]; !relevant && part < parts.first.data[source[t] + 1]; part++)
      relevant = (lists || parts.kind.data[part] > READ) && wanted.find(parts.key.data[part], codeOf(part)) !== NONE;
    if (relevant) chosen.push(t);
  }
  const keys = new Set(Array.from(wanted.keys.done(), (key) => parts.keys[key]));
  return table.history(chosen, (t): Transaction => {
    const transaction = table.at(t);
    const accesses = transaction.accesses.filter(
      ({ type, key }) => whole.has(t) || (keys.has(key) && (lists || type !== 'read')),
    );
    return { ...transaction, accesses };
  });
}

/** The log as it was before a time. */
function until({ calls, lists, init, start }: Table, time: number): Table {
  const count = start.findLastIndex((each) => each < time) + 1;
  const completion = calls.completion.slice(0, count).map((entry) => (calls.place[entry] < time ? entry : NONE));
  return new Table({ ...calls, invocation: calls.invocation.subarray(0, count), completion }, lists, init);
}

/** How many events the history of the whole log has before a time. */
function eventsBefore(table: Table, time: number): number {
  const { parts, source } = table;
  let count = 0;
  for (let t = 0; t < table.length && table.start[t] <= time; t++) {
    count += table.end[t] < time ? 4 : 3;
    for (let part = parts.first.data[source[t]]; part < parts.first.data[source[t] + 1]; part++)
      if (parts.kind.data[part] > READ || table.status(t) === 'committed') count += 2;
  }
  return count;
}

type Level = Exclude<Criterion, 'tms2' | 'conflict-opacity'>;

/** A violation comes with the history that its `event` is in. */
type Finding = Proof | { readonly violation: Violation; readonly history: History };

function solveColumns(table: Table, criterion: Level, budget: Budget): Finding {
  const decided = (history: History): Finding => {
    const result = decide(history, criterion, budget);
    return 'order' in result ? result : { violation: result, history };
  };
  // Most logs that are asked about read uncommitted are read committed.
  const rules = RULES[criterion === 'read-uncommitted' ? 'read-committed' : criterion];
  const problem = numberedOf(table, rules, budget);
  let refuted: Finding | undefined;
  const refutes = (suspects: readonly TxId[]): boolean => {
    const found = decided(excerptOf(table, suspects));
    if ('violation' in found) refuted = found;
    return refuted !== undefined;
  };
  const solution = problem && solveNumbered(problem, rules, budget, { refutes });
  if (solution && 'order' in solution) {
    validate(table, table, rules, solution);
    return solution;
  }
  if (solution && !refuted) refutes(solution.suspects);
  return refuted ?? decided(table.history());
}

export function decideLong(table: Table, criterion: Level, budget: Budget): Proof | Violation {
  const whole = solveColumns(table, criterion, budget);
  if (!('violation' in whole)) return whole;
  if (criterion !== 'opacity') return whole.violation;
  // A Jepsen log can go wrong only at a completion, and an earlier one than this may have done so already.
  const { length } = table.calls.place;
  const bad = shortestBadPrefix<BadPrefix & { violation: Violation }>(length, (time) => {
    const found = time === length ? whole : solveColumns(until(table, time), criterion, budget);
    if (!('violation' in found)) return [];
    const { tx } = found.history.events[found.violation.event?.index ?? 0];
    const end = table.end[table.indexOf(tx)] + 1;
    return { length: end, guess: end, violation: found.violation };
  });
  const { violation, length: end } = bad as NonNullable<typeof bad>;
  return { ...violation, event: violation.event && { ...violation.event, index: eventsBefore(table, end - 1) } };
}
