// The state graph of one program, kept whole so that its cycles can be found.
import { actorOf, type Move, type State, type System } from '../../../hw/machine/system.js';
import type { Liveness, Meter } from '../../questions/question.js';
import type { Failure } from '../run.js';
import { VectorSet } from '../vectors.js';

export interface Edge {
  readonly from: number;
  readonly to: number;
  readonly move: Move;
  readonly commits: boolean;
}

export type Lasso = Omit<Failure<unknown>, 'program'>;

/** What the graph notes of states and steps. `G` is what can be unfinished: a TM's workers, or a protocol's goals. */
type Labels<E, G> = Partial<Omit<Liveness<E>, 'unfinished'>> & { unfinished(state: State): readonly G[] };

interface Vertex<G> {
  /** How the search first came here. */
  readonly arrival?: Edge;
  /** The worker that runs alone from here on, if any. */
  readonly alone?: number;
  readonly unfinished: readonly G[];
  readonly remembered: unknown;
  /** Absent until it is expanded. */
  edges?: Edge[];
  /** The actors that can move. */
  enabled?: number[];
}

/**
 * For obstruction freedom a state has one more slot: how many aborts there have been, or, negated, who runs alone. That
 * bounds the stem, so the graph is finite whenever each lone run is.
 */
export class Graph<E, G = number> {
  readonly vertices: Vertex<G>[] = [];
  expanded = 0;
  /** The first vertex at which the model has failed, and the property that this violates. */
  fault?: { readonly at: number; readonly property: string };
  private readonly states: VectorSet;
  private readonly state: State;
  private readonly next: State;

  constructor(
    private readonly system: System<E>,
    private readonly liveness: Labels<E, G>,
    private readonly meter: Meter<E>,
  ) {
    this.state = Int32Array.of(...system.initial, 0);
    this.next = this.state.slice();
    this.states = new VectorSet(this.state.length);
    this.states.add(this.state);
    this.vertices.push({ unfinished: liveness.unfinished(this.state), remembered: meter.start });
  }

  get complete(): boolean {
    return this.expanded === this.vertices.length;
  }

  expandNext(): void {
    const { system, liveness, state, next } = this;
    const from = this.expanded++;
    const vertex = this.vertices[from];
    const last = state.length - 1;
    this.states.get(from, state);
    const fault = system.fault?.(state);
    if (fault) this.fault ??= { at: from, property: fault.property };
    const mayMove = (actor: number): boolean =>
      vertex.alone === undefined || actor === vertex.alone || liveness.ambient?.(actor) === true;
    const moves = system.moves(state).filter((move) => mayMove(actorOf(move)));
    vertex.enabled = moves.map(actorOf);
    vertex.edges = [];
    for (const move of moves) {
      const events = system.step(state, move, next);
      const commits = events.some((event) => liveness.commits?.(event));
      for (const mode of this.modes(vertex, state[last], actorOf(move), events, commits)) {
        next[last] = mode;
        const edge = { from, to: this.states.add(next), move, commits };
        vertex.edges.push(edge);
        if (edge.to < this.vertices.length) continue;
        const remembered = events.reduce((memory, event) => this.meter.record(memory, event), vertex.remembered);
        this.vertices.push({
          arrival: edge,
          alone: mode < 0 ? -mode - 1 : undefined,
          unfinished: liveness.unfinished(next),
          remembered,
        });
      }
    }
  }

  private modes(
    { unfinished }: Vertex<G>,
    mode: number,
    actor: number,
    events: readonly E[],
    commits: boolean,
  ): number[] {
    const { condition, aborts = () => false, stemAborts = 0 } = this.liveness;
    if (condition !== 'obstruction-freedom') return [0];
    if (mode < 0) return commits ? [] : [mode];
    const count = mode + events.filter(aborts).length;
    return [
      ...(count <= stemAborts ? [count] : []),
      ...(unfinished.includes(actor as G) && !commits ? [-actor - 1] : []),
    ];
  }

  stateOf(id: number): State {
    const state = this.state.slice();
    this.states.get(id, state);
    return state;
  }

  movesTo(id: number): Move[] {
    const moves: Move[] = [];
    for (let edge = this.vertices[id].arrival; edge; edge = this.vertices[edge.from].arrival) moves.push(edge.move);
    return moves.reverse();
  }

  /** The run that comes to a vertex, and then repeats a cycle for ever. If that is empty, it stops there. */
  lasso(property: string, id: number, cycle: readonly Edge[]): Lasso {
    const stem = this.movesTo(id);
    return { property, schedule: [...stem, ...cycle.map(({ move }) => move)], loop: stem.length };
  }

  /** The strongly connected components of the edges that `keep` accepts, each as its edges. Tarjan's, without recursion. */
  components(keep: (edge: Edge) => boolean): Edge[][] {
    const { vertices } = this;
    const [order, low, component] = [0, 0, 0].map(() => new Int32Array(vertices.length));
    const open: number[] = [];
    let visited = 0;
    for (let root = 0; root < vertices.length; root++) {
      const stack = order[root] ? [] : [{ id: root, edge: 0 }];
      for (let top = stack.at(-1); top; top = stack.at(-1)) {
        const { id } = top;
        if (!order[id]) {
          order[id] = low[id] = ++visited;
          open.push(id);
        }
        const edge = vertices[id].edges?.[top.edge];
        if (edge && keep(edge) && !order[edge.to]) stack.push({ id: edge.to, edge: 0 });
        else if (edge) {
          if (keep(edge) && !component[edge.to]) low[id] = Math.min(low[id], low[edge.to]);
          top.edge++;
        } else {
          stack.pop();
          if (low[id] === order[id]) for (const member of open.splice(open.lastIndexOf(id))) component[member] = id + 1;
        }
      }
    }
    const inner = new Map<number, Edge[]>();
    for (const edge of vertices.flatMap(({ edges = [] }) => edges)) {
      const own = component[edge.from];
      if (own !== component[edge.to] || !keep(edge)) continue;
      if (!inner.get(own)?.push(edge)) inner.set(own, [edge]);
    }
    return [...inner.values()];
  }
}
