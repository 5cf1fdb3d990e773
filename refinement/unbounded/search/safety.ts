// Searches the pairs of a state and a state of the monitor, breadth first. Of two pairs with the same state, the one whose
// monitor is stricter is enough.
import type { Progress } from '../../search/control.js';
import { IntList } from '../../search/vectors.js';
import type { Graph, Label } from './graph.js';
import { Monitor, VIOLATED } from './monitor.js';

/** A run of the automata that the monitor rejects, or that ends in this state, which is a deadlock. */
export interface Suspect {
  readonly labels: readonly Label[];
  readonly deadlock?: number;
}

const SUBSUMED = -1;

export class Safety {
  readonly monitor: Monitor;
  readonly coverage = { commits: 0, aborts: 0 };
  private readonly stateOf = new IntList();
  private readonly monitorOf = new IntList();
  private readonly expanded = new IntList();
  /** Pairs that replace one which has been expanded. They go first, since all that came of that one is wasted. */
  private readonly urgent = new IntList();
  private readonly parents = new IntList();
  private readonly arrivals = new IntList();
  /** The pairs of one state form a list: for each state the first, and for each pair the next. Both are one too high. */
  private readonly firsts = new IntList();
  private readonly others = new IntList();

  constructor(readonly graph: Graph) {
    this.monitor = new Monitor(graph.labels, graph.network.clients);
    this.add(0, 0, -1, 0);
  }

  get size(): number {
    return this.stateOf.length;
  }

  *run(): Generator<Progress | Suspect> {
    const { graph, monitor, stateOf, monitorOf, urgent, expanded } = this;
    for (let done = 0, oldest = 0, soonest = 0; oldest < this.size; done++) {
      if (done % 512 === 0) yield { done: oldest, total: this.size };
      const pair = soonest < urgent.length ? urgent.data[soonest++] : oldest++;
      const [state, from] = [stateOf.data[pair], monitorOf.data[pair]];
      if (from === SUBSUMED || expanded.data[pair]) continue;
      expanded.data[pair] = 1;
      for (let edge = graph.edgesOf(state); graph.edges.data[edge] >= 0; edge += 2) {
        const label = graph.edges.data[edge + 1];
        const next = monitor.next(from, label);
        if (next === VIOLATED) yield { labels: [...this.pathTo(pair), graph.labels[label]] };
        else this.add(graph.edges.data[edge], next, pair, label);
      }
      if (graph.isDeadlock(state)) yield { labels: this.pathTo(pair), deadlock: state };
    }
  }

  private add(state: number, strict: number, parent: number, label: number): void {
    const { firsts, others, monitorOf, monitor } = this;
    firsts.extendTo(state + 1);
    for (let pair = firsts.data[state] - 1; pair >= 0; pair = others.data[pair] - 1)
      if (monitor.covers(monitorOf.data[pair], strict)) return;
    let kept = 0;
    for (let pair = firsts.data[state] - 1, next = 0; pair >= 0; pair = next) {
      next = others.data[pair] - 1;
      if (monitor.covers(strict, monitorOf.data[pair])) {
        monitorOf.data[pair] = SUBSUMED;
        this.urgent.push(this.size);
      } else [others.data[pair], kept] = [kept, pair + 1];
    }
    this.expanded.push(0);
    others.push(kept);
    this.stateOf.push(state);
    monitorOf.push(strict);
    this.parents.push(parent);
    this.arrivals.push(label);
    firsts.data[state] = this.size;
    for (const { type } of this.graph.labels[label].events) {
      if (type === 'committed') this.coverage.commits++;
      if (type === 'aborted') this.coverage.aborts++;
    }
  }

  private pathTo(pair: number): Label[] {
    const path: Label[] = [];
    for (let at = pair; at > 0; at = this.parents.data[at]) path.push(this.graph.labels[this.arrivals.data[at]]);
    return path.reverse();
  }

  /** The pairs that no other stands for. */
  *pairs(): Generator<[state: number, monitor: number]> {
    for (let pair = 0; pair < this.size; pair++)
      if (this.monitorOf.data[pair] !== SUBSUMED) yield [this.stateOf.data[pair], this.monitorOf.data[pair]];
  }
}
