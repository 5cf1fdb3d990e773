// Progress: a search of the whole graph for a fair run that goes on for ever, and in which a client never commits.
import type { ProgressCondition } from '../../../spec/properties/progress.js';
import type { Search } from '../../search/control.js';
import { BUFFERS, type Graph, IDLE, type Label, MAY_BLOCK } from './graph.js';

type Keep = (label: Label) => boolean;

const has = ({ events }: Label, ...types: string[]): boolean => events.some(({ type }) => types.includes(type));

/** What a thread can do again and again only if it also does something else: transactions and logs are finite. */
const FINITE: readonly (readonly [again: Keep, anew: Keep])[] = [
  [(label) => has(label, 'read', 'write'), (label) => has(label, 'begin')],
  [({ move }) => move?.repeats === true, ({ move }) => move?.opens === true],
];

const [UNSEEN, CLOSED] = [-1, 0];

class Cycles {
  private readonly order: Int32Array;
  private readonly low: Int32Array;

  constructor(private readonly graph: Graph) {
    [this.order, this.low] = [new Int32Array(graph.size), new Int32Array(graph.size)];
  }

  /** The strongly connected components among `states`, each with the labels of its edges. Tarjan's, without recursion. */
  private *components(states: readonly number[], keep: Keep): Search<[number[], Label[]][]> {
    const { order, low, graph } = this;
    const { labels, edges } = graph;
    const verdicts = new Map<number, boolean>();
    const isKept = (label: number): boolean =>
      verdicts.get(label) ?? verdicts.set(label, keep(labels[label])).get(label) === true;
    const found: [number[], Label[]][] = [];
    const open: number[] = [];
    /** The edges that have turned out to lie within a component which is still open. */
    const inner: number[] = [];
    let [count, steps] = [0, 0];
    const enter = (state: number): { state: number; edge: number; before: number } => {
      order[state] = low[state] = ++count;
      open.push(state);
      return { state, edge: graph.edgesOf(state), before: inner.length };
    };
    for (const state of states) order[state] = UNSEEN;
    for (const root of states) {
      const stack = order[root] === UNSEEN ? [enter(root)] : [];
      for (let top = stack.at(-1); top; top = stack.at(-1)) {
        if (++steps % 16_384 === 0) yield;
        const [to, label] = [edges.data[top.edge], edges.data[top.edge + 1]];
        if (to >= 0 && isKept(label) && order[to] === UNSEEN) {
          stack.push(enter(to));
        } else if (to >= 0) {
          top.edge += 2;
          if (!isKept(label) || order[to] === CLOSED) continue;
          low[top.state] = Math.min(low[top.state], low[to]);
          inner.push(label);
        } else if (low[(stack.pop() as typeof top).state] === order[top.state]) {
          const members = open.splice(open.lastIndexOf(top.state));
          for (const member of members) order[member] = CLOSED;
          if (inner.length > top.before)
            found.push([members, [...new Set(inner.splice(top.before))].map((id) => labels[id])]);
        }
      }
    }
    return found;
  }

  /** A component in which a run can stay for ever, fair to the threads that are `owed`, and with `victim` unfinished. */
  *find(states: readonly number[], keep: Keep, owed: readonly number[], victim: number): Search<Component | undefined> {
    const { graph } = this;
    for (const [members, labels] of yield* this.components(states, keep)) {
      const does = (thread: number, test: Keep): boolean =>
        labels.some((label) => label.thread === thread && test(label));
      const steps = (thread: number): boolean => does(thread, ({ move }) => move !== undefined);
      const ever = (flag: number, thread: number, is = true): boolean =>
        members.some((state) => graph.is(flag, state, thread) === is);
      const isFair =
        owed.every((thread) => steps(thread) || ever(MAY_BLOCK | (thread === victim ? 0 : IDLE), thread)) &&
        graph.inOrder.every((thread) => does(thread, ({ move }) => !move) || ever(BUFFERS, thread, false));
      yield;
      if (!isFair) continue;
      const endless = FINITE.flatMap(([again, anew]) =>
        graph.inOrder
          .filter((thread) => does(thread, again) && !does(thread, anew))
          .map(
            (thread): Keep =>
              (label) =>
                label.thread === thread && again(label),
          ),
      );
      if (endless.length === 0) return { states: new Set(members), keep };
      const found = yield* this.find(
        members,
        (label) => keep(label) && !endless.some((test) => test(label)),
        owed,
        victim,
      );
      if (found) return found;
    }
    return undefined;
  }
}

/** Strongly connected by the edges that are kept. One state without any is a run that is stuck. */
export interface Component {
  readonly states: ReadonlySet<number>;
  readonly keep: Keep;
}

export function* fairComponent(graph: Graph, condition: ProgressCondition): Search<Component | undefined> {
  const cycles = new Cycles(graph);
  const states = Array.from({ length: graph.size }, (_, state) => state);
  const alone = condition === 'obstruction-freedom';
  for (let victim = 0; victim < graph.network.clients; victim++) {
    const isStuck = (state: number): boolean =>
      graph.is(MAY_BLOCK, state, victim) && graph.inOrder.every((thread) => !graph.is(BUFFERS, state, thread));
    const stuck = alone ? states.find(isStuck) : undefined;
    if (stuck !== undefined) return { states: new Set([stuck]), keep: () => false };
    const keep = (label: Label): boolean =>
      label.thread === victim || condition === 'livelock-freedom' ? !has(label, 'committed') : !alone || !label.move;
    const found = yield* cycles.find(states, keep, alone ? [victim] : graph.inOrder, victim);
    if (found) return found;
  }
  return undefined;
}

/** A shortest path from a state, of at least one edge, to an edge that is `wanted`. */
function path(
  graph: Graph,
  from: number,
  within: Component | undefined,
  wanted: (label: Label, to: number) => boolean,
): [Label, number][] {
  const arrivals = new Map<number, [Label, from: number] | undefined>([[from, undefined]]);
  for (const at of arrivals.keys()) {
    for (let edge = graph.edgesOf(at); graph.edges.data[edge] >= 0; edge += 2) {
      const [to, label] = [graph.edges.data[edge], graph.labels[graph.edges.data[edge + 1]]];
      if (within && !(within.states.has(to) && within.keep(label))) continue;
      if (!arrivals.has(to)) arrivals.set(to, [label, at]);
      if (!wanted(label, to)) continue;
      const steps: [Label, number][] = [[label, to]];
      for (let back = at, step = arrivals.get(at); step; back = step[1], step = arrivals.get(back))
        steps.unshift([step[0], back]);
      return steps;
    }
  }
  return [];
}

/** A way into a component, and a cycle through it in which every thread and buffer that can move there does, or blocks. */
export function lassoThrough(graph: Graph, component: Component): { stem: Label[]; loop: Label[] } {
  const stem = component.states.has(0) ? [] : path(graph, 0, undefined, (_, to) => component.states.has(to));
  const start = stem.at(-1)?.[1] ?? 0;
  const loop: [Label, number][] = [];
  const here = (): number => loop.at(-1)?.[1] ?? start;
  const duties = graph.inOrder.flatMap((thread) => [
    (label: Label, to: number) =>
      (label.thread === thread && label.move !== undefined) || graph.is(MAY_BLOCK, to, thread),
    (label: Label, to: number) => (label.thread === thread && !label.move) || !graph.is(BUFFERS, to, thread),
  ]);
  for (const duty of duties)
    if (!loop.some(([label, to]) => duty(label, to))) loop.push(...path(graph, here(), component, duty));
  if (here() !== start) loop.push(...path(graph, here(), component, (_, to) => to === start));
  return { stem: stem.map(([label]) => label), loop: loop.map(([label]) => label) };
}
