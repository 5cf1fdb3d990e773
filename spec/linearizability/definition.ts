// Linearizability (Herlihy and Wing), by trying every order.
import { permutations, some } from '../criteria/enumerate.js';
import { type Operation, perform, type SequentialObject } from './operation.js';

/** It respects real time, and the object, run in this order, returns what was observed. */
export function isLinearization<State>(order: readonly Operation[], object: SequentialObject<State>): boolean {
  const states = new Map<string | undefined, State>();
  let latest = -Infinity;
  return order.every((operation) => {
    const { key, invoked, returned = Infinity } = operation;
    const after = perform(object, states.has(key) ? (states.get(key) as State) : object.initial, operation);
    latest = Math.max(latest, invoked);
    return after && states.set(key, after.state) && latest <= returned;
  });
}

/** Some order of the operations that returned, and of any of those that did not, is a linearization. */
export const linearizable = <State>(operations: readonly Operation[], object: SequentialObject<State>): boolean =>
  some(permutations(operations), (order) =>
    isLinearization(order.slice(0, order.findLastIndex(({ returned }) => returned !== undefined) + 1), object),
  );

/** It keeps the order of each process, and the object, run in this order, returns what was observed. */
export function isSequential<State>(order: readonly Operation[], object: SequentialObject<State>): boolean {
  const states = new Map<string | undefined, State>();
  const latest = new Map<number | undefined, number>();
  return order.every((operation) => {
    const { key, process, invoked, returned = Infinity } = operation;
    const after = perform(object, states.has(key) ? (states.get(key) as State) : object.initial, operation);
    latest.set(process, Math.max(latest.get(process) ?? -Infinity, invoked));
    return (
      after && states.set(key, after.state) && (process === undefined || (latest.get(process) as number) <= returned)
    );
  });
}

/** Sequential consistency (Lamport): as linearizability, with the order of each process in place of real time. */
export const sequential = <State>(operations: readonly Operation[], object: SequentialObject<State>): boolean =>
  some(permutations(operations), (order) =>
    isSequential(order.slice(0, order.findLastIndex(({ returned }) => returned !== undefined) + 1), object),
  );
