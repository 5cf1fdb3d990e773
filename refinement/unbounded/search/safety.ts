// Searches the pairs of a state and a state of the monitor, breadth first. Of two pairs with the same state, the one whose
// monitor is stricter is enough.
import type { Progress } from '../../search/control.js';
import { IntList } from '../../search/vectors.js';
import type { Graph, Label } from './graph.js';
import { VIOLATED } from './monitor.js';

/** A run of the automata that goes wrong. The model itself may have no such run. */
export interface Suspect {
  readonly fault: 'violation' | 'deadlock' | 'refusal';
  readonly labels: readonly Label[];
}

/** Its states are numbers, and 0 is the first. */
export interface Watcher {
  /** The state after an edge with this label, or `VIOLATED`. */
  next(state: number, label: number): number;
  /** Whatever leads from `lax` to a violation also leads to one from `strict`. */
  covers(strict: number, lax: number): boolean;
}

const SUBSUMED = -1;
const MAX_DEADLOCKS = 20;

export class Safety {
  private deadlocks = 0;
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

  constructor(
    readonly graph: Graph,
    readonly monitor: Watcher,
  ) {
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
        if (next === VIOLATED) yield { fault: 'violation', labels: [...this.pathTo(pair), graph.labels[label]] };
        else this.add(graph.edges.data[edge], next, pair, label);
      }
      if (graph.refusal !== undefined)
        return yield { fault: 'refusal', labels: [...this.pathTo(pair), ...graph.deadEnds(state, 'refuse')] };
      if (this.deadlocks < MAX_DEADLOCKS && graph.isDeadlock(state)) {
        this.deadlocks++;
        yield { fault: 'deadlock', labels: [...this.pathTo(pair), ...graph.deadEnds(state, 'block')] };
      }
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
  }

  pathTo(pair: number): Label[] {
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
