// From a run of the automata to a program and a schedule, for the plain machine to run.
import { actorOf, choiceOf, type Move, type System } from '../../../hw/machine/system.js';
import type { Event, Key } from '../../../spec/history/history.js';
import type { Op, Program } from '../../questions/tm/clients/program.js';
import type { Network } from '../automaton.js';
import type { Label } from '../search/graph.js';

/** The largest value that a program can spell. */
const MAX_VALUE = 1e9 - 1;

/** The same run, with each thread in the place that it had at the start. */
export function unpermuted(labels: readonly Label[]): Label[] {
  let threads = labels[0]?.order.toSorted((a, b) => a - b);
  return labels.map((label) => {
    const thread = threads[label.thread];
    threads = label.order.map((old) => threads[old]);
    return { ...label, thread };
  });
}

/** The calls of a run. `first` has the values of the first state. Values with different names are different. */
export function programOf(
  network: Network,
  keys: readonly Key[],
  first: Label,
  labels: readonly Label[],
): Program | undefined {
  const program = Array.from(
    { length: network.clients },
    (): { ops: Op[]; readOnly: boolean; aborts?: boolean }[] => [],
  );
  const constants = first.names.flat();
  let fresh = 0;
  const unused = (): number => (constants.includes(++fresh) ? unused() : fresh);
  /** For each sort, the value of each name. */
  let values = new Map(network.keys.map((sort, key) => [sort, [...first.names[key]]]));
  for (const { thread, events, names } of labels) {
    const named = (key: number, name?: number): number => {
      const known = values.get(network.keys[key]) as number[];
      if (name !== undefined) known[name] ??= unused();
      return name === undefined ? unused() : known[name];
    };
    for (const { type, key = 0, value, readOnly = false } of events) {
      if (type === 'begin') program[thread].push({ ops: [], readOnly });
      const txn = program[thread][program[thread].length - 1];
      const written = txn.ops.findLastIndex((op) => op.type === 'write' && op.key === keys[key]);
      if (type === 'read') txn.ops.push({ type, key: keys[key] });
      if (type === 'write') txn.ops.push({ type, key: keys[key], value: named(key, value) });
      if (type === 'chosen') txn.ops[written] = { type: 'write', key: keys[key], value: named(key, value) };
      if (type === 'tryAbort') txn.aborts = true;
    }
    values = new Map(network.keys.map((sort, key) => [sort, names[key].map((name) => named(key, name))]));
  }
  const spelt = program
    .flat()
    .every(({ ops }) => ops.every((op) => op.type === 'read' || (op.value >= 0 && op.value <= MAX_VALUE)));
  return spelt ? program : undefined;
}

/** Whether a step of the plain machine, in words, has executed an instruction. */
export const executes = (action: string): boolean => action !== '' && !action.startsWith('block on ');

const isAnswer = ({ type }: { readonly type: string }): boolean => ['value', 'committed', 'aborted'].includes(type);

/**
 * The moves that take the plain machine through each part of a run, as far as it can follow. The two agree on
 * instructions and on answers, but not on how they group the calls that take no step.
 */
export function schedulesOf(system: System<Event>, threads: number, parts: readonly (readonly Label[])[]): Move[][] {
  let state = system.initial;
  let lost = false;
  /** For each thread, how many answers the plain machine is behind. */
  const owed = Array<number>(threads).fill(0);
  return parts.map((labels) => {
    const schedule: Move[] = [];
    for (const { thread, move: own, events, stuck } of labels) {
      const actor = own || stuck ? thread : threads + thread;
      owed[thread] += events.filter(isAnswer).length;
      for (let due = !own || own.choice !== undefined; !lost && (due || owed[thread] > 0); ) {
        const moves = system.moves(state).filter((move) => actorOf(move) === actor);
        const move = moves.find((each) => choiceOf(each) === own?.choice) ?? moves[0];
        lost = move === undefined && !stuck;
        if (move === undefined) break;
        const next = new Int32Array(state.length);
        due &&= !executes(system.describe(state, move));
        owed[thread] -= system.step(state, move, next).filter(isAnswer).length;
        schedule.push(move);
        state = next;
        lost = schedule.length > 10 * labels.length;
      }
    }
    return schedule;
  });
}
