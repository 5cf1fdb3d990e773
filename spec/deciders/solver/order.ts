// A directed graph that keeps a topological order of its nodes as edges come and go (Pearce and Kelly).
import { enlarged, NONE } from '../../columns.js';
import type { Budget } from '../budget.js';
import { Heap } from './heap.js';

export class OrderedGraph {
  /** Edges are numbered in the order of their arrival, and leave in the reverse. */
  edges = 0;
  from = new Int32Array(16);
  to = new Int32Array(16);
  /** Each node's newest edge out, and for each edge the one before it. Likewise for edges in. */
  lastOut = new Int32Array(16);
  earlierOut = new Int32Array(16);
  private lastIn = new Int32Array(16);
  private earlierIn = new Int32Array(16);
  /** Where each node would like to be, when edges leave a choice. */
  private readonly preference: number[] = [];
  position = new Int32Array(0);
  nodeAt = new Int32Array(0);
  private mark = new Int32Array(0);
  private arrival = new Int32Array(0);
  private visits = 0;

  constructor(
    private readonly budget: Budget,
    expectedEdges = 0,
  ) {
    if (expectedEdges > this.from.length)
      [this.from, this.to, this.earlierOut, this.earlierIn] = [0, 0, 0, 0].map(() => new Int32Array(expectedEdges));
  }

  addNode(preference: number): number {
    const node = this.preference.push(preference) - 1;
    if (node === this.lastOut.length) [this.lastOut, this.lastIn] = [this.lastOut, this.lastIn].map(enlarged);
    this.lastOut[node] = this.lastIn[node] = NONE;
    return node;
  }

  /** Adds an edge without a thought for the order, which `sort` then restores. */
  link(from: number, to: number): number {
    const edge = this.edges++;
    if (edge === this.from.length)
      [this.from, this.to, this.earlierOut, this.earlierIn] = [this.from, this.to, this.earlierOut, this.earlierIn].map(
        enlarged,
      );
    this.from[edge] = from;
    this.to[edge] = to;
    this.earlierOut[edge] = this.lastOut[from];
    this.earlierIn[edge] = this.lastIn[to];
    this.lastOut[from] = this.lastIn[to] = edge;
    return edge;
  }

  unlinkLast(): void {
    const edge = --this.edges;
    this.lastOut[this.from[edge]] = this.earlierOut[edge];
    this.lastIn[this.to[edge]] = this.earlierIn[edge];
  }

  /** Orders the nodes afresh. If that cannot be done, returns the edges of a short cycle. */
  sort(): number[] | undefined {
    const count = this.preference.length;
    this.budget.spend(count + this.edges);
    [this.position, this.nodeAt, this.mark, this.arrival] = [0, 0, 0, 0].map(() => new Int32Array(count));
    const waiting = new Int32Array(count);
    for (let edge = 0; edge < this.edges; edge++) waiting[this.to[edge]]++;
    const ready = new Heap(this.preference);
    for (let node = 0; node < count; node++) if (waiting[node] === 0) ready.push(node);
    let placed = 0;
    for (let node = ready.pop(); node !== undefined; node = ready.pop()) {
      this.nodeAt[placed] = node;
      this.position[node] = placed++;
      for (let edge = this.lastOut[node]; edge !== NONE; edge = this.earlierOut[edge]) {
        if (--waiting[this.to[edge]] === 0) ready.push(this.to[edge]);
      }
    }
    return placed < count ? this.cycleAmong(waiting) : undefined;
  }

  /** Every node that still waits has a predecessor that does, so a walk backward comes to a cycle. */
  private cycleAmong(waiting: Int32Array): number[] {
    const steps = new Map<number, number>();
    let node = waiting.findIndex((count) => count > 0);
    while (!steps.has(node)) {
      let edge = this.lastIn[node];
      while (waiting[this.from[edge]] === 0) edge = this.earlierIn[edge];
      steps.set(node, edge);
      node = this.from[edge];
    }
    // The newest edge of that cycle is the likeliest to be at fault, and to lie on a short one.
    let newest = steps.get(node) as number;
    for (let at = this.from[newest]; at !== node; at = this.from[steps.get(at) as number])
      newest = Math.max(newest, steps.get(at) as number);
    return [newest, ...(this.pathAmong(this.to[newest], this.from[newest], Infinity) ?? [])];
  }

  /** A shortest path over the edges numbered below `limit`, whatever the state of the order. */
  pathAmong(from: number, to: number, limit: number): number[] | undefined {
    return this.path(from, to, Infinity, limit);
  }

  /** A shortest path. It can only pass through the nodes that lie between its ends in the order. */
  pathBetween(from: number, to: number): number[] | undefined {
    return this.position[from] > this.position[to] ? undefined : this.path(from, to, this.position[to], Infinity);
  }

  /** Adds an edge, and reorders the nodes between its ends if it points backward. Or returns the path that it would close. */
  insert(from: number, to: number): number[] | undefined {
    const { position, nodeAt } = this;
    if (position[from] > position[to]) {
      const later = this.descendants(to, from, position[from], Infinity);
      if (this.mark[from] === this.visits) return this.trace(to, from);
      const earlier = this.ancestors(from, position[to]);
      const [first, second] = [earlier, later].map((nodes) => Int32Array.from(nodes, (node) => position[node]).sort());
      const nodes = [...first, ...second].map((at) => nodeAt[at]);
      for (const [i, at] of Int32Array.from([...first, ...second])
        .sort()
        .entries()) {
        nodeAt[at] = nodes[i];
        position[nodes[i]] = at;
      }
    }
    this.link(from, to);
    return undefined;
  }

  private path(from: number, to: number, horizon: number, limit: number): number[] | undefined {
    this.descendants(from, to, horizon, limit);
    return this.mark[to] === this.visits ? this.trace(from, to) : undefined;
  }

  private trace(from: number, to: number): number[] {
    const path: number[] = [];
    for (let node = to; node !== from; node = this.from[this.arrival[node]]) path.push(this.arrival[node]);
    return path.reverse();
  }

  /** Breadth first, up to position `horizon`, until `target` is met. */
  private descendants(start: number, target: number, horizon: number, limit: number): number[] {
    const { mark, position, arrival, lastOut, earlierOut, to } = this;
    const visit = ++this.visits;
    const found = [start];
    mark[start] = visit;
    let work = 0;
    for (let i = 0; i < found.length && mark[target] !== visit; i++) {
      for (let edge = lastOut[found[i]]; edge !== NONE; edge = earlierOut[edge], work++) {
        const node = to[edge];
        if (mark[node] === visit || position[node] > horizon || edge >= limit) continue;
        mark[node] = visit;
        arrival[node] = edge;
        found.push(node);
      }
    }
    this.budget.spend(work);
    return found;
  }

  private ancestors(start: number, horizon: number): number[] {
    const { mark, position, lastIn, earlierIn, from } = this;
    const visit = ++this.visits;
    const found = [start];
    for (const at of found) {
      for (let edge = lastIn[at]; edge !== NONE; edge = earlierIn[edge]) {
        if (mark[from[edge]] === visit || position[from[edge]] < horizon) continue;
        mark[from[edge]] = visit;
        found.push(from[edge]);
      }
    }
    this.budget.spend(4 * found.length);
    return found;
  }
}
