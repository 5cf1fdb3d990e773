// What a memory model allows, by trying every memory order. enumerate.ts finds the same outcomes much faster.
import { permutations } from '../criteria/enumerate.js';
import type { MemoryModel } from './axioms.js';
import type { Execution } from './execution.js';
import {
  type Access,
  conflicting,
  type Event,
  eventsOf,
  isRelay,
  type Program,
  programOrder,
  reads,
  writes,
} from './program.js';
import { mayFollow } from './relays.js';

export function isMemoryOrder(model: MemoryModel, program: Program, order: readonly Event[]): boolean {
  const relays = order.filter(isRelay);
  return (
    relays.every((relay, at) => mayFollow(model, program, relays.slice(0, at), relay)) &&
    order.every((a, at) =>
      order.slice(at + 1).every((b) => !model.axioms.some((axiom) => axiom.orders(b, a, { program, relays }))),
    )
  );
}

/** The value axiom: each load reads the latest of the stores that it can see. */
export function executionOf({ forwarding }: Pick<MemoryModel, 'forwarding'>, order: readonly Event[]): Execution {
  const source = (load: Event): Access | undefined =>
    order.findLast(
      (store, at): store is Access =>
        writes(store) &&
        conflicting(store, load) &&
        (at < order.indexOf(load) || (forwarding === true && programOrder(store, load))),
    );
  return { order, readsFrom: new Map(order.filter(reads).map((load) => [load, source(load)])) };
}

export function* definedExecutions(model: MemoryModel, program: Program): Generator<Execution> {
  for (const order of permutations(eventsOf(program)))
    if (isMemoryOrder(model, program, order)) yield executionOf(model, order);
}
