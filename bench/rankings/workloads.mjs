// The papers' benchmarks, reduced to the addresses that they read and write.
import { MISS } from './tools.mjs';

const read = (address) => ({ address, write: false });
const write = (address) => ({ address, write: true });
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

/** Little happens between the accesses of a data structure, so the TM's own steps and misses count. */
const TIGHT = { work: 2, backoff: 100, miss: MISS };

/** A bucket's head and a node. Half of the transactions change the bucket. */
export const hashTable = (buckets) => ({
  ...TIGHT,
  ops: 3,
  draw(random) {
    const head = 2 * random.below(buckets);
    return [read(head), read(head + 1), ...(random.below(2) ? [write(head)] : [])];
  },
});

/** The key and a link of each node on a path from the root. An update changes the last two links. */
export const tree = (depth, updates) => ({
  ...TIGHT,
  ops: 2 * depth + 2,
  draw(random) {
    const leaf = 2 ** (depth - 1) + random.below(2 ** (depth - 1));
    const path = times(depth, (level) => 4 * (leaf >> (depth - 1 - level)));
    const changes = random.uniform() < updates ? path.slice(-2).map((node) => write(node + 1)) : [];
    return [...path.flatMap((node) => [read(node), read(node + 1)]), ...changes];
  },
});

/** Natarajan and Mittal, section VII-A: all read the table's size, which shares a stripe with its count of elements. */
export const countedTable = (updates) => ({
  ...TIGHT,
  work: 20,
  ops: 6,
  draw(random) {
    const [size, count, head] = [0, 1, 16 * (1 + random.below(100_000))];
    const changes = random.uniform() < updates ? [write(head), read(count), write(count)] : [];
    return [read(size), read(head), read(head + 1), ...changes];
  },
});

/** Dice and Shavit, Figure 5: 32 neighbouring locations are read and then written. */
export const randomArray = {
  ...TIGHT,
  ops: 64,
  draw(random) {
    const first = random.below(60_000);
    return [...times(32, (i) => read(first + i)), ...times(32, (i) => write(first + i))];
  },
};

/**
 * Leung, Chen and Huang, Table II. An address is even in the first view and odd in the second. The work is what their
 * Tables III and V give for an access at quota 1, where no TM runs: 275 and 1,440 cycles.
 */
const VIEWS = [
  { size: 256, reads: 80, writes: 20, work: 69 },
  { size: 16_384, reads: 10, writes: 10, work: 360 },
];

export const eigenbench = {
  ...TIGHT,
  threads: 16,
  ops: 120,
  draw(random, thread) {
    const view = random.below(2);
    const { size, reads, writes, work } = VIEWS[view];
    const shared = () => 2 * random.below(size) + view;
    const own = () => 2 * (16_384 + 1024 * thread + random.below(1024)) + view;
    return [
      ...times(reads, () => read(shared())),
      ...times(writes, () => write(shared())),
      ...times(10, () => read(own())),
      ...times(10, () => write(own())),
    ]
      .map((access) => [random.uniform(), access])
      .sort(([a], [b]) => a - b)
      .map(([, access]) => ({ ...access, work }));
  },
};
