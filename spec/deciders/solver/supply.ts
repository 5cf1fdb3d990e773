// Read committed on registers. A transaction can commit once every version that it read has been written, and to let it
// never harms another. So one greedy pass decides, however values repeat.
import { row, transposed } from '../../columns.js';
import type { Budget } from '../budget.js';
import type { Solution } from '../problem.js';
import { type Numbered, sizeOf } from './numbered.js';

export function solveBySupply(problem: Numbered, budget: Budget): Solution {
  const { id, status, reads, writes, keyOf, initial, flawed } = problem;
  budget.spend(sizeOf(problem));
  const written = new Uint8Array(keyOf.length);
  for (const version of initial) written[version] = 1;
  const readers = transposed(reads, keyOf.length);
  /** For each transaction, how many of its reads are not supplied yet; and one more until its turn has come. */
  const lacking = Int32Array.from(id, (_, t) => (flawed.has(t) ? 2 : 1));
  for (let t = 0; t < id.length; t++)
    for (let read = reads.first[t]; read < reads.first[t + 1]; read++) lacking[t] += 1 - written[reads.items[read]];

  const order: number[] = [];
  for (let turn = 0, next = 0; turn < id.length; turn++) {
    if (--lacking[turn] === 0) order.push(turn);
    for (; next < order.length; next++) {
      for (let write = writes.first[order[next]]; write < writes.first[order[next] + 1]; write++) {
        const version = writes.items[write];
        if (written[version]) continue;
        written[version] = 1;
        for (let i = readers.first[version]; i < readers.first[version + 1]; i++)
          if (--lacking[readers.items[i]] === 0) order.push(readers.items[i]);
      }
    }
  }

  const stuck = lacking.findIndex((count, t) => count > 0 && status[t] === 'committed');
  if (stuck < 0) return { order: order.map((t) => id[t]), committed: order.map((t) => id[t]) };
  // Each of these waits for a version that only others of them write.
  const [waiting, writers] = [new Set([stuck]), transposed(writes, keyOf.length)];
  const awaited = new Set<number>();
  for (const t of waiting) {
    const version = flawed.has(t) ? undefined : row(reads, t).find((each) => !written[each]);
    if (version !== undefined && !awaited.has(version) && awaited.add(version))
      for (const writer of row(writers, version)) waiting.add(writer);
  }
  return { suspects: [...waiting].map((t) => id[t]) };
}
