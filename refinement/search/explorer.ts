// The states of one space, each with the way back to the first.

import { MAX_STEPS } from '../../hw/machine/runner.js';
import { actorOf, type Move, mayEnd, type State } from '../../hw/machine/system.js';
import { OutOfBudget } from '../../spec/deciders/budget.js';
import { type Meter, type Monitor, type Space, VIOLATED } from '../questions/question.js';
import type { Frontier } from './frontier.js';
import type { Orbits } from './plan.js';
import type { Settled } from './reductions/apply.js';
import { type Symmetry, Transitions } from './transitions.js';
import { IntList, VectorSet } from './vectors.js';

const [SYSTEM, MONITOR] = [0, 1];

export class Explorer<P, E> {
  /** Pairs of the system's state and the monitor's. */
  readonly states = new VectorSet(2);
  expanded = 0;
  violation?: Move[];
  deadlock?: Move[];
  private advances = 0;
  private readonly graph: Transitions<E>;
  /** The state and the transition that led to each state. */
  private readonly parents = new IntList();
  private readonly arrivals = new IntList();
  /** The renaming that takes each state, as it is stored, to the one that its path really reaches. */
  private readonly frames = new IntList();
  private readonly stops = new IntList();
  private readonly symmetry?: Symmetry<E>;
  private readonly orbits?: Orbits;
  private readonly monitor?: Monitor<E>;
  private readonly pair = new Int32Array(2);
  private readonly frontier: Frontier;
  /** What the meter remembers of the path to each state that is still to be expanded. */
  private readonly remembered: unknown[];

  constructor(
    private readonly space: Space<P, E>,
    plan: Settled<E>,
    private readonly meter?: Meter<E>,
  ) {
    this.symmetry = plan.symmetry;
    this.graph = new Transitions(plan.stepper, plan.symmetry);
    this.orbits = plan.orbits;
    this.monitor = plan.monitor;
    this.states.add(this.pair);
    for (const list of [this.parents, this.arrivals, this.frames]) list.push(0);
    this.frontier = plan.frontier(this.graph);
    this.frontier.add(0, 0);
    this.remembered = [meter?.start];
    if (space.invariant?.(space.system.initial)) this.violation = [];
  }

  /** The system's graph may run ahead of the pairs. */
  get size(): number {
    return Math.max(this.states.size, this.graph.size);
  }

  get open(): boolean {
    return !this.violation && this.frontier.open;
  }

  /** Does a little more of the search. */
  advance(): void {
    // At fixed points, since it numbers new nodes, and their numbers decide which state stands for an orbit.
    if (++this.advances >= 256 && (this.advances & (this.advances - 1)) === 0) this.probe();
    const id = this.frontier.next();
    if (id === undefined) return;
    this.expanded++;
    const transition = this.expand(id);
    if (transition !== undefined) this.violation = [...this.pathTo(id), ...this.movesFrom(id, transition)];
  }

  /** Returns a transition that violates the property, if there is one. */
  private expand(id: number): number | undefined {
    const { space, graph, pair, states, monitor, orbits, symmetry, meter, remembered } = this;
    states.get(id, pair);
    const from = pair[SYSTEM];
    const watched = pair[MONITOR];
    const frame = this.frames.data[id];
    const end = graph.end(from);
    if (this.mayStop(from)) this.examineEnd(id, graph.state(from), watched);
    if (this.violation) return undefined;
    for (let transition = graph.first(from); transition < end; transition++) {
      const events = graph.events[transition];
      const next = monitor && events.length > 0 ? monitor.next(watched, events) : watched;
      if (next === VIOLATED) return transition;
      const renaming = orbits ? orbits.least(next, graph.renamings[transition]) : 0;
      pair[SYSTEM] = graph.targets.data[transition];
      pair[MONITOR] = orbits ? orbits.image(next, renaming) : next;
      if (states.add(pair) < this.parents.length) continue;
      if (space.invariant?.(graph.state(pair[SYSTEM]))) return transition;
      this.parents.push(id);
      this.arrivals.push(transition);
      this.frames.push(symmetry?.undoing(renaming, frame) ?? 0);
      let memory = remembered[id];
      if (meter) for (const event of symmetry?.events(events, frame) ?? events) memory = meter.record(memory, event);
      remembered.push(this.frontier.add(pair[SYSTEM], pair[MONITOR]) ? memory : undefined);
    }
    remembered[id] = undefined;
    return undefined;
  }

  /** A thread that spins makes new states without end, slowly. Run alone from the newest state, it is soon found out. */
  private probe(): void {
    try {
      this.runAlone();
    } catch (error) {
      // The search itself may find a violation before it gets as far.
      if (!(error instanceof OutOfBudget)) throw error;
    }
  }

  private runAlone(): void {
    const { system } = this.space;
    const next = system.initial.slice();
    for (const actor of system.actors.keys()) {
      const state = this.graph.state(this.graph.size - 1);
      for (let steps = 0; steps < 2 * MAX_STEPS; steps++) {
        const move = system.moves(state).find((each) => actorOf(each) === actor);
        if (move === undefined) break;
        system.step(state, move, next);
        state.set(next);
      }
    }
  }

  /** May a run end, or has a thread failed, at this state of the system? The answer is kept. */
  private mayStop(from: number): boolean {
    const { graph, stops } = this;
    stops.extendTo(from + 1);
    if (stops.data[from] === 0) {
      const { system } = this.space;
      const state = graph.state(from);
      // A shard has no transitions either where the moves belong to others, so the system itself is asked.
      const quiet =
        graph.first(from) === graph.end(from) ||
        (from > 0 && system.actors.some((_, actor) => system.optional?.(state, actor)));
      stops.data[from] = system.fault?.(state) || (quiet && mayEnd(system, state, system.moves(state))) ? 1 : -1;
    }
    return stops.data[from] > 0;
  }

  private examineEnd(id: number, state: State, watched: number): void {
    const { space, monitor } = this;
    if (space.system.fault?.(state)) {
      this.violation = this.pathTo(id);
      return;
    }
    const stuck = !this.deadlock && space.system.waiting(state).length > 0;
    if (monitor?.accepts?.(watched) === false || space.final?.(state)) this.violation = this.pathTo(id);
    if (stuck) this.deadlock = this.pathTo(id);
  }

  private systemOf(id: number): number {
    this.states.get(id, this.pair);
    return this.pair[SYSTEM];
  }

  private movesFrom(id: number, transition: number): Move[] {
    const moves = this.graph.moves(this.systemOf(id), transition);
    return moves.map((move) => this.symmetry?.move(move, this.frames.data[id]) ?? move);
  }

  private pathTo(id: number): Move[] {
    const path: Move[][] = [];
    for (let at = id; at > 0; at = this.parents.data[at])
      path.push(this.movesFrom(this.parents.data[at], this.arrivals.data[at]));
    return path.reverse().flat();
  }
}
