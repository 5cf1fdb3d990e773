// Another writer of a key comes before the source of a read, or after the reader. Where the graph already rules one of
// those out, the other is certain. This only spares the search work, so it may overlook what lies far apart.
import { row } from '../../columns.js';
import type { Budget } from '../budget.js';
import type { OrderedGraph } from './order.js';
import { INITIAL, type Polygraph, UNSURE } from './polygraph.js';

const MAX_WORDS = 2 ** 23;
const NEARBY_WRITERS = 32;

/** Which nodes each one reaches, among those that follow it closely in the order: a band of the transitive closure. */
export class Reachability {
  private readonly width: number;
  private readonly rows: Int32Array;

  constructor(
    private readonly graph: OrderedGraph,
    maxWords = MAX_WORDS,
  ) {
    const count = graph.nodeAt.length;
    this.width = Math.max(2, Math.min((count >> 5) + 1, Math.floor(maxWords / count)));
    this.rows = new Int32Array(count * this.width);
  }

  /** Row i starts with the word that holds bit i. Returns the work done. */
  compute(): number {
    const { rows, width, graph } = this;
    const { nodeAt, position, lastOut, earlierOut, to } = graph;
    const words = (nodeAt.length >> 5) + 1;
    let work = 0;
    rows.fill(0);
    for (let i = nodeAt.length - 1; i >= 0; i--) {
      const successors: number[] = [];
      for (let edge = lastOut[nodeAt[i]]; edge >= 0; edge = earlierOut[edge]) successors.push(position[to[edge]]);
      const [own, end] = [i * width - (i >> 5), Math.min((i >> 5) + width, words)];
      rows[own + (i >> 5)] |= 1 << i;
      // The nearest first, since it often reaches the others.
      for (const j of successors.sort((a, b) => a - b)) {
        if (j >> 5 >= end || rows[own + (j >> 5)] & (1 << j)) continue;
        const other = j * width - (j >> 5);
        for (let w = j >> 5; w < end; w++) rows[own + w] |= rows[other + w];
        work += end - (j >> 5);
      }
    }
    return work >> 4;
  }

  reaches(from: number, to: number): boolean {
    const [i, j] = [this.graph.position[from], this.graph.position[to]];
    const word = (j >> 5) - (i >> 5);
    return j >= i && word < this.width && (this.rows[i * this.width + word] & (1 << j)) !== 0;
  }
}

/** How many of the sorted `items` have a key below `bound`. */
function countBelow<A>(items: readonly A[], key: (item: A) => number, bound: number): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (key(items[middle]) < bound) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Adds certain edges until there are no more. Returns a cycle, if they close one. */
export function prune(polygraph: Polygraph, budget: Budget): number[] | undefined {
  const { graph, commits, count } = polygraph;
  const { reads, writes, keyOf, initial } = polygraph.problem;
  const reachability = new Reachability(graph);
  const added = new Set<number>();
  const writersOf = initial.map((): number[] => []);
  const certain: { reader: number; read: number }[] = [];
  for (let t = 0; t < count; t++) {
    for (const version of commits[t] ? row(writes, t) : []) writersOf[keyOf[version]].push(t);
    for (let read = reads.first[t]; read < reads.first[t + 1] && polygraph.counts(t); read++)
      if (polygraph.source[read] !== UNSURE) certain.push({ reader: t, read });
  }
  const place = (t: number): number => graph.position[polygraph.commit(t)];
  const isNew = (from: number, to: number): boolean => {
    const pair = from * graph.nodeAt.length + to;
    return !reachability.reaches(from, to) && !added.has(pair) && Boolean(added.add(pair));
  };

  for (let known = -1; known < added.size; ) {
    known = added.size;
    budget.spend(reachability.compute() + 8 * certain.length);
    for (const writers of writersOf) writers.sort((a, b) => place(a) - place(b));
    for (const { reader, read } of certain) {
      const [source, writers, reading] = [
        polygraph.source[read],
        writersOf[keyOf[reads.items[read]]],
        polygraph.reading(reader, read),
      ];
      const first = source === INITIAL ? 0 : countBelow(writers, place, graph.position[polygraph.entry(source)]);
      for (let i = first; i < Math.min(writers.length, first + NEARBY_WRITERS); i++) {
        const [writer, writing] = [writers[i], polygraph.commit(writers[i])];
        if (writer === source || writer === reader) continue;
        if (source !== INITIAL && !reachability.reaches(polygraph.entry(source), writing)) continue;
        const path = source === INITIAL ? undefined : ([polygraph.entry(source), writing] as const);
        if (isNew(reading, writing))
          polygraph.derive(reading, writing, { transactions: [reader, source, writer], path });
      }
      const last = source === INITIAL ? 0 : countBelow(writers, place, graph.position[reading]);
      for (let i = Math.max(0, last - NEARBY_WRITERS); i < last; i++) {
        const [writer, writing] = [writers[i], polygraph.commit(writers[i])];
        if (
          writer === source ||
          writer === reader ||
          !reachability.reaches(writing, reading) ||
          !isNew(writing, polygraph.entry(source))
        )
          continue;
        polygraph.derive(writing, polygraph.entry(source), {
          transactions: [reader, source, writer],
          path: [writing, reading],
        });
      }
    }
    const cycle = graph.sort();
    if (cycle) return cycle;
  }
  return undefined;
}
