import { type Event, isRelay, programOrder } from './program.js';

/**
 * The witness of SRS's Theorem 3: an interleaving of the programs that has the relays in their memory order. Under the
 * ordered pair condition it has the same outcome (Theorem 13). The printed proof leaves out the processors without relays.
 */
export function interleaving(order: readonly Event[]): Event[] {
  const program = order.toSorted((a, b) => a.id - b.id);
  const relays = order.filter(isRelay);
  const blocks = relays.map((relay) => {
    const isLast = !relays.some((other) => programOrder(relay, other));
    return program.filter((event) => event.thread === relay.thread && (isLast || event.index <= relay.index));
  });
  return [...new Set([...blocks.flat(), ...program])];
}
