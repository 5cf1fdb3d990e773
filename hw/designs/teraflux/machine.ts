// Dataflow threads on two cores (D7.4, section 2.2). Any idle core may take any ready thread.
import type { Effect, Graph, Handle } from '../../../spec/systems/dataflow.js';
import type { Rules, Transition } from '../../machine/protocol.js';
import { apply, decrement, describe, type Frames, install, load, ready, start, unstarted } from './frames.js';

export interface Running {
  readonly frames: Frames;
  /** What each core's thread has left to do, or null if it has none. */
  readonly cores: readonly (readonly Effect[] | null)[];
}

export const CORES = [0, 1];
export const TSU = 'TSU';

/** `Unit` is what a more detailed scheduling unit keeps beside the frames. */
export class Dataflow<Unit extends object = object> implements Rules<Running & Unit> {
  readonly actors = [...CORES.map((core) => `core ${core + 1}`), TSU];
  readonly initial: Running & Unit;

  constructor(
    private readonly graph: Graph,
    unit: Unit,
  ) {
    this.initial = { frames: load(graph), cores: CORES.map(() => null), ...unit };
  }

  *transitions(state: Running & Unit): Iterable<Transition<Running & Unit>> {
    for (const [core, effects] of state.cores.entries()) {
      const actor = this.actors[core];
      const goOn = (rest: readonly Effect[] | null): Running & Unit => ({
        ...state,
        cores: state.cores.with(core, rest),
      });
      if (!effects)
        for (const thread of this.offered(state, core))
          yield { actor, action: `tpoll ${thread}`, next: this.take(state, core, thread) };
      else if (effects.length === 0) yield { actor, action: 'tdestroy', next: goOn(null) };
      else yield { actor, action: describe(effects[0]), next: this.perform(goOn(effects.slice(1)), core, effects[0]) };
    }
  }

  waiting({ frames }: Running): string[] {
    return unstarted(frames);
  }

  protected offered({ frames }: Running & Unit, _core: number): readonly Handle[] {
    return ready(frames);
  }

  protected take(state: Running & Unit, core: number, thread: Handle): Running & Unit {
    const [frames, effects] = start(this.graph, state.frames, thread);
    return { ...state, frames, cores: state.cores.with(core, effects) };
  }

  protected perform(state: Running & Unit, _core: number, effect: Effect): Running & Unit {
    return { ...state, frames: apply(state.frames, effect) };
  }
}

export interface Message {
  readonly part: 'data' | 'count';
  readonly write: Extract<Effect, { kind: 'twrite' }>;
}

interface Network {
  readonly links: readonly (readonly Message[])[];
}

/** DDM across nodes (D6.4, section 3.1.1.1): a write is two messages. Ours: each core has one FIFO link. */
export class Distributed extends Dataflow<Network> {
  constructor(graph: Graph) {
    super(graph, { links: CORES.map(() => []) });
  }

  override *transitions(state: Running & Network): Iterable<Transition<Running & Network>> {
    yield* super.transitions(state);
    for (const [core, [message, ...rest]] of state.links.entries()) {
      if (!message) continue;
      const { thread, slot, value } = message.write;
      const frames =
        message.part === 'data' ? install(state.frames, thread, slot, value) : decrement(state.frames, thread);
      const next = { ...state, frames, links: state.links.with(core, rest) };
      yield { actor: TSU, action: `deliver the ${message.part} of ${thread}[${slot}]`, next };
    }
  }

  protected override perform(state: Running & Network, core: number, effect: Effect): Running & Network {
    if (effect.kind !== 'twrite') return super.perform(state, core, effect);
    const sent = this.parts().map((part) => ({ part, write: effect }));
    return { ...state, links: state.links.with(core, [...state.links[core], ...sent]) };
  }

  protected parts(): Message['part'][] {
    return ['data', 'count'];
  }
}
