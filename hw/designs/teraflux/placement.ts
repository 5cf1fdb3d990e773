// The placement policies (D6.4, sections 3.1.4, 3.2.1 and 4.2.1), and a scheduling unit with a queue for each core.
import type { Datum, Effect, Graph, Handle } from '../../../spec/systems/dataflow.js';
import type { Transition } from '../../machine/protocol.js';
import { omit, ready } from './frames.js';
import { CORES, Dataflow, type Running, TSU } from './machine.js';

/** What is known when a thread is placed. Ours: every argument counts as a reference. */
interface Situation {
  /** The available cores, in order. */
  readonly cores: readonly number[];
  /** Ours: the numbers in the thread's handle are its context, and the first is its place in the program. */
  readonly path: readonly number[];
  readonly creator: number;
  /** The core that wrote each argument. */
  readonly senders: readonly number[];
  readonly references: readonly Datum[];
  /** How many threads have been placed before it. */
  readonly turn: number;
  readonly loads: readonly number[];
  /** Each core's history. Ours: it is the arguments of its last thread. */
  readonly recent: readonly (readonly Datum[])[];
}

interface Policy {
  place(situation: Situation): number;
  /** A core whose queue is empty takes from another. */
  readonly steals?: boolean;
}

/** Ours: ties go to the lowest core. */
const best = (cores: readonly number[], score: (core: number) => number): number =>
  cores.reduce((winner, core) => (score(core) > score(winner) ? core : winner));

const nth = (cores: readonly number[], n: number): number => cores[n % cores.length];

export const policies: Readonly<Record<string, Policy>> = {
  static: { place: ({ cores, path }) => nth(cores, path[0] - 1) },
  'round-robin': { place: ({ cores, turn }) => nth(cores, turn) },
  modulo: { place: ({ cores, path }) => nth(cores, path[path.length - 1]) },
  dynamic: { place: ({ cores, loads }) => best(cores, (core) => -loads[core]), steals: true },
  // One queue, from which every core takes.
  fifo: { place: ({ cores }) => cores[0], steals: true },
  source: { place: ({ cores, creator }) => best(cores, (core) => Number(core === creator)) },
  token: { place: ({ cores, senders }) => best(cores, (core) => senders.filter((each) => each === core).length) },
  reference: {
    place: ({ cores, references, recent }) =>
      best(cores, (core) => references.filter((each) => recent[core].includes(each)).length),
  },
};

interface Queues extends Pick<Situation, 'turn' | 'recent'> {
  readonly queues: readonly (readonly Handle[])[];
  /** The threads that are not yet in a queue. */
  readonly origins: Readonly<Record<Handle, Pick<Situation, 'creator' | 'senders'>>>;
}

type Queued = Running & Queues;

export class Placed extends Dataflow<Queues> {
  constructor(
    graph: Graph,
    private readonly policy: Policy,
  ) {
    const origins = Object.fromEntries(graph.roots.map(({ thread }) => [thread, { creator: 0, senders: [] }]));
    super(graph, { queues: CORES.map(() => []), recent: CORES.map(() => []), turn: 0, origins });
  }

  override *transitions(state: Queued): Iterable<Transition<Queued>> {
    yield* super.transitions(state);
    const { frames, origins, queues, turn, recent } = state;
    for (const thread of ready(frames).filter((each) => origins[each])) {
      const loads = queues.map((queue, core) => queue.length + Number(state.cores[core] !== null));
      const [path, references] = [thread.split('.').map(Number), Object.values(frames.pending[thread].slots)];
      const core = this.policy.place({ ...origins[thread], cores: CORES, path, references, turn, loads, recent });
      const placed = { queues: queues.with(core, [...queues[core], thread]), origins: omit(origins, thread) };
      yield {
        actor: TSU,
        action: `place ${thread} on core ${core + 1}`,
        next: { ...state, ...placed, turn: turn + 1 },
      };
    }
  }

  protected override offered({ queues }: Queued, core: number): readonly Handle[] {
    const sources = queues[core].length === 0 && this.policy.steals ? queues : [queues[core]];
    return sources.flatMap((queue) => queue.slice(0, 1));
  }

  protected override take(state: Queued, core: number, thread: Handle): Queued {
    const queues = state.queues.map((queue) => (queue[0] === thread ? queue.slice(1) : queue));
    const recent = state.recent.with(core, Object.values(state.frames.pending[thread].slots).sort());
    return { ...super.take(state, core, thread), queues, recent };
  }

  protected override perform(state: Queued, core: number, effect: Effect): Queued {
    const next = super.perform(state, core, effect);
    if (effect.kind === 'add') return next;
    const old = state.origins[effect.thread];
    const origin =
      effect.kind === 'tschedule'
        ? { creator: core, senders: [] }
        : old && { ...old, senders: [...old.senders, core].sort() };
    return origin ? { ...next, origins: { ...state.origins, [effect.thread]: origin } } : next;
  }
}
