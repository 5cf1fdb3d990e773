// How often transactions that share no data collide in a tagless table, if they advance in lock step (section 3).

interface Load {
  /** C */
  readonly transactions: number;
  /** W, the blocks that each writes. */
  readonly writes: number;
  /** Alpha, the blocks that it reads before each write. */
  readonly reads: number;
}

/** Equation 8. It counts colliding pairs of accesses, so it is an upper bound on the risk and can pass 1. */
export const expectedCollisions = ({ transactions, writes, reads }: Load, entries: number): number =>
  (transactions * (transactions - 1) * (1 + 2 * reads) * writes ** 2) / (2 * entries);

function product(a: readonly number[], b: readonly number[]): number[] {
  const result = new Array<number>(a.length + b.length - 1).fill(0);
  for (const [i, x] of a.entries()) for (const [j, y] of b.entries()) result[i + j] += x * y;
  return result;
}

/**
 * Ours: the exact chance of any collision. There is none when the sets of written entries are disjoint, and each read
 * misses those of the others. The sum is over how many entries are written in all.
 */
export function collisionRisk({ transactions, writes, reads }: Load, entries: number): number {
  // ways[i] is the Stirling number S(W, i) over N^(W - i), a scale at which nothing overflows.
  let ways = [1];
  for (let w = 0; w < writes; w++) ways = [...ways, 0].map((x, i, old) => (x * i) / entries + (old[i - 1] ?? 0));
  let [safe, distinct] = [0, 1];
  for (let written = 0; written <= Math.min(transactions * writes, entries); written++) {
    const one = ways.slice(0, written + 1).map((x, own) => x * (1 - (written - own) / entries) ** (reads * writes));
    let all = [1];
    for (let k = 0; k < transactions; k++) all = product(all, one);
    safe += distinct * all[written];
    distinct *= 1 - written / entries;
  }
  return 1 - safe;
}
