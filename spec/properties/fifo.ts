// The producer/consumer queue of El-kustaban, Moszkowski and Cau, seen through a history.
import { permutations, some } from '../criteria/enumerate.js';
import {
  completions,
  type History,
  type Key,
  precedes,
  type Transaction,
  transactions,
  type Value,
} from '../history/history.js';

export const slot = (index: number): Key => `slot${index}`;
const isSlot = (key: Key): boolean => /^slot\d+$/.test(key);

type QueueOp = { readonly type: 'produce' | 'consume'; readonly item: Value };

/** A producer writes a slot; a consumer reads one and writes none. One that found the queue full or empty does neither. */
export function queueOp({ accesses }: Transaction): QueueOp | undefined {
  const last = accesses.findLast(({ key }) => isSlot(key));
  return last && { type: last.type === 'write' ? 'produce' : 'consume', item: last.value };
}

function legal(serial: readonly Transaction[]): boolean {
  const count = { produce: 0, consume: 0 };
  return serial.every((t, at) => {
    const op = queueOp(t);
    return (
      op?.item === ++count[op?.type ?? 'produce'] &&
      count.consume <= count.produce &&
      !serial.slice(at).some((u) => precedes(u, t))
    );
  });
}

/** In some order that respects real time, producers put in 1, 2, 3 and so on, and consumers take them out in that order. */
export const fifo = (history: History): boolean =>
  some(completions(transactions(history)), (completion) =>
    some(permutations(completion.filter((t) => t.status === 'committed' && queueOp(t))), legal),
  );
