// How often each cell is written, under a steady workload. It follows the mover's copies, so it costs nothing for a write.
import type { Scheme } from './scheme.js';

export interface Wear {
  /** The writes to the most worn cell, which decide the memory's life. */
  readonly most: number;
  /** The writes to all cells, those of moves included. */
  readonly total: number;
}

/** Line i takes `shares[i]` of the `writes`, and there is a move after every `threshold` of them. */
export function wearOf(scheme: Scheme, shares: Float64Array, writes: number, threshold: number): Wear {
  const [wear, share, since] = [0, 0, 0].map(() => new Float64Array(scheme.cells));
  let { registers } = scheme;
  for (const [line, own] of shares.entries()) share[scheme.place(line, registers)] = own;
  /** Brings a cell's count up to date, and takes its line away. */
  const lift = (cell: number, now: number): number => {
    const own = share[cell];
    wear[cell] += own * (now - since[cell]);
    share[cell] = 0;
    return own;
  };
  for (let now = threshold; now < writes; now += threshold) {
    const copies = scheme.copies(registers);
    const lifted = copies.map(([from]) => lift(from, now));
    for (const [i, [, to]] of copies.entries()) {
      [share[to], since[to]] = [lifted[i], now];
      wear[to]++;
    }
    registers = scheme.after(registers);
  }
  for (const cell of wear.keys()) lift(cell, writes);
  return { most: wear.reduce((a, b) => Math.max(a, b)), total: wear.reduce((a, b) => a + b) };
}
