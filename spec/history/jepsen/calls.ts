// What Jepsen's entries mean: each process invokes an operation, and its next entry says how that ended.
import * as E from 'fp-ts/lib/Either.js';
import { Column, NONE } from '../../columns.js';
import { type Checked, refuse } from '../../errors.js';
import { type Entries, INFO, INVOKE, NEMESIS, OK } from './entries.js';

/** The operations of a log, in the order of their invocations. */
export interface Calls {
  readonly entries: Entries;
  /** The entry that invokes each. Where the log has none, its completion stands for it. */
  readonly invocation: Int32Array;
  /** The entry that completes it, or `NONE`. */
  readonly completion: Int32Array;
  /** The place of each entry in the run, from 0. */
  readonly place: Int32Array;
}

/** An operation that is `OK` took effect, and one that is `FAIL` did not. Of one that is `INFO`, nobody knows. */
export const outcomeOf = ({ entries, completion }: Calls, call: number): number =>
  completion[call] === NONE ? INFO : entries.type.data[completion[call]];

export const anySucceeded = (calls: Calls): boolean =>
  calls.invocation.some((_, call) => outcomeOf(calls, call) === OK);

export const lacksInvocations = ({ invocation, completion }: Calls): boolean =>
  invocation.some((entry, call) => entry === completion[call]);

export const mismatch = (entries: Entries, invocation: number, completion: number, how: string): Checked<never> =>
  entries.refuse(
    completion,
    `this completes another operation than line ${entries.line.data[invocation]} invokes: ${how}`,
  );

export function callsOf(entries: Entries, sequence: Int32Array): Checked<Calls> {
  const { type, line } = entries;
  const [process, f] = [entries.process.done(), entries.f.data];
  const [invocation, completion, place] = [new Column(), new Column(), new Int32Array(sequence.length)];
  /** For each process that has invoked anything, its open call or `NONE`. */
  const open = new Map<number, number>();
  /** The open calls of a log that names no processes. */
  const anonymous: number[] = [];
  const named = process.some((each) => each !== NONE);
  const sameName = (a: number, b: number): boolean => f[a] === f[b] || f[a] === 0 || f[b] === 0;
  const add = (entry: number, end: number): number => {
    completion.push(end);
    return invocation.push(entry);
  };

  for (let at = 0; at < sequence.length; at++) {
    const entry = sequence[at];
    const who = process[entry];
    place[entry] = at;
    if (type.data[entry] === NEMESIS) continue;
    if (named && who === NONE) return entries.refuse(entry, "'process' is missing, which other entries have");
    let call = open.get(who);
    if (type.data[entry] === INVOKE) {
      if (call !== undefined && call !== NONE)
        return entries.refuse(
          entry,
          `process ${who} invokes again, while its operation of line ${line.data[invocation.data[call]]} is open`,
        );
      open.set(who, named ? add(entry, NONE) : NONE);
      if (!named) anonymous.push(add(entry, NONE));
      continue;
    }
    if (anonymous.length > 0) {
      const [match, rival] = anonymous.filter((each) => sameName(invocation.data[each], entry));
      if (rival !== undefined) {
        const lines = [match, rival].map((each) => line.data[invocation.data[each]]).join(' or ');
        return entries.refuse(entry, `'process' is missing, so this could complete the operation of line ${lines}`);
      }
      [call] = anonymous.splice(Math.max(0, anonymous.indexOf(match)), 1);
    }
    // Once a process has logged an invocation, a missing one is a sign of damage.
    if (call === NONE)
      return entries.refuse(
        entry,
        named
          ? `process ${who} completes an operation that it did not invoke`
          : 'this completes an operation that nobody invoked',
      );
    if (call === undefined) add(entry, entry);
    else {
      const invoking = invocation.data[call];
      if (!sameName(invoking, entry)) return mismatch(entries, invoking, entry, 'its name differs');
      completion.data[call] = entry;
      open.set(who, NONE);
    }
  }
  if (invocation.length === 0) return refuse('the history is empty: it has no operations', 1);
  return E.right({ entries, invocation: invocation.done(), completion: completion.done(), place });
}
