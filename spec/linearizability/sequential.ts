// Sequential consistency. Unlike linearizability it cannot be decided key by key, and no return is the first to go wrong.
import { Bits, backtrack } from '../deciders/backtrack.js';
import type { Budget } from '../deciders/budget.js';
import { decide } from '../deciders/decide.js';
import { insist } from '../deciders/validate-order.js';
import type { Violation } from '../deciders/violation.js';
import { isValue } from '../history/formats/value.js';
import type { Event, History, Value } from '../history/history.js';
import { keyOf } from '../history/jepsen/parts.js';
import { linearize } from './decide.js';
import { isSequential } from './definition.js';
import { canonical, type Operation, perform, type SequentialObject } from './operation.js';
import { idsOf, showOperation, some } from './violation.js';

const CLAUSE = "some order of the operations keeps each process's own, and the object returns in it what was observed";

/** Each operation on a register as a transaction. A cas that failed has no such form, and is left out. */
function asTransactions(operations: readonly Operation[], initial: unknown): History {
  const scalar = (value: unknown): Value => (isValue(value) && typeof value !== 'string' ? value : keyOf(value));
  const timed = operations.flatMap((operation) => {
    const { id, process, f, input, output, invoked, returned, line = 0, key = 'register' } = operation;
    const tx = id as number;
    const read = (value: unknown): Event[] => [
      { type: 'read', tx, key },
      { type: 'value', tx, value: scalar(value) },
    ];
    const write = (value: unknown): Event[] => [
      { type: 'write', tx, key, value: scalar(value) },
      { type: 'ok', tx },
    ];
    const reads = f === 'read' || f === 'get';
    if (reads ? returned === undefined : output === false) return [];
    const [old, value] = f === 'cas' ? (input as unknown[]) : [];
    const body = reads ? read(output) : f === 'cas' ? [...read(old), ...write(value)] : write(input);
    const events: Event[] = [{ type: 'begin', tx, process }, { type: 'ok', tx }, ...body, { type: 'tryCommit', tx }];
    const ending =
      returned === undefined ? [] : [{ event: { type: 'committed', tx } as Event, time: returned + 0.5, line }];
    return [...events.map((event) => ({ event, time: invoked, line })), ...ending];
  });
  timed.sort((a, b) => a.time - b.time);
  const init = new Map(operations.map(({ key = 'register' }) => [key, scalar(initial)]));
  return { init, events: timed.map(({ event }) => event), lines: timed.map(({ line }) => line) };
}

/** Interleaves the processes, the earliest return first. Returns the order, or else those who were stuck in the longest. */
export function interleave<State>(
  given: readonly Operation[],
  object: SequentialObject<State>,
  budget: Budget,
): Operation[] | { readonly stuck: Operation[] } {
  const end = ({ returned }: Operation): number => returned ?? Number.MAX_VALUE;
  const all = given
    .filter((each) => each.returned !== undefined || !object.observes?.(each))
    .sort((a, b) => end(a) - end(b));
  const states = new Map(all.map(({ key }) => [key, object.initial]));
  const [placed, order] = [new Bits(all.length), [] as Operation[]];
  let missing = all.filter(({ returned }) => returned !== undefined).length;
  let furthest = { missing: Infinity, stuck: [] as Operation[] };

  function* moves(): Generator<void> {
    const firsts = new Map<number | undefined, number>();
    const open = [...all.keys()].filter((i) => {
      const { process, invoked } = all[i];
      if (placed.has(i)) return false;
      if (!firsts.has(process)) firsts.set(process, end(all[i]));
      return process === undefined || invoked <= (firsts.get(process) as number);
    });
    budget.spend(open.length + (all.length >> 3));
    if (missing < furthest.missing)
      furthest = { missing, stuck: open.map((i) => all[i]).filter(({ returned }) => returned !== undefined) };
    const after = (i: number): ReturnType<typeof perform<State>> =>
      perform(object, states.get(all[i].key) as State, all[i]);
    const observer = open.find((i) => object.observes?.(all[i]) && after(i));
    for (const i of observer === undefined ? open : [observer]) {
      const [{ key, returned }, next] = [all[i], after(i)];
      if (!next) continue;
      const before = states.get(key) as State;
      states.set(key, next.state);
      placed.flip(i);
      order.push(all[i]);
      if (returned !== undefined) missing--;
      yield;
      if (returned !== undefined) missing++;
      order.pop();
      placed.flip(i);
      states.set(key, before);
    }
  }

  const key = (): string => `${placed} ${canonical([...states.values()].map((state) => object.key?.(state) ?? state))}`;
  return backtrack({ solved: () => missing === 0, key, moves }, budget) ? order : furthest;
}

const REGISTER_CALLS = ['read', 'write', 'cas', 'get', 'put'];

/** Each operation has an id. `registers`: every key of the object is a register, if only such calls are made of it. */
export function sequence<State>(
  operations: readonly Operation[],
  object: SequentialObject<State>,
  registers: boolean,
  budget: Budget,
): { order: number[]; committed: number[] } | Violation {
  const byId = new Map(operations.map((each) => [each.id, each]));
  const proof = (order: readonly Operation[]): { order: number[]; committed: number[] } => {
    const placed = new Set(order);
    const whole =
      placed.size === order.length && operations.every((each) => each.returned === undefined || placed.has(each));
    insist(whole && isSequential(order, object), 'a sequential order');
    const ids = order.map(({ id }) => id as number);
    return { order: ids, committed: ids };
  };
  const ordered = (ids: readonly number[]): Operation[] => ids.map((id) => byId.get(id) as Operation);

  const linear = budget.attempt(200 * operations.length + 100_000, (part) => linearize(operations, object, part));
  if (linear && 'order' in linear) return proof(ordered(linear.order));
  if (registers && operations.every(({ f }) => REGISTER_CALLS.includes(f))) {
    const exact = !operations.some(({ f, output }) => f === 'cas' && output === false);
    const quick = exact
      ? undefined
      : budget.attempt(1000 * operations.length, (part) => interleave(operations, object, part));
    if (Array.isArray(quick)) return proof(quick);
    const found = decide(asTransactions(operations, object.initial), 'sequential', budget);
    if (!('order' in found)) return { ...found, clause: CLAUSE };
    if (exact) return proof(ordered(found.order));
  }
  const found = interleave(operations, object, budget);
  if (Array.isArray(found)) return proof(found);
  const details = some(found.stuck.map(showOperation)).map(
    (each) => `The order that gets furthest cannot go on with ${each}.`,
  );
  return {
    clause: CLAUSE,
    core: idsOf(found.stuck),
    refutation: { kind: 'search', reason: 'every order of the operations was ruled out by search', details },
  };
}
